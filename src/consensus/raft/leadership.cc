#include "sdnsim/consensus/raft/leadership.h"

#include <algorithm>

namespace sdnsim::consensus::raft {

Leadership::Leadership(Site& site, Log& log, uint64_t term)
    : m_site(site), m_log(log), m_term(term), m_batcher(site) {
    const uint64_t last = log.Last().index;
    for (uint64_t index = log.Applied(); index < last;) {
        m_batcher.NoteOrdered(log.At(++index).requests);
    }
    for (NodeId node = 0; node < site.group.nodeCount; ++node) {
        if (node != site.group.self) {
            m_followers.push_back(
                {.node = node, .next = last + 1, .sent = last, .heardAt = site.now});
        }
    }
    if (term != FIRST_TERM) {
        m_opening = last + 1;
        log.Put(m_opening, {term});
    }
}

void Leadership::Handle(NodeId from, Forward forward) {
    const auto isDecided = [&](const Request& r) { return m_site.replica.IsDecided(r.id); };
    if (std::ranges::any_of(forward.requests, isDecided)) { // It has missed a Commit.
        m_site.Send(from, ToMessage({m_term, Commit{m_log.Applied()}}, IdsOf(forward.requests)));
    }
    Add(std::move(forward.requests));
}

void Leadership::Handle(NodeId from, const Appended& appended) {
    Progress& follower = Hear(from);
    if (appended.matched <= follower.matched || appended.matched > m_log.Last().index) {
        return;
    }
    follower.matched = appended.matched;
    follower.next = follower.matched + 1;
    follower.sent = std::max(follower.sent, follower.matched);
    follower.isProbing = false;
    follower.waitingSince = m_site.now;
}

void Leadership::Handle(NodeId from, const Mismatch& mismatch) {
    Progress& follower = Hear(from);
    // Any other answers an Append that has been superseded, or that was sent behind this one.
    if (mismatch.previous + 1 == follower.next && mismatch.previous > follower.matched) {
        const uint64_t guess = m_log.LastPossibleMatch(mismatch.hint);
        follower.next = std::clamp(guess + 1, follower.matched + 1, mismatch.previous);
        Probe(follower);
    }
}

void Leadership::Handle(NodeId from, const Alive& alive) {
    Hear(from);
    m_site.OnEcho(alive.echo);
}

Duration Leadership::Act() {
    while (m_batcher.DueAt() <= m_site.now) {
        m_log.Put(m_log.Last().index + 1, {m_term, m_batcher.Take()});
    }
    AdvanceCommit();
    const bool beats = m_site.TakeBeat(m_beatAt);
    Duration next = std::min(m_beatAt, m_batcher.DueAt());
    for (Progress& follower : m_followers) {
        next = std::min(next, Replicate(follower));
        if (beats) {
            const Heartbeat beat{follower.matched, m_log.Applied(), m_site.now, m_site.RoundTrip()};
            m_site.Send(follower.node, ToMessage({m_term, beat}));
        }
    }
    return next;
}

bool Leadership::HasQuorum() const {
    return 1 + std::ranges::count_if(m_followers, [&](const auto& f) { return IsInReach(f); }) >
           m_site.group.nodeCount / 2;
}

Leadership::Progress& Leadership::Hear(NodeId node) {
    Progress& follower = m_followers[node < m_site.group.self ? node : node - 1];
    follower.heardAt = m_site.now;
    return follower;
}

bool Leadership::IsInReach(const Progress& follower) const {
    return m_site.now - follower.heardAt <= m_site.Timeout();
}

void Leadership::AdvanceCommit() {
    std::vector<uint64_t> matched = {m_log.Last().index};
    std::ranges::transform(m_followers, std::back_inserter(matched), &Progress::matched);
    const auto ofMajority = matched.begin() + (m_site.group.nodeCount - 1) / 2;
    std::ranges::nth_element(matched, ofMajority);
    // An entry of an earlier term can still be overwritten, even on a majority (figure 8).
    if (m_log.TermAt(*ofMajority) != m_term) {
        return;
    }
    for (uint64_t index = m_log.Applied(); index < *ofMajority;) {
        m_batcher.Forget(m_log.At(++index).requests);
    }
    m_log.ApplyThrough(*ofMajority);
}

/// Says when it must look at this follower again. One that has fallen silent gets heartbeats only.
Duration Leadership::Replicate(Progress& follower) {
    const auto retryAt = [&] {
        const bool isOwed = follower.sent >= follower.next && IsInReach(follower);
        return isOwed ? follower.waitingSince + m_site.Retry() : NEVER;
    };
    if (m_site.now >= retryAt()) {
        Probe(follower);
    }
    if (follower.isProbing || !IsInReach(follower)) {
        return retryAt();
    }
    if (follower.sent < m_log.Last().index) {
        if (follower.sent < follower.next) {
            follower.waitingSince = m_site.now;
        }
        SendFrom(follower, follower.sent + 1);
    } else if (follower.told < m_log.Applied()) {
        m_site.Send(follower.node, ToMessage({m_term, Commit{m_log.Applied()}},
                                             m_log.IdsIn(follower.told, m_log.Applied())));
        follower.told = m_log.Applied();
    }
    return retryAt();
}

void Leadership::Probe(Progress& follower) {
    follower.isProbing = true;
    follower.waitingSince = m_site.now;
    SendFrom(follower, follower.next);
}

void Leadership::SendFrom(Progress& follower, uint64_t first) {
    follower.told = m_log.Applied();
    if (first <= m_log.Base().index) {
        follower.sent = m_log.Applied();
        follower.isProbing = true;
        m_site.Send(follower.node, ToMessage({m_term, m_log.TakeSnapshot()}));
        return;
    }
    follower.sent = m_log.Last().index;
    Append append{{*m_log.TermAt(first - 1), first - 1}, {}, m_log.Applied()};
    for (uint64_t index = first - 1; index < follower.sent;) {
        append.entries.push_back(m_log.At(++index));
    }
    m_site.Send(follower.node,
                ToMessage({m_term, std::move(append)}, m_log.IdsIn(first - 1, follower.sent)));
}

} // namespace sdnsim::consensus::raft
