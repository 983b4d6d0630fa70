// Serves a fixed frame of matchings that is made from reserved shares.
// What the frame leaves free, or its pairs do not use, goes to the oldest cells.
#include "sdnsim/queueing/frame-schedule.h"
#include "sdnsim/queueing/greedy-matching.h"

#include <map>

namespace sdnsim::queueing {
namespace {

class ReservedMatcher final : public Matcher {
  public:
    explicit ReservedMatcher(std::vector<Reservation> reservations)
        : m_reservations(std::move(reservations)) {
        CheckFits(m_reservations);
    }

    void Match(std::span<const Request> requests, size_t ports,
               std::vector<size_t>& chosen) override {
        m_matching.Start(ports, chosen);
        if (requests.size() > 1) {
            TakeScheduled(requests, ports, chosen);
        }
        m_matching.Complete(requests, chosen);
        // A phase that serves every request costs no pair its turn, so the frame may stand still.
        if (chosen.size() < requests.size()) {
            m_phase = (m_phase + 1) % m_frame.size();
        }
    }

  private:
    static constexpr uint32_t NO_OUTPUT = UINT32_MAX;

    void TakeScheduled(std::span<const Request> requests, size_t ports,
                       std::vector<size_t>& chosen) {
        // Many crossbars of a large network never see two requests at once.
        if (m_frame.empty()) {
            m_frame = ScheduleFrame(m_reservations);
        }
        m_outputOf.resize(ports, NO_OUTPUT);
        for (const uint32_t pair : m_frame[m_phase]) {
            m_outputOf.at(m_reservations[pair].input) = m_reservations[pair].output;
        }
        for (size_t index = 0; index < requests.size(); ++index) {
            if (m_outputOf[requests[index].input] == requests[index].output) {
                m_matching.Take(requests, index, chosen);
            }
        }
        for (const uint32_t pair : m_frame[m_phase]) {
            m_outputOf[m_reservations[pair].input] = NO_OUTPUT;
        }
    }

    std::vector<Reservation> m_reservations;
    FrameSchedule m_frame;
    size_t m_phase = 0;
    /// By input, while a phase is matched: the output that the frame gives it.
    std::vector<uint32_t> m_outputOf;
    GreedyMatching m_matching;
};

std::unique_ptr<Matcher> MakeReservedMatcher(const CrossbarConfig& config) {
    return std::make_unique<ReservedMatcher>(config.reservations);
}

std::vector<std::vector<VoqShare>> ReservedShares(const CrossbarConfig& config,
                                                  std::span<const VoqTraffic> voqs) {
    const std::vector<Reservation>& pairs = config.reservations;
    const std::vector<VoqShare> measured = MeasureShares(ScheduleFrame(pairs), pairs.size());
    std::map<std::pair<uint32_t, uint32_t>, VoqShare> ofPair;
    for (size_t pair = 0; pair < pairs.size(); ++pair) {
        ofPair[{pairs[pair].input, pairs[pair].output}] = measured[pair];
    }
    std::vector<std::vector<VoqShare>> shares(voqs.size());
    for (size_t voq = 0; voq < voqs.size(); ++voq) {
        const auto found = ofPair.find({voqs[voq].input, voqs[voq].outputs.front()});
        if (voqs[voq].outputs.size() == 1 && found != ofPair.end()) {
            shares[voq] = {found->second};
        }
    }
    return shares;
}

constexpr MatcherKind RESERVED_MATCHER{
    .name = "reserved",
    .summary = "a fixed schedule from the flows' rates, and its unused phases to the oldest cells",
    .isIterative = false,
    .make = MakeReservedMatcher,
    .isMaximal = true,
    .shares = ReservedShares,
    .usesReservations = true};

} // namespace

SDNSIM_BUILT_IN const Registration<MatcherKind> RESERVED_REGISTRATION(RESERVED_MATCHER, 40);

} // namespace sdnsim::queueing
