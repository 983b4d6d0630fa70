// Where a switch keeps its packets, and how its crossbar runs, as plain values.
#pragma once

#include "sdnsim/base/kind-options.h"
#include "sdnsim/queueing/capacity.h"
#include "sdnsim/queueing/shared-buffer.h"

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace sdnsim::queueing {

enum class Architecture { Oq, Moq, Iq, Voq, Cioq };

/// "oq", "moq", ...
std::string_view ArchitectureName(Architecture architecture);

constexpr bool HasCrossbar(Architecture architecture) {
    return architecture != Architecture::Oq && architecture != Architecture::Moq;
}

/// A part of a crossbar's phases that belongs to one pair. Ports have their Crossbar's numbers.
struct Reservation {
    uint32_t input = 0;
    uint32_t output = 0;
    /// From 0 to 1. Even a pair with 0 gets its part of the phases that no pair has asked for.
    double share = 0;

    friend bool operator==(const Reservation&, const Reservation&) = default;
};

struct CrossbarConfig {
    Bytes cell{64};
    /// Without it the architecture decides: see Speedup().
    std::optional<double> speedup;
    /// The name of one of MatcherKinds().
    std::string matcher = "islip";
    /// Of iSLIP in each phase; without it, as many as a maximal matching takes.
    std::optional<int64_t> iterations;
    /// Of each input's FIFO in an IQ switch.
    Capacity buffer;
    KindOptions matcherOptions;
    /// For a matcher that uses them; no pair has two. ReadSwitchConfig() and Describe() know no
    /// ports, and leave them to the scenario.
    std::vector<Reservation> reservations;

    friend bool operator==(const CrossbarConfig&, const CrossbarConfig&) = default;
};

struct SwitchConfig {
    Architecture architecture = Architecture::Oq;
    CrossbarConfig crossbar;
    /// Of the output buffers. Without it each queue has its capacity to itself.
    std::optional<SharedBufferConfig> sharedBuffer;

    friend bool operator==(const SwitchConfig&, const SwitchConfig&) = default;
};

/// As given, else 2 for CIOQ and 1 for the others.
double Speedup(const SwitchConfig& config);

/// Whether every phase's matching is maximal, so that a VOQ gets all that its rivals leave.
bool MatchesMaximally(const CrossbarConfig& config);

/// The phases that a packet needs.
constexpr int64_t CellCount(Bytes size, Bytes cell) {
    return (size.count + cell.count - 1) / cell.count;
}

constexpr auto SWITCH_KEYS =
    std::to_array<std::string_view>({"architecture", "crossbar", "shared_buffer"});

/// `base` with those SWITCH_KEYS that the map `settings` has; its other keys are the caller's to
/// check. The keys of `crossbar` and `shared_buffer` apply one by one.
SwitchConfig ReadSwitchConfig(const Value& settings, SwitchConfig base = {});
/// A map of SWITCH_KEYS that reads back as `config` on any base.
Value Describe(const SwitchConfig& config);

} // namespace sdnsim::queueing
