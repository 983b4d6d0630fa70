#include "sdnsim/queueing/queue-block.h"

namespace sdnsim::queueing {

QueueBlock::QueueBlock(const PortConfig& config, Rate linkRate) : m_gates(config.queues.size()) {
    const SchedulerKind& kind = FindSchedulerKind(config.scheduler);
    for (const Level& level : kind.arrange(config.queues)) {
        for (size_t place = 0; place < level.queues.size(); ++place) {
            const size_t index = level.queues[place].index;
            const QueueConfig& queue = config.queues[index];
            m_gates[index] = {.capacity = queue.capacity,
                              .red =
                                  queue.red ? std::make_unique<Red>(*queue.red, linkRate) : nullptr,
                              .level = m_levels.size(),
                              .place = place};
        }
        m_levels.push_back({.queues = std::vector<Ring<Item>>(level.queues.size()),
                            .scheduler = level.queues.size() > 1 ? kind.make(level) : nullptr});
    }
}

Refusal QueueBlock::Enqueue(Duration now, const Item& item, RandomStream& random) {
    Gate& gate = m_gates.at(item.queue);
    if (gate.red) {
        gate.red->Sample(now, gate.capacity.Measure(gate.backlog));
    }
    if (!gate.capacity.HasRoom(gate.backlog, item.size)) {
        return DropReason::QueueFull;
    }
    if (gate.red && gate.red->Drops(item.dscp, random)) {
        return DropReason::EarlyDrop;
    }
    ServedLevel& level = m_levels[gate.level];
    level.queues[gate.place].Push(item);
    if (level.scheduler) {
        level.scheduler->Arrived(gate.place);
    }
    gate.backlog.Add(item.size);
    ++level.packets;
    ++m_packets;
    return std::nullopt;
}

Item QueueBlock::Dequeue(Duration now) {
    ServedLevel& level =
        *std::ranges::find_if(m_levels, [](const ServedLevel& each) { return each.packets > 0; });
    const Item item = level.queues[level.scheduler ? level.scheduler->Pick(level.queues) : 0].Pop();
    Gate& gate = m_gates[item.queue];
    gate.backlog.Remove(item.size);
    --level.packets;
    --m_packets;
    if (gate.red && gate.backlog.packets == 0) {
        gate.red->QueueEmptied(now);
    }
    return item;
}

} // namespace sdnsim::queueing
