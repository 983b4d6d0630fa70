#include "sdnsim/openflow/group-table.h"

#include "sdnsim/base/bits.h"
#include "sdnsim/openflow/classifier.h"

#include <set>

namespace sdnsim::openflow {
namespace {

/// The groups that this one forwards to or watches.
std::vector<GroupId> SuccessorsOf(const Group& group) {
    std::vector<GroupId> successors;
    for (const Bucket& bucket : group.buckets) {
        if (bucket.watchGroup != ANY_GROUP) {
            successors.push_back(bucket.watchGroup);
        }
        for (const Action& action : bucket.actions) {
            if (const auto* to = std::get_if<ToGroup>(&action)) {
                successors.push_back(to->group);
            }
        }
    }
    return successors;
}

bool LeadsToItself(const GroupTable& table, const Group& group) {
    std::set<GroupId> seen;
    for (std::vector<GroupId> open = SuccessorsOf(group); !open.empty();) {
        const GroupId id = open.back();
        open.pop_back();
        if (id == group.id) {
            return true;
        }
        // Nothing in the table can lead to a group that is not in it yet.
        if (table.contains(group.id) && table.contains(id) && seen.insert(id).second) {
            const std::vector<GroupId> next = SuccessorsOf(table.at(id).group);
            open.insert(open.end(), next.begin(), next.end());
        }
    }
    return false;
}

} // namespace

Refusal CheckGroupsExist(const GroupTable& table, const Actions& actions) {
    const bool isMissing = std::ranges::any_of(actions, [&](const Action& action) {
        const auto* to = std::get_if<ToGroup>(&action);
        return to != nullptr && !table.contains(to->group);
    });
    return isMissing ? ErrorCode::BadOutGroup : Refusal();
}

Refusal CheckChains(const GroupTable& table, const Group& group) {
    if (LeadsToItself(table, group)) {
        return ErrorCode::GroupLoop;
    }
    for (const Bucket& bucket : group.buckets) {
        if (bucket.watchGroup != ANY_GROUP && !table.contains(bucket.watchGroup)) {
            return ErrorCode::BadWatch;
        }
        if (const Refusal refusal = CheckGroupsExist(table, bucket.actions)) {
            return refusal;
        }
    }
    return {};
}

bool IsChainedTo(const GroupTable& table, GroupId id) {
    return std::ranges::any_of(table, [&](const auto& idAndEntry) {
        return std::ranges::count(SuccessorsOf(idAndEntry.second.group), id) > 0;
    });
}

uint64_t FlowHash(const Header& header, uint64_t salt) {
    uint64_t hash = MixBits(salt);
    for (const Field field :
         {Field::EthSrc, Field::EthDst, Field::EthType, Field::IpProto, Field::IpSrc, Field::IpDst,
          Field::TcpSrc, Field::TcpDst, Field::UdpSrc, Field::UdpDst}) {
        if (header.Has(field)) {
            hash = MixBits(hash ^ header.Get(field));
        }
    }
    return hash;
}

} // namespace sdnsim::openflow
