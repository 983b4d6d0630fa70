// The frame's length is a power of two. Each pair's phases are dealt to its two halves as equally
// as whole numbers allow, then to their halves, and so on. That spreads them evenly, and the halves
// of one phase are matchings.
#include "sdnsim/queueing/frame-schedule.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace sdnsim::queueing {
namespace {

/// Longer frames round the shares more finely, and take longer to build.
constexpr int64_t MIN_FRAME_PHASES = 256;
constexpr int64_t MAX_FRAME_PHASES = 65536;
constexpr int64_t MIN_PHASES_PER_PAIR = 16;
/// The error that a share, or a sum of them, may have from floating point.
constexpr double ROUNDING = 1e-12;

/// Inputs and outputs are numbered together, as the ends of pairs.
std::array<size_t, 2> EndsOf(const Reservation& pair) {
    return {2 * size_t{pair.input}, 2 * size_t{pair.output} + 1};
}

/// At least one, so that there is always a greatest.
size_t CountEnds(std::span<const Reservation> pairs) {
    size_t last = 0;
    for (const Reservation& pair : pairs) {
        last = std::max(last, std::ranges::max(EndsOf(pair)));
    }
    return last + 1;
}

/// By end: the sum of `amountOf` the indices of its pairs.
template <typename AmountOf>
auto SumAtEnds(std::span<const Reservation> pairs, AmountOf amountOf) {
    std::vector<decltype(amountOf(0))> sums(CountEnds(pairs));
    for (size_t pair = 0; pair < pairs.size(); ++pair) {
        for (const size_t end : EndsOf(pairs[pair])) {
            sums[end] += amountOf(pair);
        }
    }
    return sums;
}

int64_t PhasesNeeded(const Reservation& pair, int64_t length) {
    return std::llround(std::ceil(pair.share * static_cast<double>(length) * (1 - ROUNDING)));
}

std::vector<int64_t> PhasesAtEnds(std::span<const Reservation> pairs, int64_t length) {
    return SumAtEnds(pairs, [&](size_t pair) { return PhasesNeeded(pairs[pair], length); });
}

/// The shortest in which rounding takes no more than a quarter of any port's spare phases, so that
/// it is not the rounding that divides them.
int64_t ChooseLength(std::span<const Reservation> pairs) {
    const std::vector<int64_t> degrees = SumAtEnds(pairs, [](size_t) { return int64_t{1}; });
    const std::vector<double> shares =
        SumAtEnds(pairs, [&](size_t pair) { return pairs[pair].share; });
    const auto isFine = [&](int64_t length) {
        const std::vector<int64_t> phases = PhasesAtEnds(pairs, length);
        for (size_t end = 0; end < phases.size(); ++end) {
            const double most = std::min((1 + 3 * shares[end]) / 4, 1.0);
            if (static_cast<double>(phases[end]) > most * static_cast<double>(length) ||
                degrees[end] * MIN_PHASES_PER_PAIR > length) {
                return false;
            }
        }
        return true;
    };
    int64_t length = MIN_FRAME_PHASES;
    while (length < MAX_FRAME_PHASES && !isFine(length)) {
        length *= 2;
    }
    return length;
}

/// Some of a pair's phases.
struct Allotment {
    uint32_t pair = 0;
    int64_t phases = 0;
};

/// What each pair needs, and then equal amounts until one of its ports is full.
std::vector<Allotment> Allot(std::span<const Reservation> pairs, int64_t length) {
    std::vector<Allotment> allotments;
    allotments.reserve(pairs.size());
    const std::vector<int64_t> needed = PhasesAtEnds(pairs, length);
    for (uint32_t pair = 0; pair < pairs.size(); ++pair) {
        const auto [input, output] = EndsOf(pairs[pair]);
        const auto fewer = static_cast<int64_t>(pairs[pair].share * static_cast<double>(length));
        const bool fits = std::max(needed[input], needed[output]) <= length;
        allotments.push_back({pair, fits ? PhasesNeeded(pairs[pair], length) : fewer});
    }
    std::vector<int64_t> taken =
        SumAtEnds(pairs, [&](size_t pair) { return allotments[pair].phases; });
    const auto isOpen = [&](size_t pair) {
        const auto [input, output] = EndsOf(pairs[pair]);
        return taken[input] < length && taken[output] < length;
    };
    while (true) {
        const std::vector<int64_t> open =
            SumAtEnds(pairs, [&](size_t pair) { return int64_t{isOpen(pair)}; });
        if (std::ranges::max(open) == 0) {
            return allotments;
        }
        int64_t step = length;
        for (size_t end = 0; end < open.size(); ++end) {
            step = open[end] > 0 ? std::min(step, (length - taken[end]) / open[end]) : step;
        }
        step = std::max<int64_t>(step, 1);
        for (Allotment& allotment : allotments) {
            if (isOpen(allotment.pair)) {
                allotment.phases += step;
                for (const size_t end : EndsOf(pairs[allotment.pair])) {
                    taken[end] += step;
                }
            }
        }
    }
}

class FrameBuilder {
  public:
    explicit FrameBuilder(std::span<const Reservation> pairs)
        : m_pairs(pairs), m_waiting(CountEnds(pairs), NONE) {}

