// An exhaustive search on the real state machines. Three nodes; nodes 1 and 2 propose conflicting
// adds; a message, once sent, may arrive at any time, any number of times, or never. The case ends
// where a recovery has been decided at its leader, and leaves out heartbeats and catching up.
//
// The network only gains messages, and a step that sends nothing new cannot affect another node.
// The search therefore branches only on what is sent, and keeps for each node the set of all states
// that it can be in, having sent that.
#include "consensus/cluster.h"
#include "sdnsim/consensus/gen-paxos/gen-paxos.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <deque>
#include <iostream>
#include <utility>

namespace sdnsim::consensus::genpaxos {
namespace {

constexpr NodeId SEARCH_NODES = 3;

/// Numbers values in the order in which they are first seen.
template <typename T>
class Catalogue {
  public:
    size_t NumberOf(const T& value) {
        const auto [entry, isNew] = m_numbers.try_emplace(value, m_values.size());
        if (isNew) {
            m_values.push_back(&entry->first);
        }
        return entry->second;
    }
    const T& operator[](size_t number) const { return *m_values[number]; }
    size_t size() const { return m_values.size(); }

  private:
    std::map<T, size_t> m_numbers;
    std::vector<const T*> m_values;
};

struct Findings {
    /// Both adds can be learned as accepted from one and the same set of messages.
    bool bothAccepted = false;
    /// What is accepted in the runs in which some node can learn both decisions.
    std::set<std::set<std::string>> endings;
    /// The reasons for the recoveries that were reached.
    std::set<std::string_view> recoveries;
};

class Search {
  public:
    /// The timer of node `impatient` may fire once, at any point before it starts a recovery.
    Search(QuorumRule rule, NodeId impatient) : m_impatient(impatient) {
        // So long that a stalled fast round times out well before any node is suspected.
        const Options options{{.heartbeat = MAX_WAIT / 5, .timeout = MAX_WAIT}, rule};
        World world{};
        for (NodeId id = 0; id < SEARCH_NODES; ++id) {
            Local local{GenPaxosNode({id, SEARCH_NODES, {}, BodiesShareALetter}, options), id};
            Absorb(local, local.node.Start({}, {}));
            Absorb(local, local.node.OnTimer({}));
            if (id > 0) {
                local.now = MAX_WAIT * 3 / 4; // Late enough to support an election.
                const Command add = Command::Add(std::to_string(id), "a");
                Absorb(local, local.node.Propose(local.now, add).output);
            }
            world[id] = m_groups.NumberOf({Intern(std::move(local))});
        }
        m_worlds.NumberOf(world);
    }

    Findings Run() {
        for (size_t next = 0; next < m_worlds.size() && !m_findings.bothAccepted; ++next) {
            Visit(m_worlds[next]);
        }
        std::cout << m_worlds.size() << " worlds of " << m_locals.size() << " node states\n";
        return m_findings;
    }

  private:
    /// From, to and bytes.
    using Letter = std::tuple<NodeId, NodeId, std::string>;
    /// States of one node, in all of which it has sent the same letters.
    using Group = std::set<size_t>;
    /// A group for each node.
    using World = std::array<size_t, SEARCH_NODES>;
    /// The one input that is no letter.
    static constexpr size_t TIMER = SIZE_MAX;

    struct Local {
        GenPaxosNode node;
        NodeId id = 0;
        Duration now{};
        bool hasTimedOut = false;
        bool hasRecovered = false;
        std::set<size_t> sent;
        std::set<std::string> accepted;
        size_t learned = 0;

        bool operator==(const Local&) const = default;
    };

    /// All that a group can do with some inputs, up to the first new letter that it sends.
    struct Reach {
        std::vector<size_t> nextGroups;
        std::set<std::string> accepted;
        bool learnsBoth = false;
    };

    void Visit(const World& world) {
        std::array<std::vector<size_t>, SEARCH_NODES> inputs;
        inputs[m_impatient].push_back(TIMER);
        for (const size_t group : world) {
            for (const size_t letter : m_locals[*m_groups[group].begin()].sent) {
                inputs[std::get<1>(m_letters[letter])].push_back(letter);
            }
        }
        std::set<std::string> accepted;
        bool someLearnsBoth = false;
        for (NodeId node = 0; node < SEARCH_NODES; ++node) {
            const auto [known, isNew] = m_reaches.try_emplace({world[node], inputs[node]});
            Reach& reach = known->second;
            if (isNew) {
                reach = Explore(m_groups[world[node]], inputs[node]);
            }
            accepted.insert(reach.accepted.begin(), reach.accepted.end());
            someLearnsBoth = someLearnsBoth || reach.learnsBoth;
            World next = world;
            for (const size_t group : reach.nextGroups) {
                next[node] = group;
                m_worlds.NumberOf(next);
            }
        }
        m_findings.bothAccepted = accepted.size() > 1;
        if (someLearnsBoth) {
            m_findings.endings.insert(accepted);
        }
    }

