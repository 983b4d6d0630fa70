#include "sdnsim/queueing/crossbar.h"
#include "settings.h"
#include "support/test-support.h"

#include <fmt/core.h>

#include <map>
#include <set>

namespace sdnsim::queueing {
namespace {

constexpr int64_t CELL = 64;

Crossbar MakeCrossbar(const SwitchConfig& config, uint32_t ports, const PortConfig& port = {}) {
    Crossbar crossbar(config, RandomStream(1, "crossbar"));
    const auto shared = std::make_shared<const PortConfig>(port);
    for (uint32_t i = 0; i < ports; ++i) {
        crossbar.AddPort(shared, TEST_RATE);
    }
    return crossbar;
}

uint32_t AnyPort(RandomStream& random, uint32_t ports) {
    return static_cast<uint32_t>(random.Below(ports));
}

std::vector<Request> RandomRequests(RandomStream& random, uint32_t ports) {
    const double density = random.Uniform();
    const int64_t oldest = random.Chance(0.5) ? 3 : 1000;
    std::vector<Request> requests;
    for (uint32_t pair = 0; pair < ports * ports; ++pair) {
        if (random.Chance(density)) {
            requests.push_back({pair / ports, pair % ports, Between(random, 1, oldest)});
            std::swap(requests.back(), requests[random.Below(requests.size())]);
        }
    }
    return requests;
}

/// By trying, for each input in turn, every output not in the bit mask `taken`, and none.
int64_t HeaviestMatching(const std::vector<Request>& requests, uint32_t inputs, uint32_t taken) {
    if (inputs == 0) {
        return 0;
    }
    int64_t best = HeaviestMatching(requests, inputs - 1, taken);
    for (const Request& request : requests) {
        const uint32_t bit = 1U << request.output;
        if (request.input == inputs - 1 && (taken & bit) == 0) {
            best =
                std::max(best, request.age + HeaviestMatching(requests, inputs - 1, taken | bit));
        }
    }
    return best;
}

TEST(Matcher, MatchingsAreMaximalAndOldestCellFirstIsTheHeaviest) {
    for (const MatcherKind& kind : MatcherKinds()) {
        RandomStream random(1, kind.name);
        const std::unique_ptr<Matcher> matcher = kind.make({});
        for (int trial = 0; trial < 2000; ++trial) {
            const auto ports = static_cast<uint32_t>(Between(random, 1, 6));
            const std::vector<Request> requests = RandomRequests(random, ports);
            std::vector<size_t> chosen;
            matcher->Match(requests, 6, chosen);
            std::set<uint32_t> inputs;
            std::set<uint32_t> outputs;
            int64_t weight = 0;
            for (const size_t index : chosen) {
                ASSERT_TRUE(inputs.insert(requests[index].input).second);
                ASSERT_TRUE(outputs.insert(requests[index].output).second);
                weight += requests[index].age;
            }
            for (const Request& request : requests) {
                ASSERT_TRUE(inputs.contains(request.input) || outputs.contains(request.output));
            }
            if (kind.name == "oldest-cell-first") {
                ASSERT_EQ(weight, HeaviestMatching(requests, ports, 0)) << "trial " << trial;
            }
        }
    }
}

/// McKeown: under full load the pointers fall out of step one output a phase, and stay so.
TEST(Matcher, OneIslipIterationDesynchronises) {
    const auto matcher = FindMatcherKind("islip").make({.iterations = 1});
    std::vector<Request> requests;
    requests.reserve(16);
    for (uint32_t pair = 0; pair < 16; ++pair) {
        requests.push_back({pair / 4, pair % 4});
    }
    std::vector<size_t> chosen;
    for (const size_t expected : {1, 2, 3, 4, 4, 4, 4, 4}) {
        matcher->Match(requests, 4, chosen);
        EXPECT_EQ(chosen.size(), expected);
    }
}

/// Cells a port and phase, when every input gets a packet of one cell for a random output in every
/// phase.
double SaturationThroughput(const SwitchConfig& config, uint32_t ports, int phases) {
    Crossbar crossbar = MakeCrossbar(config, ports);
    RandomStream random(1, "saturation");
    size_t crossed = 0;
    for (int phase = -phases; phase < phases; ++phase) {
        for (uint32_t input = 0; input < ports; ++input) {
            crossbar.Enqueue({}, input, AnyPort(random, ports), Packet(0, CELL));
        }
        const size_t count = crossbar.Run({}).size();
        crossed += phase >= 0 ? count : 0;
    }
    const double throughput = static_cast<double>(crossed) / phases / ports;
    testing::Test::RecordProperty(
        fmt::format("{}, {} ports, {}, iterations {}", ArchitectureName(config.architecture), ports,
                    config.crossbar.matcher,
                    Describe(config).At("crossbar").At("iterations").AsText()),
        fmt::format("{:.4f}", throughput));
    return throughput;
}

/// Karol, Hluchyj and Morgan (1987) give the figures up to 8 ports, and the limit 2 - sqrt(2) =
/// 0.586.
TEST(Crossbar, HeadOfLineBlockingLimitsIq) {
    const SwitchConfig iq{Architecture::Iq};
    EXPECT_NEAR(SaturationThroughput(iq, 2, 40000), 0.75, 0.005);
    EXPECT_NEAR(SaturationThroughput(iq, 4, 20000), 0.6553, 0.005);
    EXPECT_NEAR(SaturationThroughput(iq, 8, 20000), 0.6184, 0.005);
    EXPECT_NEAR(SaturationThroughput(iq, 32, 10000), 0.59, 0.006);
}

TEST(Crossbar, VoqCarriesSaturatedUniformTraffic) {
    EXPECT_GE(SaturationThroughput({Architecture::Voq}, 2, 10000), 0.98);
    EXPECT_GE(SaturationThroughput({Architecture::Voq}, 32, 10000), 0.98);
    EXPECT_GE(SaturationThroughput({Architecture::Voq, {.iterations = 1}}, 32, 30000), 0.98);
    EXPECT_GE(SaturationThroughput({Architecture::Voq, {.matcher = "oldest-cell-first"}}, 8, 5000),
              0.98);
}

TEST(Crossbar, APhaseIsACellAtTheSpedUpFastestRate) {
    Crossbar crossbar = MakeCrossbar({Architecture::Cioq}, 1);
    EXPECT_EQ(crossbar.PhasePicoseconds(), 2.56e6);
    crossbar.AddPort(std::make_shared<const PortConfig>(), Rate{1e9});
    EXPECT_EQ(crossbar.PhasePicoseconds(), 2.56e5);
}

TEST(Crossbar, APacketCrossesWithItsLastCell) {
    Crossbar crossbar = MakeCrossbar({Architecture::Voq}, 5000);
    EXPECT_TRUE(crossbar.IsIdle());
    const Transit packet{4999, 17, Packet(0, 1538, 42)};
    crossbar.Enqueue({}, packet.input, packet.output, packet.item);
    EXPECT_EQ(crossbar.PhasesToNextCompletion(), 25);
    EXPECT_TRUE(crossbar.Run({}, 24).empty());
    EXPECT_EQ(crossbar.Books().at(0).ledger.Total().queued, (Tally{1, {1538}}));
    const std::span<const Transit> crossed = crossbar.Run({});
    EXPECT_EQ(std::vector(crossed.begin(), crossed.end()), std::vector{packet});
    EXPECT_TRUE(crossbar.IsIdle());
    EXPECT_THROW(crossbar.Enqueue({}, 0, 5000, Packet(0, 84)), std::out_of_range);
    EXPECT_THROW(crossbar.Enqueue({}, 0, 1, Packet(1, 84)), std::out_of_range);
}

std::vector<uint32_t> HandlesUntilIdle(Crossbar& crossbar) {
    std::vector<uint32_t> handles;
    for (const Transit& transit : crossbar.Run({}, 1000)) {
        handles.push_back(transit.item.handle);
    }
    return handles;
}

TEST(Crossbar, VoqSchedulesAtPacketBoundariesAndIqNotAtAll) {
    for (const Architecture architecture : {Architecture::Voq, Architecture::Iq}) {
        Crossbar crossbar = MakeCrossbar({architecture}, 2, {"priority", {{"high"}, {"low"}}});
        crossbar.Enqueue({}, 0, 1, Packet(1, 1538, 1));
        crossbar.Enqueue({}, 0, 1, Packet(1, 1538, 2));
        crossbar.Run({});
        crossbar.Enqueue({}, 0, 1, Packet(0, 84, 3));
        using Handles = std::vector<uint32_t>;
        EXPECT_EQ(HandlesUntilIdle(crossbar),
                  (architecture == Architecture::Voq ? Handles{1, 3, 2} : Handles{1, 2, 3}));
    }
}

TEST(Crossbar, OldestCellFirstServesAnOutputInOrderOfArrival) {
    Crossbar crossbar = MakeCrossbar({Architecture::Voq, {.matcher = "oldest-cell-first"}}, 4);
    for (const uint32_t input : {2, 0, 3, 1}) {
        crossbar.Enqueue({}, input, 0, Packet(0, (10 - input) * CELL, input));
        crossbar.Run({});
    }
    EXPECT_EQ(HandlesUntilIdle(crossbar), (std::vector<uint32_t>{2, 0, 3, 1}));
}

TEST(Crossbar, UnderPriorityAPacketThatIsHalfAcrossYieldsAndResumes) {
    const PortConfig port{"wrr", {{"a", 9}, {"b"}, {.name = "high", .priority = 1}}};
    Crossbar crossbar = MakeCrossbar({Architecture::Voq, {.matcher = "priority"}}, 2, port);
    crossbar.Enqueue({}, 0, 1, Packet(1, 10 * CELL, 1));
    crossbar.Enqueue({}, 0, 1, Packet(1, CELL, 2));
    crossbar.Enqueue({}, 0, 1, Packet(0, CELL, 3));
    EXPECT_TRUE(crossbar.Run({}, 4).empty());
    crossbar.Enqueue({}, 0, 1, Packet(2, 2 * CELL, 4));
    EXPECT_EQ(crossbar.Run({}, 2).front().item.handle, 4U);
    EXPECT_TRUE(crossbar.Run({}, 5).empty());
    // Within a priority, weights have no say.
    EXPECT_EQ(HandlesUntilIdle(crossbar), (std::vector<uint32_t>{1, 2, 3}));
    ASSERT_EQ(crossbar.Books().size(), 1U);
    EXPECT_EQ(crossbar.Books()[0].ledger.Total().peak.packets, 4);
}

TEST(Crossbar, PrioritiesFollowThePortsScheduler) {
    const std::vector<QueueConfig> queues = {{"a"}, {.name = "b", .priority = 5}, {"c"}};
    using Priorities = std::vector<int64_t>;
    EXPECT_EQ(PrioritiesOf({"drr", queues}), (Priorities{0, 5, 0}));
    EXPECT_EQ(PrioritiesOf({"priority", queues}), (Priorities{2, 1, 0}));
    EXPECT_EQ(PrioritiesOf({"fifo", queues}), (Priorities{0, 0, 0}));
    EXPECT_EQ(PrioritiesOf({"fifo", {queues[1]}}), Priorities{0});
    EXPECT_EQ(PrioritiesOf({"priority", {queues[1], queues[2]}}), (Priorities{1, 0}));
}

/// What the crossbar's service curve rests on. Packets are one cell, so that every cell is seen.
TEST(Crossbar, EveryPhaseServesTheInputOrTheOutputOfEachBackloggedPair) {
    for (const MatcherKind& kind : MatcherKinds()) {
        Crossbar crossbar =
            MakeCrossbar({Architecture::Voq, {.matcher = std::string(kind.name)}}, 5);
        RandomStream random(3, kind.name);
        std::multiset<std::pair<uint32_t, uint32_t>> waiting;
        for (int phase = 0; phase < 2000; ++phase) {
            for (int64_t n = Between(random, 0, 8); n > 0; --n) {
                const auto pair = waiting.emplace(AnyPort(random, 5), AnyPort(random, 5));
                ASSERT_FALSE(crossbar.Enqueue({}, pair->first, pair->second, Packet(0, CELL)));
            }
            const std::span<const Transit> crossed = crossbar.Run({});
            for (const auto& pair : waiting) {
                ASSERT_TRUE(std::ranges::any_of(crossed, [&](const Transit& cell) {
                    return cell.input == pair.first || cell.output == pair.second;
                }));
            }
            for (const Transit& cell : crossed) {
                waiting.erase(waiting.find({cell.input, cell.output}));
            }
        }
    }
}

PortConfig SmallQueues(std::string_view scheduler) {
    PortConfig config = ReadPortConfig(Settings(R"({"queues": [
        {"name": "a", "weight": 3, "capacity": "4 packets"},
        {"name": "b", "capacity": "6kB", "drop": {"kind": "red", "weight": 0.5}},
        {"name": "c", "priority": 1, "capacity": "2 packets"}]})"));
    config.scheduler = scheduler;
    return config;
}

/// The packets that cross under random arrivals, each with the number of its last phase.
std::vector<std::pair<int64_t, Transit>> CrossingTimes(const SwitchConfig& config, bool sleeps) {
    Crossbar crossbar = MakeCrossbar(config, 3, SmallQueues("drr"));
    const auto timeOf = [&](int64_t phase) {
        return phase * Duration(std::llround(crossbar.PhasePicoseconds()));
    };
    RandomStream random(4, "arrivals");
    std::vector<std::pair<int64_t, Transit>> crossings;
    int64_t phase = 0;
    for (size_t handle = 0; handle < 3000; ++handle) {
        const int64_t arrival = phase + Between(random, 0, 12);
        while (phase < arrival && !crossbar.IsIdle()) {
            const int64_t phases =
                sleeps ? std::min(crossbar.PhasesToNextCompletion(), arrival - phase) : 1;
            for (const Transit& transit : crossbar.Run(timeOf(phase), phases)) {
                crossings.emplace_back(phase + phases - 1, transit);
            }
            phase += phases;
        }
        phase = arrival;
        const uint32_t pair = AnyPort(random, 9);
        const int64_t size = Between(random, 84, 1538);
        crossbar.Enqueue(timeOf(phase), pair / 3, pair % 3, Packet(random.Below(3), size, handle));
    }
    return crossings;
}

TEST(Crossbar, SleepingThroughPhasesChangesNothing) {
    for (const Architecture architecture : {Architecture::Iq, Architecture::Voq}) {
        for (const CrossbarConfig& crossbar :
             {CrossbarConfig{},
              {.iterations = 1},
              {.matcher = "oldest-cell-first"},
              {.matcher = "priority"},
              {.matcher = "reserved", .reservations = {{0, 0, 0.6}, {0, 1, 0.1}, {2, 1, 0.3}}}}) {
            const auto oneByOne = CrossingTimes({architecture, crossbar}, false);
            EXPECT_GT(oneByOne.size(), 2000U);
            EXPECT_TRUE(CrossingTimes({architecture, crossbar}, true) == oneByOne);
        }
    }
}

/// A whole switch that keeps its own record of every packet, to hold the library's accounts and
/// order against.
class AuditedSwitch {
  public:
    static constexpr uint32_t PORTS = 3;

