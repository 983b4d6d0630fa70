// The shares that matchers promise, against every pattern of requests on small crossbars.
#include "sdnsim/queueing/frame-schedule.h"
#include "settings.h"

#include <gtest/gtest.h>

#include <bit>
#include <map>
#include <set>

namespace sdnsim::queueing {
namespace {

/// A bit for each pair of a crossbar. Bit 0 is the pair under test, from input 0 to output 0.
using Pairs = uint32_t;

struct Grid {
    uint32_t inputs = 0;
    uint32_t outputs = 0;

    uint32_t Size() const { return inputs * outputs; }

    /// Pair 0 has the youngest cell.
    Pairs Match(Matcher& matcher, Pairs pairs) const {
        std::vector<Request> requests;
        for (uint32_t pair = 0; pair < Size(); ++pair) {
            if ((pairs >> pair & 1U) != 0) {
                requests.push_back({pair / outputs, pair % outputs, 1 + pair, Size() - pair});
            }
        }
        std::vector<size_t> chosen;
        matcher.Match(requests, std::max(inputs, outputs), chosen);
        Pairs served = 0;
        for (const size_t index : chosen) {
            served |= 1U << (requests[index].input * outputs + requests[index].output);
        }
        return served;
    }
};

/// The real iSLIP as a table. Its state is its pointers, which show in whom it prefers.
class IslipAutomaton {
  public:
    struct Step {
        size_t state = 0;
        Pairs served = 0;
    };

    IslipAutomaton(Grid grid, CrossbarConfig config) : m_grid(grid), m_config(std::move(config)) {
        StateAfter({});
        while (m_steps.size() < m_histories.size()) {
            std::vector<Step> steps(1U << grid.Size());
            for (Pairs pairs = 1; pairs < steps.size(); pairs += 2) {
                std::vector<Pairs> history = m_histories[m_steps.size()];
                const Pairs served = grid.Match(*Replay(history), pairs);
                history.push_back(pairs);
                steps[pairs] = {StateAfter(history), served};
            }
            m_steps.push_back(std::move(steps));
        }
    }

    size_t States() const { return m_steps.size(); }
    /// The requests must include pair 0.
    Step After(size_t state, Pairs pairs) const { return m_steps[state][pairs]; }

  private:
    std::unique_ptr<Matcher> Replay(const std::vector<Pairs>& history) const {
        std::unique_ptr<Matcher> matcher = ISLIP_MATCHER.make(m_config);
        for (const Pairs pairs : history) {
            m_grid.Match(*matcher, pairs);
        }
        return matcher;
    }

    size_t StateAfter(const std::vector<Pairs>& history) {
        const Pairs firstRow = (1U << m_grid.outputs) - 1;
        const Pairs firstColumn = ((1U << m_grid.Size()) - 1) / firstRow;
        const auto byInput = Replay(history);
        const auto byOutput = Replay(history);
        std::pair<Pairs, Pairs> preferred;
        for (uint32_t input = 0; input < m_grid.inputs; ++input) {
            preferred.first |= m_grid.Match(*byInput, firstRow << (input * m_grid.outputs));
        }
        for (uint32_t output = 0; output < m_grid.outputs; ++output) {
            preferred.second |= m_grid.Match(*byOutput, firstColumn << output);
        }
        const auto [entry, isNew] = m_states.try_emplace(preferred, m_histories.size());
        if (isNew) {
            m_histories.push_back(history);
        }
        return entry->second;
    }

    Grid m_grid;
    CrossbarConfig m_config;
    std::map<std::pair<Pairs, Pairs>, size_t> m_states;
    std::vector<std::vector<Pairs>> m_histories;
    std::vector<std::vector<Step>> m_steps;
};

/// Pair 0 always has a cell, and any other may get a packet at any time. Those for output 0 have at
/// least `minCells`; the rest, any number.
class Game {
  public:
    Game(Grid grid, const CrossbarConfig& config, size_t minCells) : m_automaton(grid, config) {
        for (uint32_t pair = 1; pair < grid.Size(); ++pair) {
            m_digits.push_back({pair, m_loads, pair % grid.outputs == 0 ? minCells + 1 : 2});
            m_loads *= m_digits.back().base;
        }
        for (size_t node = 0; node < m_automaton.States() * m_loads; ++node) {
            m_phases.push_back(PhaseAt(node));
        }
    }

