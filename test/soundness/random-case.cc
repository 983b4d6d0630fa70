#include "soundness/random-case.h"

#include "sdnsim/base/output-file.h"
#include "sdnsim/base/quantity.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/scenario/reader.h"
#include "sdnsim/scenario/yaml.h"
#include "sdnsim/system/scratch-folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

namespace sdnsim::test {
namespace {

constexpr int64_t DURATION_US = 12'000;
constexpr int64_t PS_PER_US = 1'000'000;

using Ends = std::pair<size_t, size_t>;

struct DrawnFlow {
    std::vector<size_t> path;
    size_t queue = 0;
    /// Its part of the busiest link on its path.
    double weight = 1;
    /// Listed hosts, or empty for the flow's own.
    std::string sender;
    std::string receiver;
    /// To a second receiver, of its own.
    std::vector<size_t> branch;
    /// Whether ECMP chooses its path between the ends of `path`.
    bool isHashed = false;
};

class CaseDrawer {
  public:
    CaseDrawer(uint64_t seed, int64_t speed, bool mayReserve)
        : m_random(seed, "case"), m_seed(seed), m_speed(speed), m_mayReserve(mayReserve) {}

    std::string Draw() {
        m_queueCount = Pick<size_t>({1, 2, 2, 3, 4});
        m_mayLose = m_random.Chance(0.2);
        m_load = Pick({0.2, 0.4, 0.6, 0.8, 0.95, 1.0, 1.0, 1.2});
        m_isContest = m_random.Chance(0.3);
        m_isHub = !m_isContest && m_random.Chance(0.2);
        DrawLinks();
        m_flows.resize(m_isContest ? m_queueCount + m_random.Below(2)
                       : m_isHub   ? Pick<size_t>({4, 6, 9, 12})
                                   : Pick<size_t>({1, 2, 2, 3, 3, 4, 5, 6, 8}));
        for (size_t i = 0; i < m_flows.size(); ++i) {
            m_flows[i] = {DrawPath(), m_isContest ? i % m_queueCount : m_random.Below(m_queueCount),
                          Pick({0.05, 0.3, 1.0, 1.0})};
        }
        const std::string hosts = m_random.Chance(0.4) ? DrawHosts() : "";
        m_isEcmp = m_random.Chance(0.25);
        for (DrawnFlow& flow : m_flows) {
            flow.isHashed = m_isEcmp && flow.branch.empty() && m_random.Chance(0.85);
        }
        std::string text = fmt::format("seed: {}\nduration: {}\n", m_seed, Micro(DURATION_US));
        text += TopologyText();
        text += m_isEcmp ? "routing: {kind: ecmp, metric: hops}\n" : "";
        text += hosts;
        text += SwitchesText();
        text += "flows:\n";
        for (size_t flow = 0; flow < m_flows.size(); ++flow) {
            text += FlowText(flow);
        }
        if (!hosts.empty() && m_random.Chance(0.15)) {
            text += fmt::format(
                "  - {{transfers: {{sizes: 20kB, load: 0.05}}, count: 8, queue: q{}}}\n",
                m_random.Below(m_queueCount));
        }
        return text;
    }

  private:
    template <typename T>
    T Pick(std::initializer_list<T> choices) {
        return choices.begin()[m_random.Below(choices.size())];
    }

    int64_t Between(int64_t low, int64_t high) {
        return low + static_cast<int64_t>(m_random.Below(static_cast<uint64_t>(high - low + 1)));
    }

    std::string Pico(int64_t picoseconds) const { return Format(Duration(picoseconds / m_speed)); }
    std::string Micro(int64_t microseconds) const { return Pico(microseconds * PS_PER_US); }
    std::string RateText(double bps) const {
        return Format(Rate{std::floor(bps) * static_cast<double>(m_speed)});
    }

    /// A line, a ring, a tree with some further links, or a star.
    void DrawLinks() {
        m_switches = m_isHub ? 4 + m_random.Below(2) : 2 + m_random.Below(5);
        const auto shape = m_isHub ? 3 : m_random.Below(3);
        m_isRing = shape == 0 && m_switches > 2;
        const bool isUniform = m_random.Chance(0.6);
        const auto join = [&](size_t a, size_t b) {
            const double rateBps = isUniform ? 100e6 : Pick({33e6, 100e6, 100e6, 155e6, 1e9});
            if (a != b) {
                m_ratesBps.try_emplace(std::minmax(a, b), rateBps);
            }
        };
        for (size_t node = 1; node < m_switches; ++node) {
            join(m_isHub ? 0 : shape == 2 ? m_random.Below(node) : node - 1, node);
        }
        if (m_isRing) {
            join(m_switches - 1, 0);
        }
        while (shape == 2 && m_random.Chance(0.5)) {
            const size_t from = m_random.Below(m_switches);
            join(from, m_random.Below(m_switches));
        }
    }