    /// Appends `length` phases to the frame. No port may have more than that allotted.
    void Spread(const std::vector<Allotment>& allotments, int64_t length, FrameSchedule& frame) {
        if (length == 1) {
            std::vector<uint32_t>& matching = frame.emplace_back(allotments.size());
            std::ranges::transform(allotments, matching.begin(), &Allotment::pair);
            return;
        }
        const std::vector<Half> odd = DealOddPhases(allotments);
        for (const Half half : {Half::First, Half::Second}) {
            std::vector<Allotment> part;
            for (size_t index = 0; index < allotments.size(); ++index) {
                const int64_t phases = allotments[index].phases / 2 + (odd[index] == half ? 1 : 0);
                if (phases > 0) {
                    part.push_back({allotments[index].pair, phases});
                }
            }
            Spread(part, length / 2, frame);
        }
    }

  private:
    enum class Half : uint8_t { Neither, First, Second };
    static constexpr size_t NONE = std::numeric_limits<size_t>::max();
    /// An allotment's partners at its input and at its output.
    using Partners = std::array<size_t, 2>;

    /// Puts the odd allotments of each port in twos, but for one at most.
    std::vector<Partners> FindPartners(const std::vector<Allotment>& allotments) {
        std::vector<Partners> partners(allotments.size(), {NONE, NONE});
        for (size_t index = 0; index < allotments.size(); ++index) {
            for (size_t side = 0; side < 2 && allotments[index].phases % 2 == 1; ++side) {
                size_t& waiting = m_waiting[EndsOf(m_pairs[allotments[index].pair])[side]];
                if (waiting != NONE) {
                    partners[index][side] = waiting;
                    partners[waiting][side] = index;
                }
                waiting = waiting == NONE ? index : NONE;
            }
        }
        for (const Allotment& allotment : allotments) {
            for (const size_t end : EndsOf(m_pairs[allotment.pair])) {
                m_waiting[end] = NONE;
            }
        }
        return partners;
    }

    /// Gives partners opposite halves, so that a port's halves differ by one phase at most. That is
    /// possible because partners form paths and cycles that alternate between inputs and outputs,
    /// so every cycle is even.
    std::vector<Half> DealOddPhases(const std::vector<Allotment>& allotments) {
        const std::vector<Partners> partners = FindPartners(allotments);
        std::vector<Half> halves(allotments.size(), Half::Neither);
        for (size_t start = 0; start < allotments.size(); ++start) {
            if (allotments[start].phases % 2 == 0 || halves[start] != Half::Neither) {
                continue;
            }
            halves[start] = Half::First;
            for (const size_t firstSide : {0, 1}) {
                size_t side = firstSide;
                for (size_t at = start; partners[at][side] != NONE; side = 1 - side) {
                    const size_t next = partners[at][side];
                    if (halves[next] != Half::Neither) {
                        break;
                    }
                    halves[next] = halves[at] == Half::First ? Half::Second : Half::First;
                    at = next;
                }
            }
        }
        return halves;
    }

    std::span<const Reservation> m_pairs;
    /// By end: an odd allotment that has no partner there yet.
    std::vector<size_t> m_waiting;
};

} // namespace

std::optional<Overbooking> FindOverbooking(std::span<const Reservation> reservations) {
    const std::vector<double> shares =
        SumAtEnds(reservations, [&](size_t pair) { return reservations[pair].share; });
    const auto end = static_cast<size_t>(std::ranges::max_element(shares) - shares.begin());
    if (shares[end] <= 1 + ROUNDING) {
        return std::nullopt;
    }
    return Overbooking{end % 2 == 0, static_cast<uint32_t>(end / 2), shares[end]};
}

void CheckFits(std::span<const Reservation> reservations) {
    if (FindOverbooking(reservations)) {
        throw std::invalid_argument("the reservations of a crossbar's port exceed its phases");
    }
}

FrameSchedule ScheduleFrame(std::span<const Reservation> reservations) {
    CheckFits(reservations);
    const int64_t length = ChooseLength(reservations);
    FrameSchedule frame;
    FrameBuilder(reservations).Spread(Allot(reservations, length), length, frame);
    return frame;
}

/// A pair's k-th phase deviates from k / rate. A window that lies strictly between two of its
/// phases falls short of the rate by the difference of their deviations, and by a period less one
/// phase.
std::vector<VoqShare> MeasureShares(const FrameSchedule& frame, size_t reservations) {
    std::vector<std::vector<double>> phasesOf(reservations);
    for (size_t phase = 0; phase < frame.size(); ++phase) {
        for (const uint32_t pair : frame[phase]) {
            phasesOf[pair].push_back(static_cast<double>(phase));
        }
    }
    std::vector<VoqShare> shares(reservations);
    for (size_t pair = 0; pair < reservations; ++pair) {
        std::vector<double>& deviations = phasesOf[pair];
        if (deviations.empty()) {
            continue;
        }
        const double period =
            static_cast<double>(frame.size()) / static_cast<double>(deviations.size());
        for (size_t k = 0; k < deviations.size(); ++k) {
            deviations[k] -= static_cast<double>(k) * period;
        }
        const auto [least, most] = std::ranges::minmax(deviations);
        shares[pair] = {1 / period, most - least + period - 1};
    }
    return shares;
}

} // namespace sdnsim::queueing