    /// Whether no sequence of requests, from any state, leaves pair 0 with less than the share.
    bool Keeps(VoqShare share) const {
        std::vector<double> deficits(m_phases.size());
        for (bool hasGrown = true; hasGrown;) {
            hasGrown = false;
            // Backwards, since an arrival leads to a higher node.
            for (size_t node = deficits.size(); node-- > 0;) {
                const auto [next, isServed] = m_phases[node];
                double deficit = deficits[next] + share.cellsPerPhase - (isServed ? 1 : 0);
                for (const Digit& digit : m_digits) {
                    if (const size_t cells = digit.Of(node); cells + 1 < digit.base) {
                        const size_t added = cells == 0 ? digit.base - 1 : 1;
                        deficit = std::max(deficit, deficits[node + added * digit.unit]);
                    }
                }
                if (deficit > share.cellsPerPhase * share.latencyPhases + 1e-9) {
                    return false;
                }
                hasGrown = hasGrown || deficit > deficits[node] + 1e-9;
                deficits[node] = std::max(deficits[node], deficit);
            }
        }
        return true;
    }

  private:
    /// The cells that a pair must still send, as one digit of a node's number.
    struct Digit {
        uint32_t pair = 0;
        size_t unit = 0;
        size_t base = 0;

        size_t Of(size_t node) const { return node / unit % base; }
    };

    std::pair<size_t, bool> PhaseAt(size_t node) const {
        Pairs pairs = 1;
        for (const Digit& digit : m_digits) {
            pairs |= digit.Of(node) > 0 ? 1U << digit.pair : 0;
        }
        const auto [state, served] = m_automaton.After(node / m_loads, pairs);
        size_t next = state * m_loads + node % m_loads;
        for (const Digit& digit : m_digits) {
            next -= (served >> digit.pair & 1U) * digit.unit;
        }
        return {next, (served & 1U) != 0};
    }

