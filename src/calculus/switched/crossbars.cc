#include "sdnsim/calculus/switched/crossbars.h"

#include <algorithm>
#include <map>

namespace sdnsim::calculus::switched {
namespace {

/// Cells that cross, and the longest that any of them has waited.
struct Cells {
    ArrivalCurve curve = ArrivalCurve::Zero();
    double waitSeconds = 0;

    void Add(const Cells& more) {
        curve = Sum(curve, more.curve);
        waitSeconds = std::max(waitSeconds, more.waitSeconds);
    }
};

/// What one VOQ sends to each of its Crossings.
using Sending = std::vector<Cells>;

/// What other VOQs send from a VOQ's input, and to its outputs.
struct Rivals {
    Cells atInput;
    ArrivalCurve atOutputs = ArrivalCurve::Zero();
};

/// The VOQs that use one input or one output.
struct Meeting {
    std::vector<size_t> places;
    std::vector<ArrivalCurve> curves;
    /// The two longest.
    double waitSeconds = 0;
    double secondWaitSeconds = 0;

    void Join(size_t place, const Cells& cells) {
        places.push_back(place);
        curves.push_back(cells.curve);
        secondWaitSeconds = std::max(secondWaitSeconds, std::min(waitSeconds, cells.waitSeconds));
        waitSeconds = std::max(waitSeconds, cells.waitSeconds);
    }
};

std::vector<Rivals> FindRivals(const Layout& layout, std::span<const size_t> voqs,
                               std::span<const Sending> sendings) {
    std::map<size_t, Meeting> inputs;
    std::map<size_t, Meeting> outputs;
    std::vector<Cells> totals(voqs.size());
    for (size_t place = 0; place < voqs.size(); ++place) {
        const std::vector<Crossing>& crossings = layout.stations[voqs[place]].crossings;
        for (size_t i = 0; i < crossings.size(); ++i) {
            outputs[crossings[i].output].Join(place, sendings[place][i]);
            totals[place].Add(sendings[place][i]);
        }
        inputs[layout.network.stations[voqs[place]].lane->input].Join(place, totals[place]);
    }
    std::vector<Rivals> rivals(voqs.size());
    for (const auto& [input, meeting] : inputs) {
        std::vector<ArrivalCurve> others = SumsOfOthers(meeting.curves);
        for (size_t i = 0; i < others.size(); ++i) {
            const size_t place = meeting.places[i];
            const bool waitsLongest = totals[place].waitSeconds == meeting.waitSeconds;
            rivals[place].atInput = {std::move(others[i]), waitsLongest ? meeting.secondWaitSeconds
                                                                        : meeting.waitSeconds};
        }
    }
    for (const auto& [output, meeting] : outputs) {
        const std::vector<ArrivalCurve> others = SumsOfOthers(meeting.curves);
        for (size_t i = 0; i < others.size(); ++i) {
            ArrivalCurve& sum = rivals[meeting.places[i]].atOutputs;
            sum = Sum(sum, others[i]);
        }
    }
    return rivals;
}

/// The rivals' cells and `own` further ones of the same input, which all came over its link.
ArrivalCurve Blocking(const ArrivalCurve& inputLimit, Rivals rivals, const Cells& own = {}) {
    rivals.atInput.Add(own);
    return Sum(Min(rivals.atInput.curve, AfterDelay(inputLimit, rivals.atInput.waitSeconds)),
               rivals.atOutputs);
}

/// A cell in each phase. A packet may wait one phase to join in.
ServiceCurve FabricOf(const Server& voq) {
    return ServiceCurve::Of({voq.rateBps, voq.lane->cellBits / voq.rateBps});
}

Sending SendingOf(const Layout& layout, const HopBounds& bounds, size_t voq,
                  const ArrivalCurve& arrival) {
    Sending sending;
    for (const Crossing& crossing : layout.stations[voq].crossings) {
        double waitSeconds = 0;
        for (const size_t visit : crossing.visits) {
            waitSeconds = std::max(waitSeconds, TimeAt(layout, bounds, visit).maxSeconds);
        }
        sending.push_back(
            {Min(DeparturesOf(layout, bounds, crossing.visits), AfterDelay(arrival, waitSeconds)),
             waitSeconds});
    }
    return sending;
}

/// The greater of two strict curves is strict.
ServiceCurve Greater(const ServiceCurve& a, const ServiceCurve& b) {
    std::vector<RateLatency> pieces = a.Pieces();
    pieces.insert(pieces.end(), b.Pieces().begin(), b.Pieces().end());
    return ServiceCurve(std::move(pieces));
}

/// While a VOQ is backlogged, each phase moves a cell from it or from a rival; and while any VOQ of
/// the group is, from one of them.
std::vector<VoqService> ServeMaximally(const Layout& layout, const HopBounds& bounds,
                                       std::span<const size_t> voqs,
                                       std::span<const ServerTraffic> traffic) {
    const ServiceCurve fabric = FabricOf(layout.network.stations[voqs.front()]);
    std::vector<ArrivalCurve> arrivals;
    std::vector<Sending> sendings;
    for (size_t place = 0; place < voqs.size(); ++place) {
        arrivals.push_back(traffic[place].total);
        sendings.push_back(SendingOf(layout, bounds, voqs[place], arrivals.back()));
    }
    const double backlogBits = VerticalDeviation(Sum(arrivals), fabric);
    const std::vector<ArrivalCurve> others = SumsOfOthers(arrivals);
    const std::vector<Rivals> rivals = FindRivals(layout, voqs, sendings);
    std::vector<VoqService> services;
    for (size_t place = 0; place < voqs.size(); ++place) {
        const ArrivalCurve taken =
            Min(Blocking(InputLimit(layout, bounds, voqs[place]), rivals[place]),
                Raised(others[place], backlogBits));
        services.push_back({LeftoverBlind(fabric, taken), LeftoverBlind(fabric, others[place])});
    }
    return services;
}

} // namespace

std::vector<VoqService> ServeVoqs(const Layout& layout, const HopBounds& bounds,
                                  std::span<const size_t> voqs,
                                  std::span<const ServerTraffic> traffic) {
    std::vector<VoqService> services = layout.network.stations[voqs.front()].lane->isMaximal
                                           ? ServeMaximally(layout, bounds, voqs, traffic)
                                           : std::vector<VoqService>(voqs.size());
    for (size_t place = 0; place < voqs.size(); ++place) {
        ServiceCurve& strict = services[place].strict;
        strict = Greater(strict, layout.network.stations[voqs[place]].lane->share);
    }
    return services;
}

/// While a queue is backlogged, each phase moves a cell from it, or one at its input or output that
/// is of a higher level, or of the same level and older. Later arrivals of that level do not count.
std::vector<QueueService> ServeOldestFirst(const Layout& layout, const HopBounds& bounds,
                                           std::span<const size_t> voqs,
                                           std::span<const ServerTraffic> traffic) {
    // By level: the places of VOQs, each with its queue.
    std::map<size_t, std::vector<std::pair<size_t, size_t>>> levels;
    for (size_t place = 0; place < voqs.size(); ++place) {
        for (const size_t queue : layout.stations[voqs[place]].queues) {
            levels[layout.network.queues[queue].level].emplace_back(place, queue);
        }
    }
    const auto arrivalAt = [&](size_t place, size_t queue) -> const ArrivalCurve& {
        return traffic[place].queues[layout.queues[queue].place];
    };
    const ServiceCurve fabric = FabricOf(layout.network.stations[voqs.front()]);
    std::vector<Sending> higher(voqs.size(), Sending(1));
    ArrivalCurve allHigher = ArrivalCurve::Zero();
    std::vector<QueueService> services;
    for (const auto& [level, queues] : levels) {
        std::vector<Sending> same(voqs.size(), Sending(1));
        std::vector<ArrivalCurve> arrivals;
        for (const auto& [place, queue] : queues) {
            const double seconds = bounds.queues[queue].delaySeconds;
            arrivals.push_back(arrivalAt(place, queue));
            same[place] = {{AfterDelay(arrivals.back(), seconds), seconds}};
        }
        // The group's first cell in the order of service always crosses.
        const ArrivalCurve all = Sum(arrivals);
        const double groupSeconds = HorizontalDeviation(all, LeftoverBlind(fabric, allHigher));
        const std::vector<Rivals> higherRivals = FindRivals(layout, voqs, higher);
        const std::vector<Rivals> sameRivals = FindRivals(layout, voqs, same);
        for (const auto& [place, queue] : queues) {
            const ArrivalCurve link = InputLimit(layout, bounds, voqs[place]);
            const ServiceCurve left =
                LeftoverBlind(fabric, Blocking(link, higherRivals[place], higher[place].front()));
            const ArrivalCurve ahead = Blocking(link, sameRivals[place], {arrivalAt(place, queue)});
            services.push_back({queue, arrivalAt(place, queue),
                                LeftoverBlind(left, Blocking(link, sameRivals[place])),
                                std::min(groupSeconds, HorizontalDeviation(ahead, left))});
            higher[place].front().Add(same[place].front());
        }
        allHigher = Sum(allHigher, all);
    }
    return services;
}

} // namespace sdnsim::calculus::switched
