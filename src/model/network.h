// The network as plain values: switches, ports, hosts, flows and faults, with every default filled
// in and every name looked up. The simulator and the delay bounds both start from this.
#pragma once

#include "sdnsim/base/value.h"
#include "sdnsim/queueing/port-config.h"
#include "sdnsim/queueing/shaper.h"
#include "sdnsim/queueing/switch-config.h"
#include "sdnsim/topology/routing.h"
#include "sdnsim/topology/topology.h"
#include "sdnsim/traffic/source.h"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace sdnsim::model {

using topology::ArcIndex;
using topology::NodeIndex;
/// Into Network::ports. The first ports are the topology's arcs, so an ArcIndex is one too.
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
    /// In OpenFlow rules. Unless it is chosen, from 1: first the switch's links, then its hosts.
    uint32_t number = 0;
    LinkState link;
    std::shared_ptr<const queueing::PortConfig> queues;
    /// The host at the other end. Otherwise that is the port topology::Reverse() of this one.
    std::optional<HostIndex> host;
};

/// Its NIC is one FIFO queue for all its flows. Both directions of its link are like its port's.
struct Host {
    /// The scenario's name for it, or "call.src" or "call.dst" for a flow's own.
    std::string name;
    uint32_t address = 0;
    PortIndex port = 0;
    /// Whether the scenario lists it. Any other host serves one flow and that flow's reverse.
    bool isListed = false;
    uint8_t prefixLength = 8;
    /// Gets the frames for other subnets. Without one, every address is taken to be on the link.
    std::optional<uint32_t> gateway;
    /// Without it, EthernetAddress() makes one of the IP address.
    std::optional<uint64_t> mac;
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
    /// Its links, then its hosts. PortNumbered() finds one by its number.
    std::vector<PortIndex> ports;
    /// For its select groups, in place of the network's.
    std::optional<uint64_t> hashSeed;
    /// Without it, the switch's index plus 1.
    std::optional<uint64_t> datapathId;
};

/// A receiver, and the route to its switch from the sender's.
struct Destination {
    HostIndex host = 0;
    topology::Route route;
};

constexpr uint16_t FIRST_SOURCE_PORT = 49152;
constexpr uint16_t FIRST_DESTINATION_PORT = 5001;

struct Transfers;
struct DestinationRoutes;

/// The packets of one 5-tuple. A bulk transfer and a ping are two flows each, one each way.
struct Flow {
    std::string name;
    Position where;
    HostIndex sender = 0;
    HostIndex receiver = 0;
    /// Between the hosts' switches; empty if that is one switch.
    topology::Route route;
    /// Every port on the path has a queue of this name. Without one, see QueueAt().
    std::optional<std::string> queue;
    uint8_t dscp = 0;
    /// Null for acknowledgements that TCP makes.
    std::shared_ptr<const traffic::Source> source;
    /// For this flow alone, at the first switch, behind the sender's link.
    std::optional<queueing::ShaperConfig> shaper;
    Duration start{};
    /// At most the scenario's duration.
    Duration stop{};
    /// For the network delay.
    std::optional<Duration> deadline;
    /// Whether it only answers its `reverse`.
    bool isAck = false;
    /// Whether it carries control messages in band. No policy applies to it.
    bool isControl = false;
    /// The switches that every delivered packet must have passed, whatever the policies.
    std::vector<NodeIndex> waypoints;
    /// For the network delay together with the time in the host and the shaper.
    std::optional<Duration> totalDeadline;
    /// The largest share of its packets that may be lost.
    std::optional<double> maxLoss;
    uint16_t sourcePort = FIRST_SOURCE_PORT;
    uint16_t destinationPort = FIRST_DESTINATION_PORT;
    /// The flow between the same hosts that answers this one, or that this one answers.
    std::optional<FlowIndex> reverse;
    /// Only a multicast has these: the address that it is sent to, and its receivers after the
    /// first. All its routes together are a tree.
    std::optional<uint32_t> group;
    std::vector<Destination> furtherReceivers;
    /// Results are summed by this: the name of the item of `flows` that made it, unless that states
    /// a `class`. Its reverse has the same. Empty for control messages.
    std::string className;
    /// Whether the switches choose its route by hashing. `route` is then what they choose.
    bool isHashed = false;
    /// If set, it stands for all the TCP connections of a workload. Its hosts, route and source
    /// port are then only those that one of them might have.
    std::shared_ptr<const Transfers> transfers;
};

