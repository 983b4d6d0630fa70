// The shares of a crossbar's phases that its pairs reserve: the key `reservations` of a switch, or
// else what the flows' rates need.
#include "sdnsim/base/strings.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/queueing/frame-schedule.h"
#include "sdnsim/queueing/padding.h"
#include "sdnsim/scenario/policy-paths.h"
#include "sdnsim/scenario/sections.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::scenario {
namespace {

/// What a pair needs of the phases, which depends on how much its packets are padded.
struct Need {
    double withLargestPackets = 0;
    double withAnyPackets = 0;
};

/// By input and output.
using Shares = std::map<std::pair<model::PortIndex, model::PortIndex>, Need>;

bool UsesReservations(const model::Switch& device) {
    return HasCrossbar(device.fabric.architecture) &&
           queueing::FindMatcherKind(device.fabric.crossbar.matcher).usesReservations;
}

/// The most that it sends in the long run, if a shaper or an envelope limits that; otherwise the
/// mean rate of its source, or 0.
double DeclaredBps(const Scenario& scenario, const model::Flow& flow) {
    const std::vector<BucketSpec> envelope =
        flow.source ? flow.source->Envelope() : std::vector<BucketSpec>();
    const Rate mean = flow.source ? flow.source->MeanRateWhileSending().value_or(Rate()) : Rate();
    Rate rate = flow.shaper ? flow.shaper->sustained.rate : mean;
    if (!envelope.empty()) {
        // The slowest bucket of a trace that ends is far below its mean rate.
        const Rate own = std::max(mean, std::ranges::min(envelope, {}, &BucketSpec::rate).rate);
        rate = flow.shaper ? std::min(rate, own) : own;
    }
    return std::min(rate, scenario.ports[scenario.hosts[flow.sender].port].link.rate).bitsPerSecond;
}

/// By switch: what the flows need, with their tags and padding.
std::vector<Shares> FindNeeds(const Scenario& scenario) {
    std::vector<Shares> needs(scenario.switches.size());
    const std::vector<Rate> fabricRates = FabricRates(scenario);
    const std::vector<model::ForwardingGraph> graphs = TraceFlows(scenario);
    for (model::FlowIndex index = 0; index < graphs.size(); ++index) {
        const model::Flow& flow = scenario.flows[index];
        if (flow.start >= flow.stop) {
            continue;
        }
        const double rateBps = DeclaredBps(scenario, flow);
        for (const model::Hop& hop : graphs[index].hops) {
            const model::NodeIndex node = scenario.ports[hop.output].node;
            const auto shareFrom = [&](Bytes smallest) {
                return rateBps / fabricRates[node].bitsPerSecond *
                       queueing::MostWorkPerBit(
                           WireSize(smallest).Bits(), WireSize(SizesOf(flow).max).Bits(),
                           (hop.tags * VLAN_TAG).Bits(),
                           scenario.switches[node].fabric.crossbar.cell.Bits());
            };
            Need& need = needs[node][{hop.input, hop.output}];
            need.withLargestPackets += shareFrom(SizesOf(flow).max);
            need.withAnyPackets += shareFrom(SizesOf(flow).min);
        }
    }
    return needs;
}

/// By the name of its neighbour or host, or by its number.
model::PortIndex ReadEnd(const Value& item, std::string_view byName, std::string_view byNumber,
                         model::NodeIndex node, const ScenarioReader& reader) {
    const Value* name = item.Find(byName);
    if ((name == nullptr) == (item.Find(byNumber) == nullptr)) {
        item.Fail(fmt::format("give either {} (a neighbour or a host) or {} (a port's number)",
                              Quote(byName), Quote(byNumber)));
    }
    const std::vector<model::PortIndex> ports = SelectPorts(
        name != nullptr ? Value::Map({{"to", *name}}) : Value::Map({{"port", item.At(byNumber)}}),
        node, reader);
    if (ports.size() > 1) {
        item.At(byName).Fail(
            fmt::format("several links lead there; give the port's number as {}", Quote(byNumber)));
    }
    return ports.front();
}

Shares ReadShares(const Value& list, model::NodeIndex node, const ScenarioReader& reader) {
    Shares shares;
    for (const Value& item : list.AsList()) {
        item.AllowKeys({"from", "input", "to", "output", "share"});
        const model::PortIndex input = ReadEnd(item, "from", "input", node, reader);
        const model::PortIndex output = ReadEnd(item, "to", "output", node, reader);
        const double share = item.At("share").AsProbability();
        if (!shares.try_emplace({input, output}, Need{share, share}).second) {
            item.Fail("this input and output have a reservation already");
        }
    }
    return shares;
}

std::string DescribeOverbooking(const Scenario& scenario, model::NodeIndex node,
                                const queueing::Overbooking& excess, bool isStated) {
    const model::PortIndex port = scenario.switches[node].ports[excess.port];
    return fmt::format(
        "{} {:.{}g}% of the crossbar's phases at the {} {}; {}",
        isStated ? "these reservations take"
                 : "the flows' rates, with the padding of their last cells, need",
        100 * excess.share, excess.share < 1.0001 ? 12 : 5, excess.isInput ? "input" : "output",
        Quote(excess.isInput ? InputName(scenario, port) : scenario.ports[port].name),
        isStated ? "lower them" : "lower the rates, or raise 'speedup'");
}

/// A bound needs the share for any packets. At a port where those do not fit, pairs get the share
/// for their largest ones.
void Reserve(const Shares& shares, model::NodeIndex node, const Position& where, bool isStated,
             Scenario& scenario) {
    std::vector<queueing::Reservation>& reservations =
        scenario.switches[node].fabric.crossbar.reservations;
    for (const auto& [pair, need] : shares) {
        reservations.push_back({PlaceInSwitch(scenario, pair.first),
                                PlaceInSwitch(scenario, pair.second), need.withAnyPackets});
    }
    while (const std::optional<queueing::Overbooking> excess = FindOverbooking(reservations)) {
        bool hasLowered = false;
        auto reservation = reservations.begin();
        for (const auto& [pair, need] : shares) {
            if ((excess->isInput ? reservation->input : reservation->output) == excess->port) {
                hasLowered = hasLowered || reservation->share > need.withLargestPackets;
                reservation->share = need.withLargestPackets;
            }
            ++reservation;
        }
        if (!hasLowered) {
            throw InputError(where, DescribeOverbooking(scenario, node, *excess, isStated));
        }
    }
}

} // namespace

