// What the analysis may assume of a port's scheduler and a crossbar's matcher, by their kinds.
#pragma once

#include "sdnsim/calculus/switched/packet-network.h"
#include "sdnsim/model/network.h"
#include "sdnsim/queueing/matcher.h"

namespace sdnsim::bounds {

/// Where a port's scheduler puts one of its queues.
struct TrafficClass {
    size_t level = 0;
    /// Missing if the whole level is served in order of arrival.
    std::optional<calculus::switched::Share> share;
    /// Whether the port is one FIFO.
    bool isWholePort = true;
};

/// One for each queue.
std::vector<TrafficClass> ClassesOf(const queueing::PortConfig& config);
/// The same in a crossbar that serves oldest first. Levels then compare between ports.
std::vector<TrafficClass> PriorityClassesOf(const queueing::PortConfig& config);

/// For each VOQ of one crossbar, what the matcher gives it whatever the others send.
std::vector<calculus::ServiceCurve> ShareCurves(queueing::CrossbarConfig config, Rate fabricRate,
                                                std::span<const queueing::VoqTraffic> voqs);

/// Of a queue whose scheduler may idle. `sizes` covers all of the port's packets.
calculus::ServiceCurve ReservedCurve(const model::Port& port, size_t queue,
                                     calculus::switched::Sizes sizes);

// Why it guarantees nothing; empty if it has a curve.
std::string SchedulerDefect(const queueing::PortConfig& config, bool isFifo);
std::string MatcherDefect(const queueing::CrossbarConfig& config);

} // namespace sdnsim::bounds
