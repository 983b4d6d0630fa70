// Sends one packet through the concrete pipelines, which the simulator runs too. Every witness
// comes from here, so none rests on the symbolic model.
#pragma once

#include "sdnsim/verify/property.h"
#include "sdnsim/verify/wiring.h"

namespace sdnsim::verify {

/// A copy of the packet at a port.
struct Sighting {
    PortId port = 0;
    openflow::Header header;
};

/// A state that the packet comes to, and what the switch does with it.
struct Visit {
    Sighting arrival;
    std::vector<const openflow::Rule*> rules;
    /// By index into the journey, each with the port that leads there.
    std::map<size_t, PortId> next;
    /// The copies that leave the network.
    std::vector<Sighting> exits;
    std::optional<openflow::DropReason> drop;
};

/// Each state once, nearest first; the packet starts at visit 0. It lasts until tables change.
using Journey = std::vector<Visit>;
/// Visits, each of which follows the one before it.
using Trail = std::vector<size_t>;

constexpr size_t MAX_VISITS = 1'000'000;

/// A shortest trail from `from` to a visit that `isGoal`, which may be `from`; else an empty one.
/// All its visits satisfy `mayPass`, if that is given.
Trail FindTrail(const Journey& journey, size_t from,
                const std::function<bool(const Visit&)>& isGoal,
                const std::function<bool(const Visit&)>& mayPass = {});

class Replayer {
  public:
    /// Both must outlive it.
    Replayer(const Network& network, const Wiring& wiring);

    /// To be called when a switch's tables have changed.
    void Forget(SwitchIndex node) { m_pipelines[node].reset(); }
    const openflow::Pipeline& PipelineOf(SwitchIndex node);

    /// Throws TooLarge beyond MAX_VISITS.
    Journey Follow(const Sighting& start);
    /// The last hop leaves by `exit`, if that is given.
    std::vector<Hop> PathOf(const Journey& journey, const Trail& trail,
                            std::optional<PortId> exit = {}) const;
    /// A rule of a switch's pipeline, with where it was written.
    const PlacedRule& Placed(SwitchIndex node, const openflow::Rule& rule) const;
    const Port& PortAt(PortId port) const;
    /// "Denver:3", and the port's name in brackets if it has one.
    std::string NameOf(PortId port) const;

  private:
    const Network& m_network;
    const Wiring& m_wiring;
    /// Each is made when a packet first comes to it.
    std::vector<std::optional<openflow::Pipeline>> m_pipelines;
};

} // namespace sdnsim::verify
