// What connects a crossbar's inputs to its outputs for one phase. Each kind of matcher is one
// file, with a Registration<MatcherKind>.
#pragma once

#include "sdnsim/base/registry.h"
#include "sdnsim/queueing/switch-config.h"

#include <memory>
#include <span>
#include <vector>

namespace sdnsim::queueing {

/// An input has a cell for an output.
struct Request {
    uint32_t input = 0;
    uint32_t output = 0;
    /// The phases that the oldest such cell has waited, this one included; so it is positive.
    int64_t age = 1;
    /// Counts the switch's packets in their order of arrival, up to that cell's.
    uint64_t arrival = 0;
    /// The cell's queue's, if the kind `servesOldestFirst`; a higher number comes first.
    int64_t priority = 0;
};

class Matcher {
  public:
    virtual ~Matcher() = default;

    /// Sets `chosen` to the indices of requests that share no input and no output. No pair is
    /// requested twice, unless the kind `servesOldestFirst`. Ports are numbered below `ports`.
    /// Requests that do not compete are all chosen, and choosing them again changes no state: the
    /// crossbar skips such phases.
    virtual void Match(std::span<const Request> requests, size_t ports,
                       std::vector<size_t>& chosen) = 0;
};

/// A virtual output queue that carries traffic, or under IQ an input's FIFO.
struct VoqTraffic {
    uint32_t input = 0;
    /// Only a FIFO has more than one.
    std::vector<uint32_t> outputs;
    /// Of its smallest packet.
    int64_t minCells = 1;
};

/// In any t phases throughout which a VOQ holds packets, at least
/// `cellsPerPhase * (t - latencyPhases)` of its cells cross.
struct VoqShare {
    double cellsPerPhase = 0;
    double latencyPhases = 0;
};

struct MatcherKind {
    std::string_view name;
    std::string_view summary;
    /// Whether `iterations` can stop it short of a maximal matching.
    bool isIterative;
    std::unique_ptr<Matcher> (*make)(const CrossbarConfig& config);
    /// Whether it promises maximal matchings, unless `iterations` stops it. Then a VOQ gets
    /// all that its rivals leave. A kind with neither this nor `shares` has no bound.
    bool isMaximal = false;
    /// For CrossbarConfig::matcherOptions; null if it has none.
    OptionsReader readOptions = nullptr;
    /// For each of `voqs`, shares that all hold however much the others send, provided that no
    /// further VOQ has traffic.
    std::vector<std::vector<VoqShare>> (*shares)(const CrossbarConfig& config,
                                                 std::span<const VoqTraffic> voqs) = nullptr;
    /// Whether it takes requests greedily, by priority and then in order of arrival. Each queue of
    /// a VOQ then makes a request of its own, and the scheduler has no say.
    bool servesOldestFirst = false;
    /// Whether it needs CrossbarConfig::reservations.
    bool usesReservations = false;
};

std::span<const MatcherKind> MatcherKinds();
const MatcherKind& FindMatcherKind(std::string_view name, const Position& where = {});

// The built-in kinds. A new one needs no declaration.
extern const MatcherKind ISLIP_MATCHER;
extern const MatcherKind OLDEST_CELL_FIRST_MATCHER;

} // namespace sdnsim::queueing