    Reach Explore(Group group, const std::vector<size_t>& inputs) {
        Reach reach;
        std::map<size_t, Group> bySent;
        for (std::vector<size_t> open(group.begin(), group.end()); !open.empty();) {
            const size_t before = open.back();
            open.pop_back();
            reach.accepted.insert(m_locals[before].accepted.begin(),
                                  m_locals[before].accepted.end());
            reach.learnsBoth = reach.learnsBoth || m_locals[before].learned == 2;
            for (const size_t input : inputs) {
                const size_t after = After(before, input);
                if (m_sentBy[after] != m_sentBy[before]) {
                    bySent[m_sentBy[after]].insert(after);
                } else if (group.insert(after).second) {
                    open.push_back(after);
                }
            }
        }
        for (const auto& [sent, next] : bySent) {
            reach.nextGroups.push_back(m_groups.NumberOf(next));
        }
        return reach;
    }

    size_t After(size_t before, size_t input) {
        if (const auto known = m_after[before].find(input); known != m_after[before].end()) {
            return known->second;
        }
        Local local = m_locals[before];
        if (input != TIMER) {
            const auto& [from, to, bytes] = m_letters[input];
            Absorb(local, local.node.Receive(local.now, from, bytes));
        } else if (!local.hasRecovered && !std::exchange(local.hasTimedOut, true)) {
            // Long enough for the leader to find a fast round stalled, or a follower to campaign.
            local.now += local.id == 0 ? MAX_WAIT / 10 : 2 * MAX_WAIT;
            Absorb(local, local.node.OnTimer(local.now));
        }
        const size_t after = Intern(std::move(local));
        m_after[before][input] = after;
        return after;
    }

    void Absorb(Local& local, const Output& output) {
        for (const Message& message : output.messages) {
            const bool isBeyondTheCase = message.isHeartbeat || message.type == "lagging" ||
                                         message.type == "catch-up" ||
                                         (message.type == "commit" && local.hasRecovered);
            if (!isBeyondTheCase) {
                local.sent.insert(m_letters.NumberOf({local.id, message.to, message.bytes}));
            }
        }
        for (const Event& event : output.events) {
            if (event.kind == Event::Kind::Recovery) {
                local.hasRecovered = true;
                m_findings.recoveries.insert(event.reason);
            }
        }
        for (const Decision& decision : output.learned) {
            ++local.learned;
            if (decision.IsAccepted()) {
                local.accepted.insert(decision.command.key);
            }
        }
    }

    size_t Intern(Local local) {
        const size_t sent = m_sentSets.NumberOf(local.sent);
        std::vector<size_t>& alike = m_localsBySent[sent];
        for (const size_t known : alike) {
            if (m_locals[known] == local) {
                return known;
            }
        }
        alike.push_back(m_locals.size());
        m_locals.push_back(std::move(local));
        m_sentBy.push_back(sent);
        m_after.emplace_back();
        return alike.back();
    }

    NodeId m_impatient;
    Findings m_findings;
    Catalogue<Letter> m_letters;
    Catalogue<std::set<size_t>> m_sentSets;
    Catalogue<Group> m_groups;
    Catalogue<World> m_worlds;
    std::map<std::pair<size_t, std::vector<size_t>>, Reach> m_reaches;
    std::map<size_t, std::vector<size_t>> m_localsBySent;
    // These three share their index.
    std::deque<Local> m_locals;
    std::vector<size_t> m_sentBy;
    std::vector<std::map<size_t, size_t>> m_after;
};

/// The parameter is the node whose timer fires: the leader, which then finds a fast round stalled;
/// or a follower, which then runs for leader while the old one carries on.
class ExhaustiveSearch : public testing::TestWithParam<NodeId> {};

TEST_P(ExhaustiveSearch, FindsTwoConflictingAddsAcceptedAsPublished) {
    EXPECT_TRUE(Search(QuorumRule::AsPublished, GetParam()).Run().bothAccepted);
}

TEST_P(ExhaustiveSearch, FindsExactlyOneAcceptedWithSafeQuorums) {
    const Findings findings = Search(QuorumRule::Safe, GetParam()).Run();
    EXPECT_FALSE(findings.bothAccepted);
    EXPECT_EQ(findings.endings, (std::set<std::set<std::string>>{{"1"}, {"2"}}));
    const std::string_view byTimer = GetParam() == 0 ? "stalled fast round" : "new leader";
    EXPECT_EQ(findings.recoveries, (std::set<std::string_view>{"collision", byTimer}));
}

INSTANTIATE_TEST_SUITE_P(TimerAt, ExhaustiveSearch, testing::Values(0, 1));

} // namespace
} // namespace sdnsim::consensus::genpaxos
