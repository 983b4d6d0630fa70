// The delay bounds of a crossbar against all the traffic that small ones can have, through the real
// matcher `priority`. A cell is 8 bits and the fabric moves 8 bit/s, so a second is a phase.
#include "sdnsim/calculus/switched/hop-bounds.h"
#include "sdnsim/queueing/matcher.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>

namespace sdnsim::calculus::switched {
namespace {

constexpr double CELL_BITS = 8;

struct PairFlow {
    uint32_t input = 0;
    uint32_t output = 0;
    /// In packets.
    int burst = 1;
    /// The phases in which it earns a packet; with 0 it has only its burst.
    int period = 0;
    int priority = 0;
    int cells = 1;

    int Price() const { return std::max(period, 1); }
};

struct Case {
    std::vector<PairFlow> flows;
    /// If not 0, each input's link brings a packet in this many phases. Packets are then one cell.
    int linkPeriod = 0;
};

struct Waiting {
    size_t flow = 0;
    int cellsLeft = 0;
    int age = 0;

    friend auto operator<=>(const Waiting&, const Waiting&) = default;
};

struct State {
    /// By flow, and then for each input's link.
    std::vector<int> tokens;
    /// In order of arrival.
    std::vector<Waiting> packets;

    friend auto operator<=>(const State&, const State&) = default;
};

/// Visits every state that conforming traffic can reach: between phases, any flow that has the
/// tokens may send, in any order.
class Search {
  public:
    explicit Search(const Case& tried) : m_case(tried), m_longest(tried.flows.size()) {
        for (const PairFlow& flow : tried.flows) {
            m_full.push_back(flow.burst * flow.Price());
        }
        m_full.resize(m_full.size() + PORTS, tried.linkPeriod);
    }

    /// By flow: the most phases that a packet takes.
    std::vector<int> Run() && {
        for (Reach({m_full}); !m_open.empty();) {
            const State& state = *m_open.back();
            m_open.pop_back();
            Reach(AfterPhase(state));
            for (size_t flow = 0; flow < m_case.flows.size(); ++flow) {
                State next = state;
                const PairFlow& sent = m_case.flows[flow];
                next.tokens[flow] -= sent.Price();
                next.tokens[m_case.flows.size() + sent.input] -= m_case.linkPeriod;
                next.packets.push_back({flow, sent.cells});
                if (std::ranges::min(next.tokens) >= 0) {
                    Reach(std::move(next));
                }
            }
        }
        return m_longest;
    }

  private:
    static constexpr size_t PORTS = 3;

    void Reach(State state) {
        if (const auto [seen, isNew] = m_seen.insert(std::move(state)); isNew) {
            m_open.push_back(&*seen);
        }
    }

    State AfterPhase(State state) {
        std::vector<queueing::Request> requests;
        std::set<size_t> requesting;
        for (size_t place = 0; place < state.packets.size(); ++place) {
            Waiting& packet = state.packets[place];
            const PairFlow& flow = m_case.flows[packet.flow];
            m_longest[packet.flow] = std::max(m_longest[packet.flow], ++packet.age);
            if (requesting.insert(packet.flow).second) {
                requests.push_back({flow.input, flow.output, packet.age, place, flow.priority});
            }
        }
        std::vector<size_t> chosen;
        m_matcher->Match(requests, PORTS, chosen);
        for (const size_t index : chosen) {
            --state.packets[requests[index].arrival].cellsLeft;
        }
        std::erase_if(state.packets, [](const Waiting& packet) { return packet.cellsLeft == 0; });
        for (size_t i = 0; i < state.tokens.size(); ++i) {
            const bool earns = i >= m_case.flows.size() || m_case.flows[i].period > 0;
            state.tokens[i] = std::min(state.tokens[i] + (earns ? 1 : 0), m_full[i]);
        }
        return state;
    }

