#include "sdnsim/sim/recording/sightings.h"

#include "sdnsim/sim/network.h"
#include "sdnsim/sim/simulator-scope.h"

namespace sdnsim::sim {

std::vector<adversary::Sighting> WatchPackets(const scenario::Scenario& scenario) {
    std::vector<adversary::Sighting> sightings;
    const SimulatorScope simulator;
    const Network network(scenario);
    const auto sight = [&](const Frame& frame, std::optional<model::NodeIndex> node) {
        sightings.push_back({frame.flow, static_cast<size_t>(frame.sequence), node, Now(),
                             node ? std::nullopt : std::optional(frame.released)});
    };
    for (model::PortIndex port = 0; port < scenario.ports.size(); ++port) {
        const FrameCallback atSwitch(
            [&, port](const Frame& frame) { sight(frame, scenario.ports[port].node); });
        network.Ports()[port]->TraceConnectWithoutContext("Rx", atSwitch);
    }
    for (model::HostIndex host = 0; host < scenario.hosts.size(); ++host) {
        const FrameCallback atHost([&, host](const Frame& frame) {
            if (IsReceiver(scenario.flows[frame.flow], host)) {
                sight(frame, std::nullopt);
            }
        });
        network.Hosts()[host]->TraceConnectWithoutContext("Rx", atHost);
    }
    simulator.RunFor(scenario.duration);
    return sightings;
}

} // namespace sdnsim::sim
