// Which controllers could work together at the end of a run. Progress is owed only to those.
#pragma once

#include "sdnsim/check/checks.h"

namespace sdnsim::check {

bool UpSince(const History& history, size_t controller, Duration since);
/// The controllers, itself included, that are up and that it reaches both ways, ever `since`.
size_t CountInTouch(const History& history, size_t controller, Duration since);

inline bool CanDecide(const History& history, size_t controllers) {
    return !history.needsMajority || 2 * controllers > history.controllers;
}

/// Why no progress is owed on what has been open from `opened` on, to this many controllers that
/// are in touch. Nothing if it is owed.
std::optional<Waiver> WhyNotOwed(const History& history, Duration opened, size_t inTouch);

} // namespace sdnsim::check