    AuditedSwitch(const SwitchConfig& config, const PortConfig& port) {
        if (HasCrossbar(config.architecture)) {
            m_crossbar = MakeCrossbar(config, PORTS, port);
        }
        for (uint32_t i = 0; i < PORTS; ++i) {
            m_outputs.push_back(MakeBuffer(port, config.architecture));
        }
    }

    void Receive(uint32_t input, uint32_t output, Item item) {
        item.handle = m_nextHandle++;
        m_inside[item.handle] = {input, output, item};
        if (!m_crossbar) {
            Buffer({input, output, item});
        } else if (const Refusal refusal = m_crossbar->Enqueue(m_now, input, output, item)) {
            Drop(item, *refusal);
        }
    }

    /// Runs the crossbar for a while, and lets some links take a packet.
    void Advance(RandomStream& random) {
        m_now += std::chrono::microseconds(10);
        if (m_crossbar) {
            for (const Transit& transit : m_crossbar->Run(m_now, Between(random, 1, 12))) {
                Buffer(transit);
            }
        }
        for (uint32_t output = 0; output < PORTS; ++output) {
            if (random.Chance(0.3) && !m_outputs[output].IsEmpty()) {
                Send(output, *m_outputs[output].Dequeue(m_now));
            }
        }
    }

    void Flush() {
        for (const Transit& each : m_crossbar ? m_crossbar->Flush(m_now) : std::vector<Transit>()) {
            Drop(each.item, DropReason::Flushed);
        }
        for (OutputBuffer& output : m_outputs) {
            for (const Item& item : output.Flush(m_now)) {
                Drop(item, DropReason::Flushed);
            }
        }
    }

