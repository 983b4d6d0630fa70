// How a port serves its queues, in the one form that both the schedulers and a delay analysis
// work from: levels of strict, non-preemptive priority, each shared by one discipline.
#pragma once

#include "sdnsim/queueing/port-config.h"

#include <vector>

namespace sdnsim::queueing {

/// Only a label: the bounds take a level's curve from its SchedulerKind.
enum class Discipline { Fifo, Wrr, Iwrr, Drr, Other };

struct LevelQueue {
    /// Into the port's queues.
    size_t index = 0;
    /// For Wrr and Iwrr.
    int64_t weight = 1;
    /// For Drr.
    Bytes quantum;

    friend bool operator==(const LevelQueue&, const LevelQueue&) = default;
};

struct Level {
    /// Fifo serves the level's packets in order of arrival. A level of one queue is always Fifo.
    Discipline discipline = Discipline::Fifo;
    /// In the port's order.
    std::vector<LevelQueue> queues;
    // These two are filled in for SchedulerKind::make.
    KindOptions options;
    /// As it was when the port's first packet came.
    Rate linkRate;

    friend bool operator==(const Level&, const Level&) = default;
};

/// From the highest level to the lowest. Each queue is in exactly one.
std::vector<Level> Levels(const PortConfig& config);

/// By queue: how its level compares with those of other ports, a higher number first. That is its
/// `priority` if the scheduler goes by those, and otherwise the number of levels below.
std::vector<int64_t> PrioritiesOf(const PortConfig& config);

} // namespace sdnsim::queueing
