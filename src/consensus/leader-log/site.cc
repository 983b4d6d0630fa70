#include "sdnsim/consensus/leader-log/site.h"

#include <algorithm>
#include <utility>

namespace sdnsim::consensus::leaderlog {

Site::Site(Membership membership, const Timing& given)
    : group(std::move(membership)), options(given), replica(group.self) {
    CheckMembership(group);
    SetRoundTrip({});
}

void Site::Send(NodeId to, Message message) {
    output.messages.emplace_back(std::move(message)).to = to;
}

void Site::SendToOthers(const Message& message) {
    for (NodeId node = 0; node < group.nodeCount; ++node) {
        if (node != group.self) {
            Send(node, message);
        }
    }
}

void Site::Execute(const Batch& batch) {
    for (const Request& request : batch) {
        replica.Commit(request, group.conflicts, output);
    }
}

void Site::OnEcho(Duration echo) {
    m_measured = std::max(m_measured, now - echo);
    SetRoundTrip(std::max(m_roundTrip, m_measured));
}

bool Site::TakeBeat(Duration& beatAt) {
    if (now < beatAt) {
        return false;
    }
    beatAt = now + options.heartbeat;
    SetRoundTrip(std::max(Decayed(m_roundTrip), std::exchange(m_measured, {})));
    return true;
}

} // namespace sdnsim::consensus::leaderlog
