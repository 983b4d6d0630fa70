// Reading the settings of a placement.
#include "sdnsim/placement/sites.h"
#include "sdnsim/study/place.h"
#include "sdnsim/topology/node-names.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::study {
namespace {

constexpr double MIN_EFFORT_FACTOR = 0.001;
constexpr double MAX_EFFORT_FACTOR = 1000;

topology::Graph ChosenPart(topology::Graph graph, const Value& settings) {
    if (IsOn(settings, "located_only")) {
        graph = LocatedPart(graph);
        if (graph.nodes.empty()) {
            settings.At("located_only").Fail("no switch has coordinates, so this leaves none");
        }
    }
    return IsOn(settings, "largest_component") ? LargestComponent(graph) : graph;
}

void ReadGivenPlacement(const Value& at, const Value& settings, PlaceTask& task) {
    const topology::NodeFinder finder(task.network.topology);
    placement::Request& request = task.request;
    for (const Value& reference : at.AsList()) {
        const topology::NodeIndex node = finder.Find(reference);
        if (std::ranges::count(request.at, node) > 0) {
            reference.Fail(fmt::format("{} is listed twice", Quote(reference.AsText())));
        }
        request.at.push_back(node);
    }
    request.count = request.at.size();
    request.where = at.Where();
    if (request.at.empty()) {
        at.Fail("list the controllers' switches");
    }
    if (const Value* count = settings.Find("controllers");
        count != nullptr && std::cmp_not_equal(count->AsInteger(), request.count)) {
        count->Fail(fmt::format("this is not the number of switches listed, {}", request.count));
    }
    if (IsOn(settings, "biconnected")) {
        settings.At("biconnected").Fail("this narrows a search, but the controllers are given");
    }
}

void ReadPlacementSearch(const Value& settings, PlaceTask& task) {
    const Value* count = settings.Find("controllers");
    if (count == nullptr) {
        settings.Fail("say how many controllers to place (controllers), or where they are (at)");
    }
    placement::Request& request = task.request;
    request.count = count->AsInteger(1, placement::MAX_CONTROLLERS);
    request.where = count->Where();
    if (const size_t switches = task.network.topology.nodes.size(); request.count > switches) {
        count->Fail(fmt::format("that is more controllers than switches, {}", switches));
    }
    if (IsOn(settings, "biconnected")) {
        request.sites = placement::BiconnectedSwitches(task.network.topology);
        if (request.count > request.sites.size()) {
            settings.At("biconnected")
                .Fail(fmt::format("only {} switches lie in biconnected components, fewer than the "
                                  "controllers",
                                  request.sites.size()));
        }
    }
}

void ReadPlacementLimits(const Value& settings, placement::Request& request) {
    if (const Value* capacity = settings.Find("capacity")) {
        request.capacity = capacity->AsInteger(1, topology::MAX_NODES);
    }
    if (const Value* failures = settings.Find("failures")) {
        request.failures = failures->AsInteger(0, placement::MAX_CONTROLLERS);
        if (!request.capacity) {
            failures->Fail("this sets how much capacity is kept spare, so it needs a capacity");
        }
    }
    const Value* factor = settings.Find("effort");
    request.effort =
        placement::THOROUGH_EFFORT *
        (factor != nullptr ? factor->AsNumber(MIN_EFFORT_FACTOR, MAX_EFFORT_FACTOR) : 1);
}

} // namespace

PlaceTask ReadPlaceTask(const topology::Graph& graph, const Value& settings) {
    settings.AllowKeys({"controllers", "at", "objective", "capacity", "failures", "distance",
                        "biconnected", "located_only", "largest_component", "effort"});
    const Value* distance = settings.Find("distance");
    const MetricKind& metric =
        distance != nullptr ? FindByName(METRICS, distance->AsText(), "distance", distance->Where())
                            : METRICS.front();
    PlaceTask task{MeasureNetwork(ChosenPart(graph, settings), metric)};
    if (const Value* objective = settings.Find("objective")) {
        task.request.objective =
            FindByName(placement::OBJECTIVES, objective->AsText(), "objective", objective->Where())
                .value;
    }
    if (const Value* at = settings.Find("at")) {
        ReadGivenPlacement(*at, settings, task);
    } else {
        ReadPlacementSearch(settings, task);
    }
    ReadPlacementLimits(settings, task.request);
    return task;
}

} // namespace sdnsim::study
