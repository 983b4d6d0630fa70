// Rules, groups and meters as plain values, and the messages that change them. Enumerations and
// flags have the numbers of OpenFlow 1.4.
#pragma once

#include "sdnsim/openflow/action.h"
#include "sdnsim/openflow/match.h"

namespace sdnsim::openflow {

/// Under this seed, a select group's hash is salted by its switch and its id alone.
constexpr uint64_t DEFAULT_HASH_SEED = 1;

constexpr TableId MAX_TABLE = 0xfe;
constexpr TableId ALL_TABLES = 0xff;
constexpr GroupId MAX_GROUP = 0xffffff00;
constexpr GroupId ALL_GROUPS = 0xfffffffc;
constexpr GroupId ANY_GROUP = 0xffffffff;
/// Meters count from 1.
constexpr MeterId MAX_METER = 0xffff0000;
constexpr MeterId ALL_METERS = 0xffffffff;

using BufferId = uint32_t;
constexpr BufferId NO_BUFFER = 0xffffffff;

constexpr uint16_t DEFAULT_PRIORITY = 0x8000;

// The flags of a rule.
constexpr uint16_t SEND_FLOW_REMOVED = 1U << 0U;
constexpr uint16_t CHECK_OVERLAP = 1U << 1U;
constexpr uint16_t RESET_COUNTS = 1U << 2U;
/// These two only permit a switch not to count. Ours counts all the same.
constexpr uint16_t NO_PACKET_COUNTS = 1U << 3U;
constexpr uint16_t NO_BYTE_COUNTS = 1U << 4U;

struct MaskedValue {
    uint64_t value = 0;
    uint64_t mask = 0;

    friend bool operator==(const MaskedValue&, const MaskedValue&) = default;
};

/// In the order in which they run. With none, the packet leaves the pipeline.
struct Instructions {
    std::optional<MeterId> meter;
    Actions apply;
    bool clearActions = false;
    Actions write;
    std::optional<MaskedValue> writeMetadata;
    std::optional<TableId> gotoTable;

    friend bool operator==(const Instructions&, const Instructions&) = default;
};

struct Rule {
    TableId table = 0;
    uint16_t priority = DEFAULT_PRIORITY;
    Match match;
    Instructions instructions;
    uint64_t cookie = 0;
    /// 0 is never.
    uint16_t idleTimeoutSeconds = 0;
    uint16_t hardTimeoutSeconds = 0;
    uint16_t flags = 0;
    /// Kept and reported. It has no effect, since a full table evicts nothing.
    uint16_t importance = 0;

    bool IsTableMiss() const { return priority == 0 && match.Fields().empty(); }

    friend bool operator==(const Rule&, const Rule&) = default;
};

/// Picks rules for a change, for statistics or for a monitor. By default, all of them.
struct RuleFilter {
    TableId table = ALL_TABLES;
    /// Rules whose own match lies within this one.
    Match match;
    MaskedValue cookie;
    /// Rules with an action that names this port, and this group.
    PortNumber outPort = PORT_ANY;
    GroupId outGroup = ANY_GROUP;

    bool Selects(const Rule& rule) const;
};

enum class FlowCommand : uint8_t { Add, Modify, ModifyStrict, Delete, DeleteStrict };

struct FlowMod {
    FlowCommand command = FlowCommand::Add;
    /// To modify or delete, its table, match and cookie pick the rules, and for a strict command
    /// its priority too. Only a delete may name ALL_TABLES.
    Rule rule;
    uint64_t cookieMask = 0;
    /// Only a delete heeds these two.
    PortNumber outPort = PORT_ANY;
    GroupId outGroup = ANY_GROUP;
    /// A packet to put through the pipeline after an add or modify.
    BufferId buffer = NO_BUFFER;

    bool Deletes() const {
        return command == FlowCommand::Delete || command == FlowCommand::DeleteStrict;
    }
    bool IsStrict() const {
        return command == FlowCommand::ModifyStrict || command == FlowCommand::DeleteStrict;
    }

    friend bool operator==(const FlowMod&, const FlowMod&) = default;
};

/// Of group mods, meter mods and monitor requests.
enum class Command : uint8_t { Add, Modify, Delete };

enum class GroupType : uint8_t { All, Select, Indirect, FastFailover };

struct Bucket {
    /// An action set: the order is that of Action, and of two outputs the last one counts.
    Actions actions;
    /// Only select groups heed it.
    uint16_t weight = 1;
    /// Select and fast-failover groups use a bucket while what it watches is live.
    PortNumber watchPort = PORT_ANY;
    GroupId watchGroup = ANY_GROUP;

    friend bool operator==(const Bucket&, const Bucket&) = default;
};

struct Group {
    GroupId id = 0;
    GroupType type = GroupType::All;
    std::vector<Bucket> buckets;

    friend bool operator==(const Group&, const Group&) = default;
};

struct GroupMod {
    Command command = Command::Add;
    /// A delete needs only the id, which may be ALL_GROUPS.
    Group group;

    friend bool operator==(const GroupMod&, const GroupMod&) = default;
};

enum class MeterUnit : uint8_t { Kilobits = 1, Packets = 2 };
enum class BandType : uint8_t { Drop = 1, DscpRemark = 2 };

/// A token bucket, and what happens to packets that exceed it.
struct Band {
    BandType type = BandType::Drop;
    /// In the meter's unit per second.
    uint32_t rate = 0;
    /// In the meter's unit. 0 stands for one second at `rate`.
    uint32_t burst = 0;
    /// For DscpRemark: what is added to the drop precedence.
    uint8_t precedenceLevel = 0;

    uint32_t EffectiveBurst() const { return burst == 0 ? rate : burst; }

    friend bool operator==(const Band&, const Band&) = default;
};

struct Meter {
    MeterId id = 0;
    MeterUnit unit = MeterUnit::Kilobits;
    std::vector<Band> bands;

    friend bool operator==(const Meter&, const Meter&) = default;
};

struct MeterMod {
    Command command = Command::Add;
    /// A delete needs only the id, which may be ALL_METERS.
    Meter meter;

    friend bool operator==(const MeterMod&, const MeterMod&) = default;
};

using TableMod = std::variant<FlowMod, GroupMod, MeterMod>;

/// What has passed a rule, group, bucket, meter, port or queue.
struct Counter {
    uint64_t packets = 0;
    Bytes bytes;

    void Count(Bytes length) {
        ++packets;
        bytes += length;
    }

    friend bool operator==(const Counter&, const Counter&) = default;
};

} // namespace sdnsim::openflow
