#include "sdnsim/consensus/succession.h"

#include "sdnsim/consensus/durable.h"
#include "sdnsim/consensus/timing.h"

#include <algorithm>

namespace sdnsim::consensus {
namespace {

/// Written at the first start too, so that no later one looks like it.
constexpr DurableCell<std::optional<Reign>> STORED_REIGN{'l'};
/// So that traffic stays linear in the size of the group while it has no leader.
constexpr NodeId POLLS_PER_HEARTBEAT = 8;

/// Long enough to poll every node, and to give up on its answer.
Duration PollingTime(const Succession::Settings& settings) {
    return settings.timeout + settings.nodeCount / POLLS_PER_HEARTBEAT * settings.heartbeat;
}

} // namespace

Succession::Succession(const Settings& settings)
    : m_settings(settings), m_detector(settings.nodeCount, settings.timeout),
      m_patience(PollingTime(settings)) {}

void Succession::Start(Duration now, const DurableState& durable, Output& output) {
    const std::optional<Reign> stored = STORED_REIGN.Load(durable, std::nullopt);
    m_reign = stored.value_or(Reign());
    m_life = static_cast<uint64_t>(now / m_settings.heartbeat);
    m_beatAt = now;
    Begin(now, !stored && IsNamed(), output);
}

void Succession::OnPulse(Duration now, NodeId from, const Pulse& pulse, uint64_t reached,
                         Output& output) {
    if (pulse.wantsAnswer) {
        Send(from, false, pulse.askedAt, reached, output);
    } else {
        m_roundTrip = std::max(m_roundTrip, now - pulse.askedAt);
    }
    m_roundTrip = std::max(m_roundTrip, pulse.roundTrip);
    if (pulse.reign != m_reign) { // One of the two lags, and the protocol will see to that.
        return;
    }
    // Only an answer, or word of one, shows that a link works both ways.
    if (IsNamed()) {
        if (pulse.hearsLeader) {
            m_detector.Hear(from, now, pulse.life);
        }
    } else if (!pulse.wantsAnswer && from == m_reign.leader) {
        m_detector.Hear(from, now, pulse.life);
        m_isBacked = pulse.isBacked;
        m_search.reset();
    } else if (!pulse.wantsAnswer && m_search) {
        m_search->opinions[from] = {now, pulse.hearsLeader, pulse.isBacked};
    }
}

void Succession::OnTimer(Duration now, uint64_t reached, Output& output) {
    if (now < m_beatAt) {
        return;
    }
    m_beatAt = now + m_settings.heartbeat;
    m_roundTrip = Decayed(m_roundTrip);
    if (IsNamed()) {
        CountBackers(now);
        if (!m_isBacked) { // The others may be in another reign, and nobody would say so.
            Poll(now, reached, output);
        }
        return;
    }
    if (!m_search && m_detector.Suspects(m_reign.leader, now)) {
        m_search = Search{now};
        m_nextPolled = 0;
        output.events.push_back({Event::Kind::Election, "silent leader"});
    }
    Send(m_reign.leader, true, now, reached, output);
    if (m_search) {
        Poll(now, reached, output);
        Weigh(now);
    }
}

void Succession::Apply(Duration now, const Claim& claim, uint64_t position, Output& output) {
    if (claim.ends == m_reign.generation) {
        Install(now, {claim.claimant, position + 1}, output);
    }
}

void Succession::Install(Duration now, const Reign& reign, Output& output) {
    if (reign.generation <= m_reign.generation || reign.leader >= m_settings.nodeCount) {
        return;
    }
    m_reign = reign;
    if (m_reigns && !IsNamed()) {
        output.events.push_back({Event::Kind::SteppedDown});
        m_patience = std::min(2 * m_patience, MAX_PATIENCE);
    }
    Begin(now, IsNamed(), output);
}

std::optional<Claim> Succession::Wanted() const {
    const bool claims = IsNamed() ? !m_reigns : m_search && m_search->claims;
    return claims ? std::optional(Claim{m_settings.self, m_reign.generation}) : std::nullopt;
}

std::optional<NodeId> Succession::Leader() const {
    return m_search ? std::nullopt : std::optional(m_reign.leader);
}

std::optional<uint64_t> Succession::Generation() const {
    return m_reigns ? std::optional(m_reign.generation) : std::nullopt;
}

void Succession::Begin(Duration now, bool isOwn, Output& output) {
    STORED_REIGN.Put(m_reign, output);
    m_reigns = isOwn;
    m_isBacked = true;
    m_search.reset();
    for (NodeId node = 0; node < m_settings.nodeCount; ++node) {
        m_detector.Watch(node, now);
    }
    if (isOwn) {
        output.events.push_back({Event::Kind::Leading});
    }
}

void Succession::Send(NodeId to, bool wantsAnswer, Duration askedAt, uint64_t reached,
                      Output& output) const {
    const Pulse pulse{wantsAnswer, m_life,     reached, m_reign, !m_search, !m_search && m_isBacked,
                      askedAt,     m_roundTrip};
    output.messages.push_back({.to = to,
                               .bytes = Encode(std::variant<Pulse>(pulse)),
                               .type = wantsAnswer ? "heartbeat" : "alive",
                               .isHeartbeat = true});
}

void Succession::CountBackers(Duration now) {
    NodeId backers = 0;
    for (NodeId node = 0; node < m_settings.nodeCount; ++node) {
        backers += node == m_settings.self || !m_detector.Suspects(node, now) ? 1 : 0;
    }
    m_isBacked = backers > m_settings.nodeCount / 2;
}

void Succession::Poll(Duration now, uint64_t reached, Output& output) {
    for (NodeId left = std::min(POLLS_PER_HEARTBEAT, m_settings.nodeCount); left > 0; --left) {
        const NodeId node = m_nextPolled;
        m_nextPolled = (node + 1) % m_settings.nodeCount;
        if (node != m_settings.self && node != m_reign.leader) {
            Send(node, true, now, reached, output);
        }
    }
}

void Succession::Weigh(Duration now) {
    Search& search = *m_search;
    std::erase_if(search.opinions,
                  [&](const auto& row) { return now - row.second.at > PollingTime(m_settings); });
    NodeId supporters = 1;
    NodeId rivalsAhead = 0;
    bool isLeaderHeard = false;
    for (const auto& [node, opinion] : search.opinions) {
        supporters += opinion.isBacked ? 0 : 1;
        rivalsAhead += node < m_settings.self ? 1 : 0;
        isLeaderHeard = isLeaderHeard || opinion.hearsLeader;
    }
    const bool goesAlone =
        !m_settings.needsMajority && !isLeaderHeard && now - search.since >= m_patience;
    if (supporters > m_settings.nodeCount / 2 || goesAlone) {
        search.wonAt = search.wonAt.value_or(now);
    } else {
        search.wonAt.reset();
    }
    // Rivals miss the leader up to a heartbeat apart, and weigh their polls once a heartbeat.
    const Duration turn = m_settings.turn + 2 * m_settings.heartbeat;
    search.claims = search.wonAt && (now - *search.wonAt) / turn >= rivalsAhead;
}

} // namespace sdnsim::consensus
