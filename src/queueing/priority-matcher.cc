// A greedy maximal matching, by the priority of a cell's queue and then oldest cell first. Only
// older or higher cells of its input and output can delay a cell.
#include "sdnsim/queueing/greedy-matching.h"

namespace sdnsim::queueing {
namespace {

class PriorityMatcher final : public Matcher {
  public:
    void Match(std::span<const Request> requests, size_t ports,
               std::vector<size_t>& chosen) override {
        m_matching.Start(ports, chosen);
        m_matching.Complete(requests, chosen);
    }

  private:
    GreedyMatching m_matching;
};

std::unique_ptr<Matcher> MakePriorityMatcher(const CrossbarConfig& /*config*/) {
    return std::make_unique<PriorityMatcher>();
}

constexpr MatcherKind PRIORITY_MATCHER{
    .name = "priority",
    .summary = "greedily, by the queues' priorities and then oldest cell first",
    .isIterative = false,
    .make = MakePriorityMatcher,
    .isMaximal = true,
    .servesOldestFirst = true};

} // namespace

SDNSIM_BUILT_IN const Registration<MatcherKind> PRIORITY_MATCHER_REGISTRATION(PRIORITY_MATCHER, 30);

} // namespace sdnsim::queueing
