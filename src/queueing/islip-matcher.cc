// iSLIP (McKeown, 1999). In each iteration every free output grants the first requesting input from
// its pointer on, and every free input accepts the first granting output from its pointer on.
#include "sdnsim/queueing/matcher.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

namespace sdnsim::queueing {
namespace {

/// The round-robin choice of one input or output.
class SlipArbiter {
  public:
    /// Considers a peer's request in the round numbered `round`, and returns whether it is the
    /// first: a new number forgets the earlier ones.
    bool Offer(uint32_t peer, size_t request, uint64_t round) {
        const bool isFirst = std::exchange(m_round, round) != round;
        // Unsigned subtraction wraps around, which puts the peers in cyclic order. With the
        // distance in the high bits, the choice is a minimum and takes no branch.
        const uint64_t offer = uint64_t{peer - m_pointer} << 32U | request;
        m_choice = std::min(isFirst ? offer : m_choice, offer);
        return isFirst;
    }
    size_t ChosenRequest() const { return static_cast<uint32_t>(m_choice); }
    void MovePast(uint32_t peer) { m_pointer = peer + 1; }

    void MarkMatched() { m_matchedRound = m_round; }
    bool WasMatchedSince(uint64_t round) const { return m_matchedRound >= round; }

  private:
    uint32_t m_pointer = 0;
    uint64_t m_choice = 0;
    uint64_t m_round = 0;
    uint64_t m_matchedRound = 0;
};

class IslipMatcher final : public Matcher {
  public:
    explicit IslipMatcher(int64_t iterations) : m_iterations(iterations) {}

    void Match(std::span<const Request> requests, size_t ports,
               std::vector<size_t>& chosen) override {
        if (m_inputs.size() < ports) {
            m_inputs.resize(ports);
            m_outputs.resize(ports);
            m_granting.resize(ports);
        }
        chosen.clear();
        if (requests.size() == 1) {
            MovePointers(requests.front());
            chosen.push_back(0);
            return;
        }
        const uint64_t firstRound = m_round + 1;
        for (int64_t iteration = 0; iteration < m_iterations; ++iteration) {
            ++m_round;
            const std::span<const uint32_t> granting = Grant(requests, firstRound);
            const size_t before = chosen.size();
            Accept(requests, granting, chosen);
            // Moving pointers in later iterations could starve a pair.
            for (size_t index = 0; iteration == 0 && index < chosen.size(); ++index) {
                MovePointers(requests[chosen[index]]);
            }
            if (chosen.size() - before == granting.size()) {
                return; // no free output has a request left
            }
        }
    }

  private:
    /// Returns the outputs that grant.
    std::span<const uint32_t> Grant(std::span<const Request> requests, uint64_t firstRound) {
        const uint64_t round = m_round;
        size_t count = 0;
        for (size_t index = 0; index < requests.size(); ++index) {
            const Request& request = requests[index];
            SlipArbiter& output = m_outputs[request.output];
            const bool isOpen =
                round == firstRound || !(output.WasMatchedSince(firstRound) ||
                                         m_inputs[request.input].WasMatchedSince(firstRound));
            if (isOpen && output.Offer(request.input, index, round)) {
                m_granting[count++] = request.output;
            }
        }
        return {m_granting.data(), count};
    }

    void Accept(std::span<const Request> requests, std::span<const uint32_t> granting,
                std::vector<size_t>& chosen) {
        for (const uint32_t output : granting) {
            const size_t grant = m_outputs[output].ChosenRequest();
            m_inputs[requests[grant].input].Offer(output, grant, m_round);
        }
        for (const uint32_t output : granting) {
            const size_t grant = m_outputs[output].ChosenRequest();
            if (SlipArbiter& input = m_inputs[requests[grant].input];
                input.ChosenRequest() == grant) {
                chosen.push_back(grant);
                input.MarkMatched();
                m_outputs[output].MarkMatched();
            }
        }
    }

    void MovePointers(const Request& matched) {
        m_inputs[matched.input].MovePast(matched.output);
        m_outputs[matched.output].MovePast(matched.input);
    }

    int64_t m_iterations;
    /// Counts iterations over all phases, so that no arbiter ever needs clearing.
    uint64_t m_round = 0;
    std::vector<SlipArbiter> m_inputs;
    std::vector<SlipArbiter> m_outputs;
    std::vector<uint32_t> m_granting;
};

std::unique_ptr<Matcher> MakeIslipMatcher(const CrossbarConfig& config) {
    return std::make_unique<IslipMatcher>(
        config.iterations.value_or(std::numeric_limits<int64_t>::max()));
}

/// The inputs that have traffic for an output. One of them accepts a grant that it gets in every
/// first iteration within as many phases as it has VOQs: its hold.
struct Contest {
    double inputs = 0;
    double holdPhases = 0;
    double longestHold = 0;
    double minCells = std::numeric_limits<double>::infinity();
};

/// An output repeats its grant until that is accepted, which moves its pointer on, or until a new
/// request nearer to the pointer takes it over. So each cell of a backlogged VOQ waits for one hold
/// of each input, and for less than a hold for each new request. docs/crossbars.md counts those.
std::vector<VoqShare> SharesAt(const Contest& contest, bool isSingleIteration) {
    const double rivals = contest.inputs - 1;
    const double lostPhases = contest.longestHold - 1;
    const double newRequests = isSingleIteration ? rivals : rivals * contest.inputs / 2;
    const double gap = contest.holdPhases + lostPhases * newRequests;
    std::vector<VoqShare> shares{{1 / gap, gap - 1}};
    // A request is new again only after a whole packet has crossed.
    if (const double kept = 1 - lostPhases / contest.minCells; kept > 0) {
        shares.push_back(
            {kept / contest.holdPhases, (contest.holdPhases - 1 + lostPhases * rivals) / kept});
    }
    return shares;
}

std::vector<std::vector<VoqShare>> IslipShares(const CrossbarConfig& config,
                                               std::span<const VoqTraffic> voqs) {
    std::map<uint32_t, double> holds;
    for (const VoqTraffic& voq : voqs) {
        ++holds[voq.input];
    }
    std::map<uint32_t, Contest> contests;
    for (const VoqTraffic& voq : voqs) {
        for (const uint32_t output : voq.outputs) {
            Contest& contest = contests[output];
            contest = {contest.inputs + 1, contest.holdPhases + holds[voq.input],
                       std::max(contest.longestHold, holds[voq.input]),
                       std::min(contest.minCells, static_cast<double>(voq.minCells))};
        }
    }
    std::vector<std::vector<VoqShare>> shares;
    shares.reserve(voqs.size());
    for (const VoqTraffic& voq : voqs) {
        // Where a FIFO has several outputs, every hold is one phase.
        const uint32_t worst = std::ranges::max(
            voq.outputs, {}, [&](uint32_t output) { return contests[output].inputs; });
        shares.push_back(SharesAt(contests[worst], config.iterations == 1));
    }
    return shares;
}

} // namespace

constexpr MatcherKind ISLIP_MATCHER{.name = "islip",
                                    .summary = "iterated round-robin grants and accepts",
                                    .isIterative = true,
                                    .make = MakeIslipMatcher,
                                    .isMaximal = true,
                                    .shares = IslipShares};
SDNSIM_BUILT_IN const Registration<MatcherKind> ISLIP_REGISTRATION(ISLIP_MATCHER, 10);

} // namespace sdnsim::queueing
