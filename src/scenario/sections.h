// The readers and writers of a scenario's sections, for reader.cc to put together.
#pragma once

#include "sdnsim/base/keys.h"
#include "sdnsim/base/source-text.h"
#include "sdnsim/scenario/quota.h"
#include "sdnsim/scenario/scenario.h"
#include "sdnsim/topology/file.h"
#include "sdnsim/topology/node-names.h"

#include <functional>
#include <map>
#include <span>
#include <unordered_map>

namespace sdnsim::scenario {

constexpr size_t MAX_PORT_CHANGES = 2'000'000;

/// The scenario read so far, and what is needed to go on.
struct ScenarioReader {
    Scenario& scenario;
    std::vector<std::string>& warnings;
    std::filesystem::path folder;
    topology::NodeFinder nodes;
    topology::Router router;
    traffic::TraceCache traces;
    /// Of the item of `flows` in hand, unless its source names one.
    traffic::TcpStack tcpStack = traffic::TcpStack::Ns3;
    size_t generatedPolicies = 0;
    /// May be more than there are, under a protocol that has only one.
    size_t statedControllers = 0;
    Quota flowHops{"hops of flows", MAX_HOPS};
    Quota policyHops{"hops of policies", MAX_HOPS};
    Quota ruleLines{"lines of rules on all switches", MAX_HOPS};
    Quota ruleBytes{"bytes of rules on all switches", MAX_INPUT_FILE_BYTES};
    Quota portChanges{"changes to ports, by overrides and faults", MAX_PORT_CHANGES};
    /// Filled when the first policy names one.
    std::unordered_map<std::string_view, model::FlowIndex> flowsByName;
    /// The listed hosts, by their names in NFC.
    std::map<std::string, model::HostIndex> hostsByName;
    /// Each with the value that states its number.
    std::map<model::PortIndex, Value> numberedPorts;
    /// By switch: its key `reservations`.
    std::map<model::NodeIndex, const Value*> reservationLists;
    /// For FinishControl, if there are controllers of sdnsim's own.
    const Value* controlSection = nullptr;
    /// The key `routing`, if it is there.
    const Value* routingSection = nullptr;
    /// The first and last switches of the traffic whose paths are left to routing.
    std::vector<std::pair<model::NodeIndex, model::NodeIndex>> routedEnds;
    std::vector<std::string_view> switchNames = NamesOf(scenario.topology.nodes);
    /// For matrices.
    topology::SearchPath search;