    /// On a ring all go the same way round, which makes the ports depend on each other. Elsewhere
    /// flows often travel together.
    std::vector<size_t> DrawPath() {
        if (m_isHub) {
            const size_t from = m_random.Below(m_switches - 1);
            return {1 + from, 0,
                    1 + (from + 1 + m_random.Below(m_switches - 2)) % (m_switches - 1)};
        }
        if (!m_flows.front().path.empty() && (m_isContest || (!m_isRing && m_random.Chance(0.4)))) {
            return m_flows.front().path;
        }
        std::vector<size_t> path{m_random.Below(m_switches)};
        while (m_random.Chance(0.9)) {
            std::vector<size_t> choices;
            for (size_t next = 0; next < m_switches; ++next) {
                const bool isAhead = m_isRing ? next == (path.back() + 1) % m_switches
                                              : m_ratesBps.contains(std::minmax(path.back(), next));
                if (isAhead && std::ranges::count(path, next) == 0) {
                    choices.push_back(next);
                }
            }
            if (choices.empty()) {
                break;
            }
            path.push_back(choices[m_random.Below(choices.size())]);
        }
        return path;
    }

    /// Two hosts at each switch, which many flows share. Some flows become multicasts.
    std::string DrawHosts() {
        std::string text = "hosts:\n";
        for (size_t host = 0; host < 2 * m_switches; ++host) {
            text += fmt::format("  - {{at: s{}, rate: {}, delay: {}}}\n", host / 2,
                                RateText(Pick({100e6, 100e6, 400e6, 1e9})), Micro(Pick({0, 0, 5})));
        }
        for (DrawnFlow& flow : m_flows) {
            flow.sender = m_random.Chance(0.9) ? fmt::format("h{}", 2 * flow.path.front()) : "";
            const size_t receiver =
                2 * flow.path.back() + (flow.path.size() == 1 ? 1 : m_random.Below(2));
            flow.receiver = m_random.Chance(0.6) ? fmt::format("h{}", receiver) : "";
            if (m_random.Chance(0.25)) {
                flow.branch.assign(flow.path.begin(),
                                   flow.path.begin() + Between(1, std::ssize(flow.path)));
                const size_t next = m_random.Below(m_switches);
                if (std::ranges::count(flow.path, next) == 0 &&
                    m_ratesBps.contains(std::minmax(flow.branch.back(), next))) {
                    flow.branch.push_back(next);
                }
            }
        }
        return text;
    }

    std::string ReceiverName(size_t index) const {
        const DrawnFlow& flow = m_flows[index];
        return !flow.receiver.empty()
                   ? flow.receiver
                   : fmt::format("f{}.dst{}", index, flow.branch.empty() ? "" : "0");
    }

    std::string TopologyText() {
        std::string text =
            fmt::format("topology:\n  link: {{rate: {}}}\n  links:\n", RateText(100e6));
        for (const auto& [ends, rateBps] : m_ratesBps) {
            for (int copies = m_isEcmp ? Pick({1, 2, 2, 3}) : 1; copies > 0; --copies) {
                const int64_t delayUs = Pick({0, 0, 0, 7, 300});
                text += fmt::format("    - {{between: [s{}, s{}], rate: {}, delay: {}, loss: {}",
                                    ends.first, ends.second, RateText(rateBps), Micro(delayUs),
                                    m_mayLose ? Pick({0.0, 0.0, 0.3}) : 0.0);
                text += m_random.Chance(0.1) ? fmt::format(", back: {{rate: {}, delay: {}}}}}\n",
                                                           RateText(1.5 * rateBps), Micro(40))
                                             : "}\n";
            }
        }
        return text;
    }

    std::string QueueText(size_t queue) {
        std::string text = fmt::format("{{name: q{}, weight: {}", queue, Pick({1, 1, 2, 3, 4, 7}));
        text += fmt::format(", priority: {}", m_random.Chance(m_isHub ? 0.4 : 0.15) ? 1 : 0);
        if (m_random.Chance(0.5)) {
            text += fmt::format(", quantum: {}B", Pick({300, 1538, 4000}));
        }
        if (m_mayLose && m_random.Chance(0.5)) {
            text +=
                Pick({", capacity: 3 packets", ", capacity: 12kB", ", capacity: 12p, drop: red"});
        }
        return text + "}";
    }

