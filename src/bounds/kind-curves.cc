#include "sdnsim/bounds/kind-curves.h"

#include "sdnsim/base/invariant.h"
#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::bounds {

std::vector<TrafficClass> ClassesOf(const queueing::PortConfig& config) {
    const queueing::SchedulerKind& kind = queueing::FindSchedulerKind(config.scheduler);
    const KindOptions options = WithDefaults(config.schedulerOptions, kind.readOptions);
    const std::vector<queueing::Level> levels = queueing::Levels(config);
    std::vector<TrafficClass> classes(config.queues.size());
    for (size_t level = 0; level < levels.size(); ++level) {
        const bool isFifo =
            levels[level].queues.size() == 1 || (kind.curve.isFifo && !kind.mayIdle);
        for (const queueing::LevelQueue& queue : levels[level].queues) {
            TrafficClass& trafficClass = classes[queue.index];
            trafficClass = {.level = level, .isWholePort = levels.size() == 1 && isFifo};
            if (!isFifo) {
                trafficClass.share = {levels[level].discipline, static_cast<double>(queue.weight),
                                      queue.quantum.Bits(), &kind, options};
            }
        }
    }
    return classes;
}

std::string SchedulerDefect(const queueing::PortConfig& config, bool isFifo) {
    const queueing::SchedulerKind& kind = queueing::FindSchedulerKind(config.scheduler);
    if (!kind.HasCurve()) {
        return fmt::format("the scheduler {} has no service curve", Quote(kind.name));
    }
    if (kind.mayIdle && !isFifo) {
        return fmt::format("the scheduler {} may idle, which blind multiplexing rules out",
                           Quote(kind.name));
    }
    return "";
}

std::vector<TrafficClass> PriorityClassesOf(const queueing::PortConfig& config) {
    const std::vector<int64_t> priorities = PrioritiesOf(config);
    const auto [least, most] = std::ranges::minmax(priorities);
    std::vector<TrafficClass> classes;
    classes.reserve(priorities.size());
    for (const int64_t priority : priorities) {
        classes.push_back(
            {.level = static_cast<size_t>(INT32_MAX - priority), .isWholePort = least == most});
    }
    return classes;
}

std::string MatcherDefect(const queueing::CrossbarConfig& config) {
    const queueing::MatcherKind& kind = queueing::FindMatcherKind(config.matcher);
    if (MatchesMaximally(config) || kind.shares != nullptr) {
        return "";
    }
    return kind.isMaximal ? "with a fixed number of iterations its matchings need not be maximal"
                          : fmt::format("the matcher {} does not promise maximal matchings",
                                        Quote(config.matcher));
}

std::vector<calculus::ServiceCurve> ShareCurves(queueing::CrossbarConfig config, Rate fabricRate,
                                                std::span<const queueing::VoqTraffic> voqs) {
    const queueing::MatcherKind& kind = queueing::FindMatcherKind(config.matcher);
    if (kind.shares == nullptr) {
        return std::vector<calculus::ServiceCurve>(voqs.size());
    }
    config.matcherOptions = WithDefaults(config.matcherOptions, kind.readOptions);
    const double phaseSeconds = config.cell.Bits() / fabricRate.bitsPerSecond;
    std::vector<calculus::ServiceCurve> curves;
    for (const std::vector<queueing::VoqShare>& shares : kind.shares(config, voqs)) {
        std::vector<calculus::RateLatency> pieces;
        for (const auto& [cellsPerPhase, latencyPhases] : shares) {
            Invariant(cellsPerPhase <= 1 && latencyPhases >= 0,
                      "a VOQ sends a cell a phase at most");
            // A packet may wait one phase to join in.
            pieces.push_back(
                {cellsPerPhase * fabricRate.bitsPerSecond, (latencyPhases + 1) * phaseSeconds});
        }
        curves.emplace_back(std::move(pieces));
    }
    Invariant(curves.size() == voqs.size(), "a matcher states shares for each VOQ");
    return curves;
}

calculus::ServiceCurve ReservedCurve(const model::Port& port, size_t queue,
                                     calculus::switched::Sizes sizes) {
    queueing::PortConfig config = *port.queues;
    const queueing::SchedulerKind& kind = queueing::FindSchedulerKind(config.scheduler);
    config.schedulerOptions = WithDefaults(config.schedulerOptions, kind.readOptions);
    const auto bytes = [](double bits) { return Bytes{static_cast<int64_t>(bits / 8)}; };
    const auto [rate, latencySeconds] = kind.curve.reserved(
        {config, port.link.rate, bytes(sizes.minBits), bytes(sizes.maxBits)}, queue);
    Invariant(rate <= port.link.rate, "a queue is served no faster than its link");
    return calculus::ServiceCurve::Of({rate.bitsPerSecond, latencySeconds});
}

} // namespace sdnsim::bounds