    void CheckAccounts() const {
        Accounts sum;
        for (const OutputBuffer& output : m_outputs) {
            AddUp(output.Books(), sum);
        }
        EXPECT_EQ(sum.sent, m_sent);
        for (const InputBooks& each :
             m_crossbar ? m_crossbar->Books() : std::vector<InputBooks>()) {
            AddUp(each.ledger, sum);
        }
        Tally inside;
        for (const auto& [handle, transit] : m_inside) {
            inside.Add(transit.item.size);
        }
        EXPECT_EQ(sum.queued, inside);
        EXPECT_EQ(sum.droppedByReason, m_dropped);
    }

    bool IsEmpty() const { return m_inside.empty(); }
    int64_t Sent() const { return m_sent.packets; }
    int64_t Dropped(DropReason why) const { return m_dropped[static_cast<size_t>(why)].packets; }

  private:
    static void AddUp(const Ledger& ledger, Accounts& sum) {
        Tally received;
        for (size_t queue = 0; queue < 3; ++queue) {
            const Accounts each = ledger.OfQueue(queue);
            EXPECT_EQ(each.received, each.sent + each.Dropped() + each.queued);
            received = received + each.received;
            sum.sent = sum.sent + each.sent;
            sum.queued = sum.queued + each.queued;
            for (size_t why = 0; why < DROP_REASON_COUNT; ++why) {
                sum.droppedByReason[why] = sum.droppedByReason[why] + each.droppedByReason[why];
            }
        }
        EXPECT_EQ(ledger.Total().received, received);
    }

