// A scenario as plain values, resolved: every default is filled in, every name looked up and every
// flow routed. The simulator and the delay bounds both start from this.
#pragma once

#include "sdnsim/base/value.h"
#include "sdnsim/queueing/port-config.h"
#include "sdnsim/queueing/shaper.h"
#include "sdnsim/queueing/switch-config.h"
#include "sdnsim/scenario/control.h"
#include "sdnsim/scenario/external.h"
#include "sdnsim/topology/routing.h"
#include "sdnsim/topology/topology.h"
#include "sdnsim/traffic/source.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace sdnsim::scenario {

constexpr int64_t FORMAT_VERSION = 1;
constexpr size_t MAX_FLOWS = 200'000;
/// The switches on the paths of all flows, and again of all policies: each needs a rule.
constexpr size_t MAX_HOPS = 5'000'000;

using topology::ArcIndex;
using topology::NodeIndex;
/// Into Scenario::ports. The first ports are the topology's arcs, so an ArcIndex is one too.
using PortIndex = size_t;
using HostIndex = size_t;
using FlowIndex = size_t;

/// Packets are lost in runs of `burst` on average (Gilbert's model); without it, independently.
struct Loss {
    double probability = 0;
    std::optional<double> burst;

    friend bool operator==(const Loss&, const Loss&) = default;
};

/// One direction of a link.
struct LinkState {
    Rate rate;
    Duration delay{};
    Loss loss;
    bool isUp = true;

    friend bool operator==(const LinkState&, const LinkState&) = default;
};

/// A switch's port, with the link that leaves by it as it is before any fault.
struct Port {
    /// "Denver->Seattle", or "Seattle->call.dst" towards a host.
    std::string name;
    NodeIndex node = 0;
    /// In OpenFlow rules. From 1: first the switch's links, then its hosts.
    uint32_t number = 0;
    LinkState link;
    std::shared_ptr<const queueing::PortConfig> queues;
    /// The host at the other end. Otherwise that is the port topology::Reverse() of this one.
    std::optional<HostIndex> host;
};

/// Both directions of its link are like those of its port.
struct Host {
    /// "call.src" or "call.dst"
    std::string name;
    uint32_t address = 0;
    PortIndex port = 0;
};

/// Rules, groups and meters in ovs-ofctl syntax, and where the text starts.
struct RuleText {
    std::string text;
    Position where;
};

/// Rules that reach a switch during the run.
struct RuleChange {
    Duration at{};
    std::vector<RuleText> rules;
};

struct Switch {
    queueing::SwitchConfig fabric;
    /// From a packet's last bit, or its release by a shaper, to its place in a queue.
    Duration lookup{};
    /// Each change to a table takes a time drawn uniformly from this range.
    Duration minInstall{};
    Duration maxInstall{};
    /// The most rules in each table.
    std::optional<int64_t> tableCapacity;
    /// Whether the flows' routes are compiled to rules here.
    bool hasRoutes = true;
    /// In place before the first packet, beside the routes.
    std::vector<RuleText> rules;
    /// In order of time.
    std::vector<RuleChange> changes;
    /// What its ports have unless they are given their own.
    std::shared_ptr<const queueing::PortConfig> queues;
    /// In order of their numbers.
    std::vector<PortIndex> ports;
    /// For its select groups, in place of the scenario's seed.
    std::optional<uint64_t> hashSeed;
};

/// Packets from one host to another. A bulk transfer is two flows: its data, and right after it
/// its acknowledgements, between the same hosts.
struct Flow {
    std::string name;
    Position where;
    HostIndex sender = 0;
    HostIndex receiver = 0;
    /// Between the hosts' switches; empty if that is one switch.
    topology::Route route;
    /// Every port on the way has a queue of this name. Without one, see QueueAt().
    std::optional<std::string> queue;
    uint8_t dscp = 0;
    /// Null for acknowledgements that TCP makes.
    std::shared_ptr<const traffic::Source> source;
    /// At the first switch, behind the sender's link.
    std::optional<queueing::ShaperConfig> shaper;
    Duration start{};
    /// At most the scenario's duration.
    Duration stop{};
    /// For the network delay.
    std::optional<Duration> deadline;
    /// Whether this is the way back of the flow before it.
    bool isAck = false;
    /// Whether it carries control messages in band. No policy applies to it.
    bool isControl = false;
    /// The switches that every delivered packet must have passed, whatever the policies.
    std::vector<NodeIndex> waypoints;
    /// For the network delay together with the time in the host and the shaper.
    std::optional<Duration> totalDeadline;
    /// The largest share of its packets that may be lost.
    std::optional<double> maxLoss;
};

