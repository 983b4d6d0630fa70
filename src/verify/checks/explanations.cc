#include "sdnsim/verify/checks/explanations.h"

#include <fmt/format.h>

#include <algorithm>

namespace sdnsim::verify {
namespace {

SwitchIndex SwitchAt(const Case& matter, const Visit& visit) {
    return matter.model.GetWiring().At(visit.arrival.port).node;
}

const std::string& SwitchNameAt(const Case& matter, const Visit& visit) {
    return matter.model.GetNetwork().switches[SwitchAt(matter, visit)].name;
}

/// A port of `to` by which a copy leaves on this visit.
std::optional<PortId> WantedExit(const Case& matter, const Visit& visit) {
    for (const Sighting& exit : visit.exits) {
        if (matter.check.to.contains(matter.model.GetWiring().At(exit.port))) {
            return exit.port;
        }
    }
    return std::nullopt;
}

/// How a copy leaves by a port of `to` without passing any of `avoided`.
std::optional<Witness> FindDelivery(const Case& matter, const Journey& journey,
                                    const std::set<SwitchIndex>& avoided) {
    const Trail trail = FindTrail(
        journey, 0, [&](const Visit& visit) { return WantedExit(matter, visit).has_value(); },
        [&](const Visit& visit) { return !avoided.contains(SwitchAt(matter, visit)); });
    const auto exit = trail.empty() ? std::nullopt : WantedExit(matter, journey[trail.back()]);
    if (!exit) {
        return std::nullopt;
    }
    return Witness{matter.replayer.PathOf(journey, trail, exit),
                   "leaves at " + matter.replayer.NameOf(*exit)};
}

/// For a trail to a visit from which no copy goes on to a switch.
Witness ExplainEnd(const Case& matter, const Journey& journey, const Trail& trail) {
    const Visit& last = journey[trail.back()];
    if (!last.exits.empty()) {
        const PortId exit = last.exits.front().port;
        return {matter.replayer.PathOf(journey, trail, exit),
                "leaves at " + matter.replayer.NameOf(exit) + " instead"};
    }
    if (!matter.replayer.PortAt(last.arrival.port).Receives()) {
        return {
            matter.replayer.PathOf(journey, trail),
            fmt::format("is lost at {}, which is down", matter.replayer.NameOf(last.arrival.port))};
    }
    return {matter.replayer.PathOf(journey, trail),
            last.drop ? fmt::format("is dropped at {} ({})", SwitchNameAt(matter, last),
                                    sdnsim::NameOf(openflow::DROP_REASONS, *last.drop))
                      : "goes to the controllers at " + SwitchNameAt(matter, last)};
}

/// Depth first, up to the first visit that is on the trail already.
Trail FindLasso(const Journey& journey) {
    enum class Mark : uint8_t { New, OnTrail, Done };
    std::vector<Mark> marks(journey.size());
    marks[0] = Mark::OnTrail;
    Trail trail = {0};
    while (!trail.empty()) {
        const std::map<size_t, PortId>& onward = journey[trail.back()].next;
        const auto next = std::ranges::find_if(
            onward, [&](const auto& step) { return marks[step.first] != Mark::Done; });
        if (next == onward.end()) {
            marks[trail.back()] = Mark::Done;
            trail.pop_back();
            continue;
        }
        trail.push_back(next->first);
        if (std::exchange(marks[next->first], Mark::OnTrail) == Mark::OnTrail) {
            break;
        }
    }
    return trail;
}

} // namespace

std::optional<Witness> ExplainStateLoop(const Case& matter, const Journey& journey) {
    const Trail trail = FindLasso(journey);
    if (trail.empty()) {
        return std::nullopt;
    }
    return Witness{matter.replayer.PathOf(journey, trail),
                   fmt::format("comes back to {} unchanged, and so goes round for ever",
                               matter.replayer.NameOf(journey[trail.back()].arrival.port))};
}

std::optional<Witness> ExplainSwitchLoop(const Case& matter, const Journey& journey) {
    for (size_t first = 0; first < journey.size(); ++first) {
        const auto stepBack = [&](const Visit& visit) {
            return std::ranges::find_if(visit.next, [&](const auto& step) {
                return SwitchAt(matter, journey[step.first]) == SwitchAt(matter, journey[first]);
            });
        };
        const Trail round = FindTrail(journey, first, [&](const Visit& visit) {
            return stepBack(visit) != visit.next.end();
        });
        if (round.empty()) {
            continue;
        }
        Trail trail =
            FindTrail(journey, 0, [&](const Visit& visit) { return &visit == &journey[first]; });
        trail.insert(trail.end(), round.begin() + 1, round.end());
        trail.push_back(stepBack(journey[trail.back()])->first);
        return Witness{matter.replayer.PathOf(journey, trail),
                       "comes back to " + SwitchNameAt(matter, journey[first])};
    }
    return std::nullopt;
}

std::set<openflow::DropReason> ExcusedOnEntry(const Check& check) {
    std::set<openflow::DropReason> excused = check.excused;
    using enum openflow::DropReason;
    excused.insert({TableMiss, IngressPort, TooManyTags});
    return excused;
}

std::optional<Witness> ExplainBlackHole(const Case& matter, const Journey& journey) {
    const std::set<openflow::DropReason> onEntry = ExcusedOnEntry(matter.check);
    const Trail trail = FindTrail(journey, 0, [&](const Visit& visit) {
        const bool isFirst = &visit == &journey.front();
        return visit.drop && !(isFirst ? onEntry : matter.check.excused).contains(*visit.drop);
    });
    return trail.empty() ? std::nullopt : std::optional(ExplainEnd(matter, journey, trail));
}

std::optional<Witness> ExplainNonDelivery(const Case& matter, const Journey& journey) {
    if (std::ranges::any_of(
            journey, [&](const Visit& visit) { return WantedExit(matter, visit).has_value(); })) {
        return std::nullopt;
    }
    const Trail trail =
        FindTrail(journey, 0, [](const Visit& visit) { return visit.next.empty(); });
    return trail.empty() ? ExplainStateLoop(matter, journey) : ExplainEnd(matter, journey, trail);
}

std::optional<Witness> ExplainDelivery(const Case& matter, const Journey& journey) {
    return FindDelivery(matter, journey, {});
}

std::optional<Witness> ExplainBypass(const Case& matter, const Journey& journey) {
    for (const std::set<SwitchIndex>& waypoints : matter.check.via) {
        if (std::optional<Witness> witness = FindDelivery(matter, journey, waypoints)) {
            std::vector<std::string_view> names;
            names.reserve(waypoints.size());
            for (const SwitchIndex node : waypoints) {
                names.emplace_back(matter.model.GetNetwork().switches[node].name);
            }
            witness->ending += fmt::format(" without passing {}", fmt::join(names, " or "));
            return witness;
        }
    }
    return std::nullopt;
}

std::optional<Witness> ExplainLongPath(const Case& matter, const Journey& journey) {
    // For each number of steps, the visits that take so many, each with the one before it.
    std::vector<std::map<size_t, size_t>> layers = {{{0, 0}}};
    while (layers.size() <= matter.check.maxSwitches) {
        std::map<size_t, size_t> layer;
        for (const auto& [visit, before] : layers.back()) {
            for (const auto& [next, port] : journey[visit].next) {
                layer.emplace(next, visit);
            }
        }
        if (layer.empty()) {
            return std::nullopt;
        }
        layers.push_back(std::move(layer));
    }
    Trail trail = {layers.back().begin()->first};
    for (; layers.size() > 1; layers.pop_back()) {
        trail.push_back(layers.back().at(trail.back()));
    }
    std::ranges::reverse(trail);
    return Witness{matter.replayer.PathOf(journey, trail),
                   fmt::format("has passed {} switches at {}", trail.size(),
                               SwitchNameAt(matter, journey[trail.back()]))};
}

} // namespace sdnsim::verify