    void Buffer(const Transit& transit) {
        EXPECT_EQ(transit, m_inside.at(transit.item.handle));
        if (const auto refusal =
                m_outputs[transit.output].Enqueue(m_now, transit.input, transit.item)) {
            Drop(transit.item, *refusal);
        }
    }

    void Drop(const Item& item, DropReason reason) {
        EXPECT_EQ(m_inside.erase(item.handle), 1U);
        m_dropped[static_cast<size_t>(reason)].Add(item.size);
    }

    void Send(uint32_t output, const Item& item) {
        const Transit transit = m_inside.at(item.handle);
        EXPECT_EQ(transit, (Transit{transit.input, output, item}));
        uint32_t& last = m_lastOfFlow[{transit.input, output, item.queue}];
        EXPECT_GT(item.handle, last);
        last = item.handle;
        m_inside.erase(item.handle);
        m_sent.Add(item.size);
    }

    std::optional<Crossbar> m_crossbar;
    std::vector<OutputBuffer> m_outputs;
    Duration m_now{};
    uint32_t m_nextHandle = 1;
    std::map<uint32_t, Transit> m_inside;
    std::map<std::array<uint32_t, 3>, uint32_t> m_lastOfFlow;
    Tally m_sent;
    std::array<Tally, DROP_REASON_COUNT> m_dropped;
};

void Audit(const SwitchConfig& config, const PortConfig& port) {
    AuditedSwitch audited(config, port);
    RandomStream random(5, "audit");
    for (int step = 1; step <= 2000; ++step) {
        const bool isOverloaded = step / 200 % 2 == 0;
        for (int64_t n = Between(random, 0, isOverloaded ? 5 : 1); n > 0; --n) {
            const uint32_t pair = AnyPort(random, 9);
            const int64_t size = Between(random, 84, 1538);
            audited.Receive(pair / 3, pair % 3, Packet(random.Below(3), size));
        }
        audited.Advance(random);
        if (step % 50 == 0) {
            audited.CheckAccounts();
        }
        if (step % 900 == 0) {
            audited.Flush();
            EXPECT_TRUE(audited.IsEmpty());
        }
    }
    for (int step = 0; step < 1000; ++step) {
        audited.Advance(random);
    }
    EXPECT_TRUE(audited.IsEmpty());
    audited.CheckAccounts();
    EXPECT_GT(audited.Sent(), 1000);
    for (const auto why : {DropReason::QueueFull, DropReason::EarlyDrop, DropReason::Flushed}) {
        EXPECT_GT(audited.Dropped(why), 0) << DropReasonName(why);
    }
}

TEST(Switch, ConservesPacketsAndKeepsFlowsInOrder) {
    using enum Architecture;
    for (const Architecture architecture : {Oq, Moq, Iq, Voq, Cioq}) {
        for (const SchedulerKind& scheduler : SchedulerKinds()) {
            for (const MatcherKind& matcher : MatcherKinds()) {
                SCOPED_TRACE(fmt::format("{}, {}, {}", ArchitectureName(architecture),
                                         scheduler.name, matcher.name));
                Audit({architecture, {.matcher = std::string(matcher.name), .buffer = {10}}},
                      SmallQueues(scheduler.name));
            }
        }
    }
}

} // namespace
} // namespace sdnsim::queueing
