// The frame of a node whose leader orders commands in a log, as in Raft and PBFT. It plays the
// papers' client: it submits the node's own commands until they are decided. A subclass orders
// them.
#pragma once

#include "sdnsim/consensus/leader-log/site.h"

namespace sdnsim::consensus::leaderlog {

class LogNode : public Node {
  public:
    LogNode(Membership membership, const Timing& options)
        : m_site(std::move(membership), options) {}
    /// Its parts refer to each other.
    LogNode(const LogNode&) = delete;
    LogNode& operator=(const LogNode&) = delete;

    Output Start(Duration now, const DurableState& durable) final;
    Proposal Propose(Duration now, Command command) final;
    Output Receive(Duration now, NodeId from, std::string_view bytes) final;
    Output OnTimer(Duration now) final;

    const LiveSet& Live() const final { return m_site.replica.Live(); }
    bool IsDecided(CommandId id) const final { return m_site.replica.IsDecided(id); }

  protected:
    virtual void Restore(const DurableState& durable) = 0;
    /// `from` is another node of the group.
    virtual void OnBytes(NodeId from, std::string_view bytes) = 0;
    /// Gets some of this node's commands on their way to the leader, if there is one.
    virtual void Submit(Batch requests, bool isRepeat) = 0;
    /// Called after every input. Does what is due, and says when more will be.
    virtual Duration Act() = 0;

    /// Makes all open commands due, as a new leader may not know them.
    void SubmitAfresh();

    Site m_site;

  private:
    struct Submission {
        uint64_t sequence = 0;
        std::optional<Duration> firstAt;
    };

    void SubmitDue();
    Duration NextSubmission();
    Output Finish();

    /// By the time at which they are due. Some may be decided by now.
    std::multimap<Duration, Submission> m_submissions;
    /// The generation that the caller was last told.
    std::optional<uint64_t> m_announced;
};

/// The options of a protocol whose nodes are LogNodes.
constexpr auto LOG_KEYS =
    std::to_array<std::string_view>({"batch", "heartbeat", "timeout", "retry", "log"});

} // namespace sdnsim::consensus::leaderlog