    /// The keys of a switch, on one line.
    std::string DesignText() {
        const std::string_view architecture =
            m_isHub ? Pick({"iq", "voq", "voq", "cioq", "cioq"})
                    : Pick({"oq", "oq", "oq", "oq", "moq", "moq", "iq", "voq", "cioq", "cioq"});
        m_hasSlowFabric = m_hasSlowFabric || architecture == "iq" || architecture == "voq";
        std::string text = fmt::format("architecture: {}", architecture);
        text += fmt::format(", scheduler: {}", Pick({"fifo", "priority", "wrr", "iwrr", "drr"}));
        if (m_mayLose && m_random.Chance(0.3)) {
            text += fmt::format(", shared_buffer: {{size: {}kB}}", Pick({20, 60, 200}));
        }
        text += fmt::format(", lookup: {}", Micro(Pick({0, 0, 3, 50})));
        text += fmt::format(", crossbar: {{cell: {}B", Pick({64, 64, 53, 256}));
        text += fmt::format(", speedup: {}", Pick({"auto", "auto", "1.5", "4"}));
        const std::string_view matcher =
            Pick({"islip", "islip, iterations: 1", "islip, iterations: 2", "oldest-cell-first",
                  "priority", "priority", "reserved", "reserved"});
        const bool isRefused = matcher == "reserved" && (architecture == "iq" || !m_mayReserve);
        text += fmt::format(", matcher: {}}}, queues: [", isRefused ? "islip" : matcher);
        for (size_t queue = 0; queue < m_queueCount; ++queue) {
            text += QueueText(queue) + ", ";
        }
        return text + "]";
    }

    /// Rules that tag, meter or copy some of the flows that pass a switch.
    std::string RulesText(size_t node) {
        std::string rules;
        for (size_t index = 0; index < m_flows.size(); ++index) {
            const std::vector<size_t>& path = m_flows[index].path;
            const auto here = std::ranges::find(path, node);
            if (here == path.end() || !m_flows[index].branch.empty() || m_flows[index].isHashed ||
                m_random.Chance(0.5)) {
                continue;
            }
            std::string actions;
            if (m_mayLose && m_random.Chance(0.3)) {
                rules += fmt::format("'meter={},kbps,bands=type=drop,rate={}', ", index + 1,
                                     1000 * m_speed);
                actions = fmt::format("meter:{},", index + 1);
            }
            actions += Pick({"", "push_vlan:0x8100,", "push_vlan:0x8100,"});
            actions += fmt::format("set_queue:{}", m_random.Below(m_queueCount));
            actions += here + 1 == path.end() ? ",output:" + ReceiverName(index)
                                              : fmt::format(",output:s{}", *(here + 1));
            const size_t other = m_random.Below(m_flows.size());
            if (other != index && m_flows[other].path.back() == node) {
                actions += ",output:" + ReceiverName(other);
            }
            rules += fmt::format("'ip,ip_dscp={},actions={}', ", index + 1, actions);
        }
        return rules;
    }

    std::string SwitchesText() {
        const bool isMixed = m_random.Chance(0.3);
        const bool hasRules = m_random.Chance(0.25);
        std::string design = DesignText();
        std::string text = "switches:\n  overrides:\n";
        for (size_t node = 0; node < m_switches; ++node) {
            design = isMixed ? DesignText() : design;
            text += fmt::format("    - {{switch: s{}, {}, rules: [{}]}}\n", node, design,
                                hasRules ? RulesText(node) : "");
        }
        return text;
    }

    double FairRateBps(const DrawnFlow& flow) const {
        double rateBps = 90e6;
        for (size_t i = 1; i < flow.path.size(); ++i) {
            double weights = 0;
            for (const DrawnFlow& other : m_flows) {
                const auto link = std::span(flow.path).subspan(i - 1, 2);
                weights += std::ranges::search(other.path, link).empty() ? 0 : other.weight;
            }
            const double linkBps = m_ratesBps.at(std::minmax(flow.path[i - 1], flow.path[i]));
            rateBps = std::min(rateBps, linkBps * flow.weight / weights);
        }
        const auto sharers =
            flow.sender.empty() ? 1 : std::ranges::count(m_flows, flow.sender, &DrawnFlow::sender);
        return std::min(rateBps, 90e6 / static_cast<double>(sharers)) * m_load *
               (m_hasSlowFabric ? (m_isHub ? 0.8 : 0.4) : 1);
    }

