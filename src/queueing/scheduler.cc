#include "sdnsim/queueing/scheduler.h"

#include "sdnsim/base/names.h"
#include "sdnsim/base/wire.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace sdnsim::queueing {

std::span<const SchedulerKind> SchedulerKinds() {
    return Registration<SchedulerKind>::All();
}

const SchedulerKind& FindSchedulerKind(std::string_view name, const Position& where) {
    return FindByName(SchedulerKinds(), name, "scheduler", where);
}

const SchedulerKind& SchedulerKindOf(Discipline discipline) {
    static constexpr std::array KINDS = {&FIFO_SCHEDULER, &WRR_SCHEDULER, &IWRR_SCHEDULER,
                                         &DRR_SCHEDULER};
    return *KINDS.at(static_cast<size_t>(discipline));
}

void CheckScheduler(const PortConfig& config, Architecture architecture) {
    if (architecture != Architecture::Oq && architecture != Architecture::Iq &&
        FindSchedulerKind(config.scheduler).mayIdle) {
        config.schedulerOptions.values.Fail(
            fmt::format("the scheduler {} may idle while packets wait, which the architecture {} "
                        "does not allow; use oq or iq",
                        Quote(config.scheduler), Quote(ArchitectureName(architecture))));
    }
}

LevelQueue MakeLevelQueue(std::span<const QueueConfig> queues, size_t index) {
    constexpr Bytes FULL_FRAME = WireSize(Bytes{1500});
    const QueueConfig& queue = queues[index];
    return {index, queue.weight, queue.quantum.value_or(queue.weight * FULL_FRAME)};
}

std::vector<Level> OneLevel(std::span<const QueueConfig> queues, Discipline discipline) {
    Level level{queues.size() > 1 ? discipline : Discipline::Fifo};
    for (size_t index = 0; index < queues.size(); ++index) {
        level.queues.push_back(MakeLevelQueue(queues, index));
    }
    return {level};
}

std::vector<Level> LevelsByPriority(std::span<const QueueConfig> queues, Discipline discipline) {
    std::map<int64_t, std::vector<LevelQueue>, std::greater<>> byPriority;
    for (size_t index = 0; index < queues.size(); ++index) {
        byPriority[queues[index].priority].push_back(MakeLevelQueue(queues, index));
    }
    std::vector<Level> levels;
    levels.reserve(byPriority.size());
    for (const auto& [priority, members] : byPriority) {
        levels.push_back({members.size() > 1 ? discipline : Discipline::Fifo, members});
    }
    return levels;
}

std::vector<Level> Levels(const PortConfig& config) {
    return FindSchedulerKind(config.scheduler).arrange(config.queues);
}

std::vector<int64_t> PrioritiesOf(const PortConfig& config) {
    const std::vector<Level> levels = Levels(config);
    // A kind that goes by `priority` lets it reverse the order of a list.
    const std::vector<QueueConfig> rising = {{.priority = 0}, {.priority = 1}};
    const bool isAsStated =
        FindSchedulerKind(config.scheduler).arrange(rising).front().queues.front().index == 1;
    std::vector<int64_t> priorities(config.queues.size());
    int64_t below = std::ssize(levels);
    for (const Level& level : levels) {
        --below;
        for (const LevelQueue& queue : level.queues) {
            priorities[queue.index] = isAsStated ? config.queues[queue.index].priority : below;
        }
    }
    return priorities;
}

} // namespace sdnsim::queueing