/// From `at` until `until`, sets what it states; of faults that overlap, the later one wins.
struct Fault {
    Duration at{};
    Duration until = NEVER;
    /// It strikes this switch, or else these arcs.
    std::optional<NodeIndex> node;
    std::vector<ArcIndex> arcs;
    std::optional<bool> isUp;
    std::optional<Rate> rate;
    std::optional<Duration> delay;
    std::optional<Loss> loss;
};

enum class Multiplexing { Blind, Fifo };

struct BoundSettings {
    /// Names, which the analysis checks. Empty for all that the size of the problem allows.
    std::vector<Value> methods;
    /// Fifo uses what is known of the schedulers; Blind assumes nothing of the order of service.
    Multiplexing multiplexing = Multiplexing::Fifo;
    bool lineShaping = true;
};

struct TraceSettings {
    bool packets = false;
    bool pcap = false;
};

struct Verification;

struct Scenario {
    uint64_t seed = 1;
    /// Sources stop here.
    Duration duration = std::chrono::seconds(10);
    /// The longest that packets in flight are then waited for.
    Duration drain = std::chrono::seconds(60);
    topology::Topology topology;
    Rate accessRate;
    topology::Routing routing = topology::Routing::Shortest;
    /// One for each node.
    std::vector<Switch> switches;
    std::vector<Port> ports;
    std::vector<Host> hosts;
    std::vector<Flow> flows;
    /// In order of time.
    std::vector<Fault> faults;
    /// Without it routes are static.
    std::optional<Control> control;
    /// In place of `control`.
    std::optional<External> external;
    /// Null without a section `verify`.
    std::shared_ptr<const Verification> verification;
    BoundSettings bounds;
    TraceSettings trace;
    /// What was assumed or left out on the way to these values, and cannot be told from them. A
    /// written scenario keeps these, so that every run of it warns of them.
    std::vector<std::string> assumptions;
    /// What looks unintended about the values themselves. Neither list has positions, since
    /// results do not depend on where a file is.
    std::vector<std::string> oddities;
};

/// The ports that a flow's route leaves by, the last of them to its receiver.
std::vector<PortIndex> PortsOnRoute(const Scenario& scenario, const Flow& flow);

NodeIndex FirstSwitch(const Scenario& scenario, const Flow& flow);
/// `from`, and each switch that the route then reaches.
policy::Path SwitchesAlong(const Scenario& scenario, NodeIndex from, const topology::Route& route);

/// The index of the named queue at a port, if the port has it. With no name it is the queue called
/// "default", else the last.
std::optional<size_t> FindQueue(const std::optional<std::string>& name, const Port& port);
/// The same, or else an InputError.
size_t RequireQueue(const std::optional<std::string>& name, const Port& port,
                    const Position& where);
inline std::optional<size_t> QueueAt(const Flow& flow, const Port& port) {
    return FindQueue(flow.queue, port);
}

/// Whether the flow's packets are TCP's; otherwise they are UDP.
bool IsTcp(const Flow& flow);

/// Whether its hosts have ns-3's IP stack. Such a flow always has a way back.
bool UsesIpStack(const Flow& flow);

/// The sizes of the flow's IP packets.
traffic::PacketSizes SizesOf(const Flow& flow);

/// Whether it has a deadline of either kind, or a limit on its loss.
bool HasObjectives(const Flow& flow);

/// The switch or host at the other end of a port.
const std::string& PeerName(const Scenario& scenario, PortIndex port);

/// For a command that cannot work with an external controller, because of `why`: an InputError.
void RefuseExternal(const Scenario& scenario, std::string_view why);

} // namespace sdnsim::scenario