    /// Bursts that reach the first switch at the same instants as those of the other flows, or a
    /// few packets' times later. Each is of small packets, large ones, or a mixture.
    std::string BurstsText(traffic::PacketSizes sizes, int64_t burstBytes, double accessBps) {
        std::string text = "{kind: replay, packets: [";
        for (int64_t instantUs = 1000; instantUs < DURATION_US; instantUs += 2000) {
            const double largeShare = Pick({0.0, 0.1, 0.5, 1.0});
            Bytes size = m_random.Chance(0.5) ? sizes.max : sizes.min;
            const auto lateness = Pick<int64_t>({0, 0, 1, 1, 6'720'000, 123'040'000});
            const int64_t sendPs = instantUs * PS_PER_US + Between(0, 3) * lateness -
                                   std::llround(Rate{accessBps}.PicosecondsFor(WireSize(size)));
            int64_t bytes = burstBytes * Pick({0, 1, 1, 1, 2});
            for (int count = 0; count < 60 && bytes >= WireSize(size).count; ++count) {
                text += fmt::format("[{}, {}], ", Pico(std::max<int64_t>(sendPs, 0)), Format(size));
                bytes -= WireSize(size).count;
                size = m_random.Chance(largeShare) ? sizes.max : sizes.min;
            }
        }
        return text + "]}";
    }

    /// A short trace that loops, in a file that lasts until the next case is drawn.
    std::string VideoText(size_t flow, double rateBps, Bytes packet) {
        static const system::ScratchFolder folder;
        const std::filesystem::path file =
            folder.Path() / fmt::format("video-{}-{}.dat", m_speed, flow);
        std::string rows;
        const int64_t gapUs = Pick({500, 1000, 2000});
        const int64_t frames = Between(2, 6);
        const double meanBytes = rateBps / 8e6 * static_cast<double>(gapUs) / 2;
        for (int64_t frame = 0; frame < frames; ++frame) {
            rows +=
                fmt::format("{} P {:.9f} {:.0f}\n", frame,
                            static_cast<double>(frame * gapUs) / 1e3 / static_cast<double>(m_speed),
                            1 + meanBytes * Pick({0.1, 0.5, 1.0, 2.5}));
        }
        WriteFile(file, rows);
        return fmt::format("{{kind: video, trace: '{}', layout: berlin, packet: {}}}",
                           file.string(), Format(std::max(packet, Bytes{200})));
    }

    std::string ShaperText(double rateBps, int64_t burstBytes, Bytes largest) {
        std::string text =
            fmt::format(", shaper: {{rate: {}, burst: {}B", RateText(rateBps), burstBytes);
        if (m_random.Chance(0.2)) {
            text += fmt::format(", peak: {{rate: {}, burst: {}}}",
                                RateText(rateBps * Pick({1.5, 4.0, 50.0})), Format(largest));
        }
        return text + (m_random.Chance(0.2) ? ", buffer: 0}" : "}");
    }

    std::string EndsText(const DrawnFlow& flow, double accessBps) const {
        const auto orSwitch = [](const std::string& host, size_t node) {
            return host.empty() ? fmt::format("s{}", node) : host;
        };
        const std::string to = orSwitch(flow.receiver, flow.path.back());
        const std::string path = fmt::format("[s{}]", fmt::join(flow.path, ", s"));
        std::string text = "from: " + orSwitch(flow.sender, flow.path.front());
        if (flow.sender.empty() || flow.receiver.empty()) {
            text += ", access_rate: " + RateText(accessBps);
        }
        if (flow.isHashed) {
            return text + ", to: " + to;
        }
        return text + (flow.branch.empty()
                           ? fmt::format(", to: {}, path: {}", to, path)
                           : fmt::format(", to: [{}, s{}], paths: [{}, [s{}]]", to,
                                         flow.branch.back(), path, fmt::join(flow.branch, ", s")));
    }

    std::string EnvelopedText(const DrawnFlow& flow, traffic::PacketSizes sizes, int64_t burstBytes,
                              double rateBps) {
        const double kind = m_random.Uniform();
        if (kind < 0.3) {
            return BurstsText(sizes, burstBytes, 100e6);
        }
        if (kind < 0.55 && flow.branch.empty() && m_pingers.insert(flow.sender).second) {
            const int64_t intervalUs = 1 + std::llround(1e6 * WireSize(sizes.max).Bits() / rateBps);
            return fmt::format("{{kind: ping, packet: {}, interval: {}}}, ack: {{dscp: 0}}",
                               Format(sizes.max), Micro(intervalUs));
        }
        return fmt::format("{{kind: cbr, rate: {}, packet: {}}}", RateText(rateBps),
                           Format(sizes.max));
    }

