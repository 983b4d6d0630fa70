#include "sdnsim/consensus/gen-paxos/elector.h"

#include <algorithm>

namespace sdnsim::consensus::genpaxos {
namespace {

/// Small, so that a long partition does not delay the election after it.
constexpr int MAX_BACKOFF = 4;
/// The first nodes campaign one after another, and all the rest together.
constexpr NodeId MAX_RANK = 8;

} // namespace

Elector::Elector(const Settings& settings) : m_repliedAt(settings.nodeCount, -NEVER) {
    SetRoundTrip(settings, {});
}

void Elector::Follow(const Step& step, std::optional<NodeId> leader) {
    m_leader = leader;
    m_leaderSeenAt = step.now;
    m_backoff = 1;
    m_supporters.clear();
    m_beatAt = NEVER;
    ScheduleCampaign(step);
}

void Elector::Lead(const Step& step) {
    Follow(step, step.settings.self);
    m_campaignAt = NEVER;
    m_beatAt = step.now;
}

void Elector::CampaignIfDue(Step& step, Mark reached) {
    if (step.now < m_campaignAt) {
        return;
    }
    step.output.events.push_back({Event::Kind::Election, m_leader ? "silent leader" : "no leader"});
    m_leader.reset();
    m_supporters = {step.settings.self};
    ScheduleCampaign(step);
    m_backoff = std::min(2 * m_backoff, MAX_BACKOFF);
    step.SendToOthers(Election{reached, step.now});
}

bool Elector::WouldSupport(const Step& step, NodeId candidate) const {
    return !m_leader || m_leader == candidate ||
           (m_leader != step.settings.self && step.now - m_leaderSeenAt >= step.Timeout() / 2);
}

void Elector::AddSupporter(NodeId supporter, Duration askedAt) {
    if (!m_supporters.empty() && askedAt >= m_leaderSeenAt) {
        m_supporters.insert(supporter);
    }
}

bool Elector::HasWon(const Step& step) const {
    return m_supporters.size() >= step.settings.quorums.Classic();
}

bool Elector::BeatIfDue(Step& step, Ballot ballot, Mark reached) {
    if (step.now < m_beatAt) {
        return false;
    }
    m_beatAt = step.now + step.settings.options.heartbeat;
    step.SendToOthers(Heartbeat{ballot, reached, step.now, m_roundTrip});
    SetRoundTrip(step.settings, Decayed(m_roundTrip));
    return true;
}

void Elector::OnEcho(const Step& step, NodeId from, Duration echo) {
    m_repliedAt[from] = step.now;
    SetRoundTrip(step.settings, std::max(m_roundTrip, step.now - echo));
}

void Elector::SetRoundTrip(const Settings& settings, Duration roundTrip) {
    m_roundTrip = EstimateRoundTrip(settings, roundTrip);
}

size_t Elector::CountReachable(const Step& step) const {
    const Duration oldest = step.now - step.Timeout();
    return 1 + static_cast<size_t>(
                   std::ranges::count_if(m_repliedAt, [&](Duration at) { return at >= oldest; }));
}

bool Elector::HasLostQuorum(const Step& step) const {
    return step.now - m_leaderSeenAt > step.Timeout() &&
           CountReachable(step) < step.settings.quorums.Classic();
}

void Elector::ScheduleCampaign(const Step& step) {
    const NodeId rank = std::min(step.settings.self, MAX_RANK);
    m_campaignAt = step.now + m_backoff * step.Timeout() + rank * step.Retry();
}

} // namespace sdnsim::consensus::genpaxos