    /// Each adds to `warnings`, and to the scenario's list of its name.
    void WarnOfAssumption(const Position& where, std::string_view text) const;
    void WarnOfOddity(const Position& where, std::string_view text) const;
};

/// The keys of a map that is read and written with the rest of the scenario at hand.
template <typename Target>
using SectionKeys = Keys<Target, const ScenarioReader, Scenario>;

/// A key's value, unless that is absent or left empty.
inline const Value& SectionOr(const Value& map, std::string_view key, const Value& otherwise) {
    const Value* section = map.Find(key);
    return section != nullptr && !section->IsNull() ? *section : otherwise;
}

/// Sets `target` to `read(value)` if the map has the key, and says whether it does.
template <typename Read, typename T>
bool ReadIfGiven(const Value& map, std::string_view key, Read read, T& target) {
    const Value* value = map.Find(key);
    if (value != nullptr) {
        target = std::invoke(read, *value);
    }
    return value != nullptr;
}

inline void AddEntries(const Value& from, Value& to) {
    for (const Value::Entry& entry : from.AsMap()) {
        to.Add(entry.key, entry.value);
    }
}

/// Adds the key unless the value is missing.
template <typename T>
void AddIfGiven(Value& map, std::string_view key, const std::optional<T>& value) {
    if (value) {
        map.Add(key, *value);
    }
}

/// Makes the switches, and a port for each arc.
void AddLinkPorts(Scenario& scenario);

/// With its port. `where` is blamed if the switch has no room for that.
model::HostIndex AddHost(model::Host host, model::NodeIndex node, const model::LinkState& link,
                         const Position& where, Scenario& scenario);
/// Gives the `numberedPorts` their numbers, and the others of their switches the lowest ones left.
void NumberPorts(ScenarioReader& reader);
/// The ports of a switch that a map means by its key `to` or `port`.
std::vector<model::PortIndex> SelectPorts(const Value& settings, model::NodeIndex node,
                                          const ScenarioReader& reader);

void ReadRouting(const Value& section, Scenario& scenario);
Value DescribeRouting(const Scenario& scenario);
/// Comes after the switches, whose seeds decide the routes that are hashed.
void FinishRouting(ScenarioReader& reader);

/// The places in `names` of those that a pattern with *, ? or [...] matches. Nothing if the text is
/// no pattern, and an InputError if none matches.
std::optional<std::vector<size_t>>
MatchPattern(const Value& pattern, std::span<const std::string_view> names, std::string_view what);
/// One switch, a pattern or a list of those, in the topology's order.
std::vector<model::NodeIndex> ReadSwitchSet(const Value& at, const ScenarioReader& reader);

void ReadHosts(const Value& section, ScenarioReader& reader);
/// The listed host of that name, if there is one.
std::optional<model::HostIndex> FindHost(const Value& name, const ScenarioReader& reader);
Value DescribeHosts(const Scenario& scenario);

/// Where one flow runs. It gets a host of its own at an end that has none.
struct FlowPath {
    model::NodeIndex from = 0;
    model::NodeIndex to = 0;
    topology::Route route;
    std::optional<model::HostIndex> sender;
    std::optional<model::HostIndex> receiver;
    /// To a multicast's other receivers.
    std::vector<FlowPath> further;
    /// Whether the item lists the switches, so that routing has no say.
    bool isStated = false;
    /// The route of the reverse flow, if the item lists that.
    std::optional<topology::Route> back;
};

/// One for each flow that an item of `flows` stands for.
std::vector<FlowPath> ReadFlowPaths(const Value& entry, const std::string& name,
                                    ScenarioReader& reader);
void DescribeFlowPath(const Scenario& scenario, const model::Flow& flow, Value& entry);
/// Adds the keys that say where the flow's reverse runs, unless that is implied.
void DescribeAckPath(const Scenario& scenario, const model::Flow& flow, Value& ack);
void CheckFlowCount(size_t count, const Value& entry);

/// Adds the flow, its reverse if it has one, and its own hosts, which have no addresses yet.
void AddFlowAndHosts(model::Flow flow, std::optional<model::Flow> ack, FlowPath path,
                     Rate accessRate, Scenario& scenario);
/// Refuses a shaper that the flow's largest packet would never pass.
void CheckBursts(const model::Flow& flow, const Position& where);

/// An item with a `matrix`, as one item for each demand.
std::vector<Value> ExpandMatrix(const Value& entry, const std::string& name,
                                ScenarioReader& reader);

/// Completes the flow of an item with `transfers`, and returns the path of one of them.
FlowPath ReadTransfers(const Value& entry, model::Flow& flow, ScenarioReader& reader);
void DescribeTransfers(const Scenario& scenario, const model::Flow& flow, Value& entry);
/// Refuses loads that a host's link cannot carry, and too many transfers.
void CheckTransferLoads(const Scenario& scenario);

void ReadFlows(const Value& section, ScenarioReader& reader);
/// Refuses a flow whose queue is missing at a port on its route, and warns of the first
/// queue that is too small for a packet.
void CheckQueues(ScenarioReader& reader);
Value DescribeFlows(const Scenario& scenario, const traffic::FileKeeper& keep);

void ReadSwitches(const Value& section, ScenarioReader& reader);
Value DescribeSwitches(const Scenario& scenario);

/// Gives reservations to the crossbars whose matchers use them: those stated, or else what the
/// flows' rates need. Comes after the requests, whose policies may move flows.
void ReserveCrossbars(ScenarioReader& reader);
/// Adds the key `reservations` if the switch uses them.
void DescribeReservations(const Scenario& scenario, model::NodeIndex node, Value& entry);

void ReadFaults(const Value& section, ScenarioReader& reader);
Value DescribeFaults(const Scenario& scenario);
/// One item of the section, whose times are read already.
void ReadControllerFault(const Value& entry, Duration at, Duration until, ScenarioReader& reader);
void DescribeControllerFaults(const Control& control, Value& list);

/// Comes before the switches, since control in band adds hosts.
void ReadControl(const Value& section, ScenarioReader& reader);
/// Comes after them, to tell the controllers of ports and queues.
void FinishControl(const Value& section, Scenario& scenario);
Value DescribeControl(const Scenario& scenario);
Keys<Channel> OutOfBandKeys();
Channel ReadChannel(const Value& settings);
Value DescribeChannel(const Channel& settings);
/// Whether the control section is for these two in place of those above.
bool IsExternal(const Value& control);
void ReadExternal(const Value& section, ScenarioReader& reader);
Value DescribeExternal(const Scenario& scenario);
/// The map of that name in the control section, or null if mastership is off.
Value MastershipSection(const Value& control);
Mastership ReadMastership(const Value& section, const Placement& placement, const Control& control,
                          const ScenarioReader& reader);
Value DescribeMastership(const Scenario& scenario);
/// Once in a scenario.
void WarnOfLoneController(const Value& where, const ScenarioReader& reader);
/// Above zero, such as "100/s".
double ReadPerSecond(const Value& value);
/// The time for one, from such a rate, and back. No time is null.
Duration ReadServiceTime(const Value& rate);
Value DescribeServiceTime(Duration time);
/// One switch or a list of them, which is written as their ids.
std::vector<model::NodeIndex> ReadNodes(const Value& names, const ScenarioReader& reader);
Value DescribeNodes(const std::vector<model::NodeIndex>& nodes, const Scenario& scenario);
/// One of those stated.
ControllerId ReadControllerId(const Value& value, const ScenarioReader& reader);

void ReadRequests(const Value& section, ScenarioReader& reader);
std::vector<TimedRequest> GenerateRequests(const Value& settings, ScenarioReader& reader);
Value DescribeRequests(const Scenario& scenario);

/// Comes last, since it needs the switches' tables.
void ReadVerify(const Value& written, ScenarioReader& reader);
Value DescribeVerify(const Verification& verification, const traffic::FileKeeper& keep);

} // namespace sdnsim::scenario