    std::string FlowText(size_t index) {
        const DrawnFlow& flow = m_flows[index];
        const Bytes most{Pick({64, 200, 576, 1500, 1500, 1500, 4000})};
        const traffic::PacketSizes sizes{
            m_random.Chance(m_isContest ? 0.85 : 0.5) ? most : Bytes{Pick({28, 64})}, most};
        const int64_t burstBytes =
            WireSize(most).count *
            (m_isContest ? Pick({8, 20, 50, 100}) : Pick({2, 2, 3, 4, 8, 20})) / 2;
        const double rateBps = FairRateBps(flow);
        const double accessBps = m_isContest ? 1e9 : Pick({50e6, 100e6, 100e6, 100e6, 400e6});
        std::string text = fmt::format("  - {{name: f{}, queue: q{}, dscp: {}, {}, source: ", index,
                                       flow.queue, index + 1, EndsText(flow, accessBps));
        const double kind = m_random.Uniform();
        // What a shared NIC does to an envelope shows only where no shaper follows.
        if (!flow.sender.empty() && m_random.Chance(0.5)) {
            return text + EnvelopedText(flow, sizes, burstBytes, rateBps) + "}\n";
        }
        // A trace without a shaper is bounded by the buckets that are computed from it.
        if (m_random.Chance(0.15)) {
            return text +
                   (kind < 0.5 ? BurstsText(sizes, burstBytes, accessBps)
                               : VideoText(index, rateBps, most)) +
                   "}\n";
        }
        if (kind < 0.45) {
            text += BurstsText(sizes, burstBytes, accessBps);
        } else if (kind < 0.85) {
            text += fmt::format("{{kind: greedy, packet: [{}, {}]}}, start: {}", Format(sizes.min),
                                Format(sizes.max), Micro(Pick({0, 0, 0, 120, 1000, 3000})));
        } else if (kind < 0.88 && most.count >= 576 && flow.branch.empty()) {
            text += fmt::format("{{kind: bulk, packet: {}, stack: {}}}, ack: {{dscp: 0}}",
                                Format(most), text.size() % 2 == 0 ? "light" : "ns3");
        } else {
            const bool isShaped = kind < 0.94;
            return text + fmt::format("{{kind: {}, rate: {}, packet: {}}}}}\n",
                                      isShaped ? "cbr" : "poisson",
                                      RateText(isShaped ? rateBps : 100e6), Format(most));
        }
        return text + ShaperText(rateBps, burstBytes, WireSize(most)) + "}\n";
    }

    RandomStream m_random;
    uint64_t m_seed;
    int64_t m_speed;
    bool m_mayReserve;
    size_t m_switches = 0;
    size_t m_queueCount = 0;
    bool m_isRing = false;
    /// One path for all, and long bursts in every queue: the scheduler decides the delays.
    bool m_isContest = false;
    /// All flows cross the centre of a star, between different leaves: the matcher decides.
    bool m_isHub = false;
    bool m_isEcmp = false;
    bool m_mayLose = false;
    bool m_hasSlowFabric = false;
    /// Of the busiest links.
    double m_load = 0;
    std::map<Ends, double> m_ratesBps;
    std::vector<DrawnFlow> m_flows;
    std::set<std::string> m_pingers;
};

bool IsOverbooked(const std::string& text) {
    try {
        if (text.find("matcher: reserved") != std::string::npos) {
            ScenarioFromText(text);
        }
        return false;
    } catch (const InputError& error) {
        if (std::string_view(error.what()).find("of the crossbar's phases") == std::string::npos) {
            throw;
        }
        return true;
    }
}

uint64_t Setting(const char* name, uint64_t byDefault) {
    const char* text = std::getenv(name);
    return text != nullptr ? static_cast<uint64_t>(ToInteger(text).value()) : byDefault;
}

} // namespace

uint64_t FirstSeed() {
    return Setting("SDNSIM_SOUNDNESS_SEED", 1);
}

uint64_t CaseCount() {
    return Setting("SDNSIM_SOUNDNESS_CASES", USUAL_CASES);
}

std::string DrawScenario(uint64_t seed, int64_t speed) {
    std::string text = CaseDrawer(seed, speed, true).Draw();
    return IsOverbooked(text) ? CaseDrawer(seed, speed, false).Draw() : text;
}

scenario::Scenario ScenarioFromText(const std::string& text) {
    return scenario::ReadScenario(scenario::ParseYaml(SourceText("case.yaml", text))).scenario;
}

} // namespace sdnsim::test
