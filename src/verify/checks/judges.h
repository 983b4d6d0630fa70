// The judges of the built-in checks, for the table in check.cc, and what they all share.
#pragma once

#include "sdnsim/verify/judge.h"

namespace sdnsim::verify {

/// What hosts give their packets.
constexpr uint8_t USUAL_TTL = 64;

/// The headers that have this TTL, or none.
bdd WithTtl(uint8_t ttl);
/// The headers that a check speaks of.
bdd HeadersOf(const Check& check);
/// A verdict without evidence. It has a note if the check concerns no packet.
Property StartReport(const Case& matter, bool holds);

std::unique_ptr<Judge> JudgeStateLoops(const Case& matter);
std::unique_ptr<Judge> JudgeSwitchLoops(const Case& matter);

std::unique_ptr<Judge> JudgeBlackHoles(const Case& matter);
std::unique_ptr<Judge> JudgeReachability(const Case& matter);
std::unique_ptr<Judge> JudgeIsolation(const Case& matter);
std::unique_ptr<Judge> JudgeWaypoints(const Case& matter);
std::unique_ptr<Judge> JudgePathLength(const Case& matter);

std::unique_ptr<Judge> JudgeShadowedRules(const Case& matter);
std::unique_ptr<Judge> JudgeAmbiguousRules(const Case& matter);

std::unique_ptr<Judge> JudgeFlowDelivery(const Case& matter);
std::unique_ptr<Judge> JudgeFlowWaypoints(const Case& matter);

} // namespace sdnsim::verify