void ReserveCrossbars(ScenarioReader& reader) {
    Scenario& scenario = reader.scenario;
    std::vector<Shares> needs;
    for (model::NodeIndex node = 0; node < scenario.switches.size(); ++node) {
        const queueing::SwitchConfig& fabric = scenario.switches[node].fabric;
        const auto list = reader.reservationLists.find(node);
        const bool isStated = list != reader.reservationLists.end();
        // Stated ones are read whatever the matcher, so that one scenario serves a sweep over them.
        const Shares stated = isStated ? ReadShares(*list->second, node, reader) : Shares();
        if (!UsesReservations(scenario.switches[node])) {
            continue;
        }
        const Position& matcher = fabric.crossbar.matcherOptions.values.Where();
        if (fabric.architecture == queueing::Architecture::Iq) {
            throw InputError(matcher, fmt::format("the matcher {} needs virtual output queues, "
                                                  "which 'iq' lacks; use voq or cioq",
                                                  Quote(fabric.crossbar.matcher)));
        }
        if (!isStated && needs.empty()) {
            needs = FindNeeds(scenario);
        }
        Reserve(isStated ? stated : needs[node], node, isStated ? list->second->Where() : matcher,
                isStated, scenario);
    }
}

void DescribeReservations(const Scenario& scenario, model::NodeIndex node, Value& entry) {
    const model::Switch& device = scenario.switches[node];
    const auto describe = [&](const queueing::Reservation& pair) {
        return Value::Map({{"input", scenario.ports[device.ports[pair.input]].number},
                           {"output", scenario.ports[device.ports[pair.output]].number},
                           {"share", pair.share}});
    };
    if (UsesReservations(device)) {
        entry.Add("reservations", Value::ListOf(device.fabric.crossbar.reservations, describe));
    }
}

} // namespace sdnsim::scenario