    const Case& m_case;
    std::unique_ptr<queueing::Matcher> m_matcher = queueing::FindMatcherKind("priority").make({});
    std::vector<int> m_full;
    std::set<State> m_seen;
    std::vector<const State*> m_open;
    std::vector<int> m_longest;
};

/// By flow, in phases, less the one that a packet may wait to join in: the search has it arrive as
/// a phase begins. If not `servesOldestFirst`, the analysis knows only that matchings are maximal.
std::vector<double> BoundsOf(const Case& tried, bool servesOldestFirst, bool lineShaping = true) {
    PacketNetwork network{.isFifo = servesOldestFirst, .lineShaping = lineShaping};
    std::map<std::pair<int, uint32_t>, size_t> servers;
    std::map<std::pair<size_t, size_t>, size_t> queues;
    const auto queueAt = [&](int input, uint32_t output, size_t level) {
        const auto [server, isNew] = servers.try_emplace({input, output}, servers.size());
        if (isNew) {
            const Voq voq{.input = static_cast<size_t>(input),
                          .cellBits = CELL_BITS,
                          .servesOldestFirst = servesOldestFirst};
            network.stations.push_back(
                {.rateBps = CELL_BITS, .lane = input >= 0 ? std::optional(voq) : std::nullopt});
        }
        if (queues.try_emplace({server->second, level}, queues.size()).second) {
            network.queues.push_back({.station = server->second, .level = level});
        }
        return queues[{server->second, level}];
    };
    for (const PairFlow& flow : tried.flows) {
        const double bits = flow.cells * CELL_BITS;
        const Bucket bucket{flow.burst * bits, flow.period > 0 ? bits / flow.period : 0};
        network.flows.push_back({.arrival = ArrivalCurve::Of(bucket), .sizes = {bits, bits}});
        if (tried.linkPeriod > 0) {
            network.flows.back().line = Line{flow.input, CELL_BITS / tried.linkPeriod};
        }
        const auto level = static_cast<size_t>(servesOldestFirst ? 9 - flow.priority : 0);
        const size_t index = network.flows.size() - 1;
        network.visits.push_back(
            {index, std::nullopt, queueAt(static_cast<int>(flow.input), flow.output, level)});
        network.visits.push_back({index, 2 * index, queueAt(-1, flow.output, 0)});
    }
    const HopBounds bounds = BoundHops(Layout(network));
    std::vector<double> phases;
    phases.reserve(tried.flows.size());
    for (size_t flow = 0; flow < tried.flows.size(); ++flow) {
        phases.push_back(bounds.queues[network.visits[2 * flow].queue].delaySeconds - 1);
    }
    return phases;
}

/// Returns the longest delays.
std::vector<int> ExpectWithinBounds(const Case& tried) {
    std::vector<int> longest = Search(tried).Run();
    const std::vector<double> bounds = BoundsOf(tried, true);
    const std::vector<double> ifMaximal = BoundsOf(tried, false);
    for (size_t flow = 0; flow < longest.size(); ++flow) {
        EXPECT_LT(bounds[flow], UNBOUNDED) << "flow " << flow;
        EXPECT_LE(longest[flow], bounds[flow] + 1e-6) << "flow " << flow;
        EXPECT_LE(longest[flow], ifMaximal[flow] + 1e-6) << "flow " << flow;
    }
    return longest;
}

TEST(CrossbarSearch, ReachesTheBoundOfBurstsAtAnInputAndAnOutput) {
    const Case tried{{{0, 0, 2}, {0, 1, 1, 0, 0, 3}, {1, 0, 1, 0, 0, 2}, {1, 2, 1, 0, 0, 3}}};
    EXPECT_EQ(ExpectWithinBounds(tried)[0], 2 + 3 + 2);
    EXPECT_NEAR(BoundsOf(tried, true)[0], 2 + 3 + 2, 1e-6);
}

TEST(CrossbarSearch, StaysWithinTheBoundsOfAFullTwoPortSwitch) {
    ExpectWithinBounds({{{0, 0, 1, 4}, {0, 1, 1, 4}, {1, 0, 1, 3}, {1, 1, 2, 4}}});
}

TEST(CrossbarSearch, StaysWithinTheBoundsOfACycleOfThreePorts) {
    ExpectWithinBounds({{{0, 1, 1, 3}, {0, 2}, {1, 2, 1, 3}, {1, 0}, {2, 0, 1, 3}, {2, 1}}});
}

TEST(CrossbarSearch, LowerClassesDoNotDelayAHigherOne) {
    const Case tried{{{0, 0, 1, 6, 2, 2},
                      {0, 0, 1, 0, 0, 3},
                      {0, 1, 1, 4, 1},
                      {1, 0, 1, 5, 0},
                      {1, 1, 1, 0, 2, 2}}};
    EXPECT_EQ(ExpectWithinBounds(tried)[0], 2);
    EXPECT_NEAR(BoundsOf(tried, true)[0], 2, 1e-6);
}

TEST(CrossbarSearch, AnInputsLinkLimitsItsRivals) {
    const Case tried{{{0, 0, 3}, {0, 1, 3}, {0, 2, 3}, {1, 1, 2}, {2, 1, 2}}, 2};
    ExpectWithinBounds(tried);
    for (const bool servesOldestFirst : {true, false}) {
        EXPECT_LT(BoundsOf(tried, servesOldestFirst)[0],
                  BoundsOf(tried, servesOldestFirst, false)[0]);
    }
}

/// The second flow is held up at its output, and then has more than its burst in the first one's
/// way. By its arrivals alone, 1 + t / 2, it would delay that to 4 phases at most.
TEST(CrossbarSearch, RivalsCannotBeCountedByTheirArrivalsAlone) {
    const Case tried{{{0, 0}, {0, 1, 1, 2}, {1, 1, 1, 0, 0, 10}}};
    EXPECT_GT(ExpectWithinBounds(tried)[0], 5);
}

} // namespace
} // namespace sdnsim::calculus::switched
