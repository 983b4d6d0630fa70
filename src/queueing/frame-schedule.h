// A Birkhoff-von Neumann schedule: a frame of matchings, repeated for ever, in which each pair has
// its reserved share, spread evenly.
#pragma once

#include "sdnsim/queueing/matcher.h"

#include <optional>

namespace sdnsim::queueing {

/// A port whose shares add up to more than 1.
struct Overbooking {
    bool isInput = false;
    uint32_t port = 0;
    double share = 0;
};

std::optional<Overbooking> FindOverbooking(std::span<const Reservation> reservations);
/// Throws std::invalid_argument if a port is overbooked.
void CheckFits(std::span<const Reservation> reservations);

/// For each phase, the indices of the reservations that it connects.
using FrameSchedule = std::vector<std::vector<uint32_t>>;

/// Each pair gets its share, rounded up to whole phases or, at a port too full for that, down.
/// Pairs divide the rest of their ports' phases equally. Ports matter only by which pairs share
/// them, not by their numbers. Throws what CheckFits() does.
FrameSchedule ScheduleFrame(std::span<const Reservation> reservations);

/// What the frame gives each of that many reservations, with the least latency that holds.
std::vector<VoqShare> MeasureShares(const FrameSchedule& frame, size_t reservations);

} // namespace sdnsim::queueing
