// A started cluster that remembers what happened, for tests that read as short scripts.
#pragma once

#include "consensus/cluster.h"

#include <algorithm>
#include <string>

namespace sdnsim::consensus {

class Script : public Cluster {
  public:
    struct Answer {
        Decision decision;
        Duration at{};
    };

    /// The delay hint is the links' default delay, unless one is given.
    Script(const ProtocolKind& kind, NodeId nodeCount, std::string_view options = "{}",
           Duration delayHint = Links().delay)
        : Cluster(ProtocolOf(kind, options), nodeCount, delayHint) {
        onOutput = [this](NodeId node, const Output& output) { Remember(node, output); };
        StartAll();
    }
    explicit Script(NodeId nodeCount, std::string_view options = "{}",
                    std::string_view protocol = "gen-paxos", Duration delayHint = Links().delay)
        : Script(KindOf(protocol), nodeCount, options, delayHint) {}
    Script(const Script&) = delete;
    Script& operator=(const Script&) = delete;

    CommandId Add(NodeId node, std::string key, std::string body) {
        return Propose(node, Command::Add(std::move(key), std::move(body)));
    }
    CommandId Remove(NodeId node, std::string key) {
        return Propose(node, Command::Remove(std::move(key)));
    }
    void Isolate(NodeId node) {
        drops = [node](NodeId from, const Message& m) { return from == node || m.to == node; };
    }
    /// Loses all messages between the nodes below `border` and the rest.
    void Split(NodeId border) {
        drops = [border](NodeId from, const Message& m) {
            return (from < border) != (m.to < border);
        };
    }
    /// Says whether so many commands have been answered within the limit.
    bool AwaitAnswers(size_t count, Duration limit) {
        for (const Duration end = Now() + limit; answers.size() < count && Now() < end;) {
            RunFor(std::chrono::milliseconds(1));
        }
        return answers.size() >= count;
    }

    /// "open", "accepted" or "rejected against KEY".
    std::string Outcome(CommandId id) const {
        if (!answers.contains(id)) {
            return "open";
        }
        const auto& rival = answers.at(id).decision.rival;
        return rival ? "rejected against " + *rival : "accepted";
    }
    /// Proposes an add that conflicts with nothing, and returns how long its answer takes.
    Duration Latency(NodeId node) {
        const Duration start = Now();
        const CommandId id = Add(node, "at " + std::to_string(start.count()), "");
        RunFor(std::chrono::seconds(1));
        return answers.contains(id) ? answers.at(id).at - start : NEVER;
    }
    /// The live keys, joined.
    std::string KeysAt(NodeId node) const {
        std::string keys;
        for (const auto& [key, entry] : At(node).Live()) {
            keys += key;
        }
        return keys;
    }
    int64_t Count(Event::Kind kind) const { return std::ranges::count(events, kind, &Event::kind); }
    int64_t Count(std::string_view type) const {
        return std::ranges::count(messages, type, &Message::type);
    }
    int64_t Recoveries(std::string_view reason) const {
        return std::ranges::count(events, reason, &Event::reason);
    }

    std::map<CommandId, Answer> answers;
    std::vector<Event> events;
    /// All that were sent, heartbeats aside.
    std::vector<Message> messages;
    std::map<NodeId, std::vector<CommandId>> learned;

  private:
    void Remember(NodeId node, const Output& output) {
        for (const Decision& answer : output.answers) {
            answers[answer.id] = {answer, Now()};
        }
        for (const Decision& decision : output.learned) {
            learned[node].push_back(decision.id);
        }
        events.insert(events.end(), output.events.begin(), output.events.end());
        std::ranges::copy_if(output.messages, std::back_inserter(messages),
                             [](const Message& message) { return !message.isHeartbeat; });
    }
};

} // namespace sdnsim::consensus
