// The flows that can delay the victim, and where each gets its chance.
#pragma once

#include "sdnsim/adversary/script.h"
#include "sdnsim/model/forwarding-graph.h"

namespace sdnsim::adversary {

/// Where the rules send a flow: a tree, each step after its previous one.
struct FlowPaths {
    model::FlowIndex flow = 0;
    std::vector<model::Hop> steps;
};

/// A switch at which a flow competes with one that is nearer to the victim.
struct Meeting {
    model::NodeIndex node = 0;
    /// Into CrossTraffic::members.
    size_t target = 0;
};

/// How a flow first joins the victim's own path: at one of its ports, or at a crossbar's input.
struct Entrance {
    /// Into CrossTraffic::stages.
    size_t stage = 0;
    model::PortIndex input = 0;
    Rate inputRate;
    /// From its release to that switch, for its largest packet in an empty network.
    Duration transit{};
    /// Zero if it is served in order of arrival with the victim. Otherwise, of packets that find
    /// the port idle, those with a greater lead should come first: a lower priority, then the
    /// round's order from the victim's queue on, then a higher priority.
    int64_t lead = 0;
    /// Whether all that it shares with the victim there is a crossbar's input.
    bool isAtInput = false;
};

struct Member {
    FlowPaths way;
    TrafficLimits allowance;
    std::vector<Meeting> meetings;
    /// Missing for the victim, and for a flow that only disturbs other members.
    std::optional<Entrance> entrance;
};

constexpr size_t VICTIM = 0;
constexpr size_t MAX_MEMBERS = 2000;
/// Flows without an entrance join only up to this size, since they seldom repay their cost.
constexpr size_t MAX_MEMBERS_WITH_EXTRAS = 48;
/// In its place if the victim passes a crossbar, where every pair can hold up every other.
constexpr size_t MAX_MEMBERS_AT_CROSSBARS = 300;

struct CrossTraffic {
    /// The victim first, then the others by their distance from it.
    std::vector<Member> members;
    /// The switches on the victim's path to its receiver.
    std::vector<model::NodeIndex> stages;
    /// Of the ports there.
    Rate slowest;
    /// The flows that could have had an influence, but found no room.
    size_t leftOut = 0;
};

/// Only flows with paths take part. It is an InputError if the victim's miss its receiver.
CrossTraffic ChooseCrossTraffic(const scenario::Scenario& scenario, model::FlowIndex victim,
                                std::span<const FlowPaths> allPaths);

} // namespace sdnsim::adversary