    IslipAutomaton m_automaton;
    std::vector<Digit> m_digits;
    size_t m_loads = 1;
    /// By node: where a phase leads, and whether it serves pair 0.
    std::vector<std::pair<size_t, bool>> m_phases;
};

std::vector<VoqShare> IslipShares(Grid grid, const CrossbarConfig& config, int64_t minCells) {
    std::vector<VoqTraffic> voqs;
    voqs.reserve(grid.Size());
    for (uint32_t pair = 0; pair < grid.Size(); ++pair) {
        voqs.push_back({pair / grid.outputs, {pair % grid.outputs}, minCells});
    }
    return ISLIP_MATCHER.shares(config, voqs).front();
}

TEST(IslipShare, HoldsAgainstEverySequenceOfRequests) {
    size_t sharesByPackets = 0;
    for (const Grid grid : {Grid{2, 2}, Grid{3, 2}, Grid{2, 3}, Grid{4, 1}}) {
        for (const CrossbarConfig& config : {CrossbarConfig{}, {.iterations = 1}}) {
            for (const int64_t minCells : {1, 4, 9}) {
                const Game game(grid, config, static_cast<size_t>(minCells));
                const std::vector<VoqShare> shares = IslipShares(grid, config, minCells);
                for (const VoqShare share : shares) {
                    EXPECT_TRUE(game.Keeps(share))
                        << grid.inputs << " by " << grid.outputs << ", " << minCells << " cells";
                }
                sharesByPackets += shares.back().cellsPerPhase > shares[0].cellsPerPhase ? 1 : 0;
            }
        }
    }
    EXPECT_GT(sharesByPackets, 0U);
}

/// One cell in N^2 phases is often quoted, but needs requests that never come and go.
TEST(IslipShare, AThreePortSwitchCanTakeTwelvePhases) {
    const Game game({3, 3}, {}, 1);
    EXPECT_FALSE(game.Keeps({1.0 / 11, 10}));
    EXPECT_TRUE(game.Keeps({1.0 / 12, 11}));
    EXPECT_TRUE(game.Keeps(IslipShares({3, 3}, {}, 1).front()));
}

/// A random part of a random doubly stochastic matrix, scaled by `load`.
std::vector<Reservation> DrawReservations(RandomStream& random, uint32_t ports, double load) {
    std::map<std::pair<uint32_t, uint32_t>, double> shares;
    for (double left = load; left > 1e-3;) {
        const double weight = random.Chance(0.2) ? left : left * random.Uniform();
        const uint64_t shift = random.Below(ports);
        for (uint32_t input = 0; input < ports; ++input) {
            shares[{input, (input + shift) % ports}] += random.Chance(0.8) ? weight : 0;
        }
        left -= weight;
    }
    std::vector<Reservation> reservations;
    reservations.reserve(shares.size());
    for (const auto& [pair, share] : shares) {
        reservations.push_back({pair.first, pair.second, share});
    }
    return reservations;
}

/// The most that any window of the repeated frame falls short of a rate, in cells.
double GreatestShortfall(const FrameSchedule& frame, uint32_t pair, double cellsPerPhase) {
    double greatest = 0;
    double shortfall = 0;
    for (size_t phase = 0; phase < 2 * frame.size(); ++phase) {
        const auto cells = std::ranges::count(frame[phase % frame.size()], pair);
        shortfall = std::max(shortfall + cellsPerPhase - static_cast<double>(cells), 0.0);
        greatest = std::max(greatest, shortfall);
    }
    return greatest;
}

TEST(FrameSchedule, IsMadeOfMatchingsThatGiveEachPairItsShareEvenly) {
    RandomStream random(1, "frames");
    for (int trial = 0; trial < 60; ++trial) {
        const auto ports = static_cast<uint32_t>(Between(random, 1, 7));
        const auto reservations = DrawReservations(random, ports, trial % 4 == 0 ? 0.99 : 0.7);
        const FrameSchedule frame = ScheduleFrame(reservations);
        for (const std::vector<uint32_t>& matching : frame) {
            std::set<uint32_t> ends;
            for (const uint32_t pair : matching) {
                ASSERT_TRUE(ends.insert(reservations[pair].input).second);
                ASSERT_TRUE(ends.insert(ports + reservations[pair].output).second);
            }
        }
        const std::vector<VoqShare> shares = MeasureShares(frame, reservations.size());
        for (uint32_t pair = 0; pair < shares.size(); ++pair) {
            const auto [rate, latency] = shares[pair];
            EXPECT_GE(rate * (1 + 1e-9), reservations[pair].share);
            EXPECT_GT(rate, 0);
            EXPECT_NEAR(GreatestShortfall(frame, pair, rate), rate * latency, 1e-9);
            // Each halving moves a pair's count by half a cell at most, at both ends of a window.
            EXPECT_LE(rate * latency, std::bit_width(frame.size()));
        }
    }
}

TEST(FrameSchedule, DividesSparePhasesEqually) {
    const std::vector<Reservation> pairs = {{0, 0, 0.5}, {0, 1, 0}, {1, 1, 0.25}, {2, 2, 0.1}};
    const std::vector<VoqShare> shares = MeasureShares(ScheduleFrame(pairs), pairs.size());
    EXPECT_EQ(shares[0].cellsPerPhase, 0.75);
    EXPECT_EQ(shares[1].cellsPerPhase, 0.25);
    EXPECT_EQ(shares[1].latencyPhases, 3);
    EXPECT_EQ(shares[2].cellsPerPhase, 0.75);
    EXPECT_EQ(shares[3].cellsPerPhase, 1);
    EXPECT_EQ(shares[3].latencyPhases, 0);
}

TEST(FrameSchedule, NamesAnOverbookedPort) {
    EXPECT_FALSE(FindOverbooking(std::vector<Reservation>{{0, 3, 0.75}, {1, 3, 0.25}}));
    const std::vector<Reservation> pairs = {{0, 3, 0.75}, {1, 3, 0.3}};
    const Overbooking excess = FindOverbooking(pairs).value();
    EXPECT_FALSE(excess.isInput);
    EXPECT_EQ(excess.port, 3U);
    EXPECT_DOUBLE_EQ(excess.share, 1.05);
    EXPECT_THROW(ScheduleFrame(pairs), std::invalid_argument);
}

TEST(FrameSchedule, RoundsDownAtAPortThatIsExactlyFull) {
    const std::vector<Reservation> pairs = {{2, 0, 0.6}, {2, 1, 0.3}, {2, 2, 0.1}};
    const std::vector<VoqShare> shares = MeasureShares(ScheduleFrame(pairs), pairs.size());
    for (size_t pair = 0; pair < pairs.size(); ++pair) {
        EXPECT_NEAR(shares[pair].cellsPerPhase, pairs[pair].share, 1.0 / 65536);
    }
    EXPECT_EQ(shares[0].cellsPerPhase + shares[1].cellsPerPhase + shares[2].cellsPerPhase, 1);
}

/// The matcher's only state is its place in the frame, so this is every case.
TEST(ReservedShare, EveryRequestIsGrantedInItsOwnPhases) {
    constexpr Grid GRID{3, 3};
    RandomStream random(2, "frames");
    const CrossbarConfig config{.reservations = DrawReservations(random, 3, 0.9)};
    const FrameSchedule frame = ScheduleFrame(config.reservations);
    const std::unique_ptr<Matcher> matcher = FindMatcherKind("reserved").make(config);
    size_t contested = 0;
    for (Pairs pairs = 1; pairs < 1U << GRID.Size(); ++pairs) {
        for (const std::vector<uint32_t>& matching : frame) {
            const Pairs served = GRID.Match(*matcher, pairs);
            for (const uint32_t index : matching) {
                const Reservation& pair = config.reservations[index];
                ASSERT_EQ((pairs & ~served) >> (3 * pair.input + pair.output) & 1U, 0U) << pairs;
            }
            contested += served != pairs ? 1 : 0;
        }
    }
    // Of the 511 sets of requests, 33 are matchings.
    EXPECT_EQ(contested, (511 - 33) * frame.size());
}

} // namespace
} // namespace sdnsim::queueing