/// From `at` until `until`, sets what it states; of faults that overlap, the later one wins.
struct Fault {
    Duration at{};
    Duration until = NEVER;
    /// It strikes this switch, or else the links that leave by these ports.
    std::optional<NodeIndex> node;
    std::vector<ArcIndex> arcs;
    std::optional<bool> isUp;
    std::optional<Rate> rate;
    std::optional<Duration> delay;
    std::optional<Loss> loss;
};

struct Network {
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
    /// For the select groups of switches without a seed of their own.
    uint64_t hashSeed = 1;
    /// Set if any traffic may come to any port, so that nothing has a bound.
    std::optional<std::string> whyPathsAreUnknown;
    topology::Metric metric = topology::Metric::Delay;
    /// Null unless a flow is hashed, or is of transfers.
    std::shared_ptr<const DestinationRoutes> destinationRoutes;
};

/// The ports that a flow's route leaves by, the last of them to its receiver.
std::vector<PortIndex> PortsOnRoute(const Network& network, const Flow& flow);

/// Its receiver, and then any further ones.
std::vector<Destination> DestinationsOf(const Flow& flow);
bool IsReceiver(const Flow& flow, HostIndex host);
/// Its sender, or all the hosts that its transfers may start from.
std::span<const HostIndex> SendersOf(const Flow& flow);
/// When its hosts stop sending and receiving its TCP. Transfers that have started go on.
inline Duration SilentFrom(const Flow& flow) {
    return flow.transfers ? NEVER : flow.stop;
}
/// By host: the flows that it sends and that start.
std::vector<std::vector<FlowIndex>> FlowsBySender(const Network& network);

/// The switch must have a port of that number.
PortIndex PortNumbered(const Network& network, NodeIndex node, uint32_t number);

/// Into the `ports` of its switch. That is also its number in the switch's crossbar.
uint32_t PlaceInSwitch(const Network& network, PortIndex port);
/// By switch: the rate at which a crossbar there would move cells.
std::vector<Rate> FabricRates(const Network& network);

NodeIndex SwitchOf(const Network& network, HostIndex host);
NodeIndex FirstSwitch(const Network& network, const Flow& flow);

/// The index of the named queue at a port, if the port has it. With no name it is the queue called
/// "default", else the last.
std::optional<size_t> FindQueue(const std::optional<std::string>& name, const Port& port);
/// The same, or else an InputError.
size_t RequireQueue(const std::optional<std::string>& name, const Port& port,
                    const Position& where);
inline std::optional<size_t> QueueAt(const Flow& flow, const Port& port) {
    return FindQueue(flow.queue, port);
}

/// A flow's packets are TCP's, or ICMP's echo requests or replies, or else UDP.
bool IsTcp(const Flow& flow);
bool IsEcho(const Flow& flow);

/// Whether an IP stack sends it: ns-3's, or for TCP the light one. Such a flow always has a
/// reverse.
bool UsesIpStack(const Flow& flow);

/// The sizes of the flow's IP packets.
traffic::PacketSizes SizesOf(const Flow& flow);

/// Whether it has a deadline of either kind, or a limit on its loss.
bool HasObjectives(const Flow& flow);

/// The switch or host at the other end of a port.
const std::string& PeerName(const Network& network, PortIndex port);
/// The same, with " (2)" and so on after it for each but the first of parallel links.
std::string PeerLabel(const Network& network, PortIndex port);
/// The name of a crossbar's input, or of its part that waits for one output.
std::string InputName(const Network& network, PortIndex input,
                      std::optional<PortIndex> output = std::nullopt);

} // namespace sdnsim::model
