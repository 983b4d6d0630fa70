// Puts what the verifier has found of a run among the verdicts.
#include "sdnsim/base/quantity.h"
#include "sdnsim/check/checks.h"

#include <fmt/format.h>

namespace sdnsim::check {
namespace {

std::string TellOfBreach(const BreachRecord& breach, bool isTemporal) {
    std::string text = fmt::format(
        "{} from {} {}", isTemporal ? "shown false by the configuration" : "broken",
        Format(breach.from), breach.until == NEVER ? "to the end" : "to " + Format(breach.until));
    if (!breach.changed.empty()) {
        text += fmt::format(", after a change at {}", fmt::join(breach.changed, ", "));
    }
    // The evidence's lines each end with a line break, and a violation's last one does not.
    return breach.evidence
               ? text + "\n" + breach.evidence->text.substr(0, breach.evidence->text.size() - 1)
               : text;
}

} // namespace

Verdict VerdictOnProperty(const PropertyRecord& property) {
    Verdict verdict{.name = std::string(VERIFIED_PREFIX) + property.name,
                    .claim = property.isTemporal ? "the sequence of configurations satisfies it"
                                                 : "it holds in every configuration",
                    .examined = property.configurations,
                    .breaches = property.breaches,
                    .whyIdle = "there was no configuration to examine"};
    if (property.reservation) {
        verdict.Waive(WaiverCause::Reservation, *property.reservation);
    }
    for (const BreachRecord& breach : property.breaches) {
        verdict.violations.push_back(TellOfBreach(breach, property.isTemporal));
    }
    if (property.undecided) {
        verdict.violations.push_back("UNDECIDED: " + *property.undecided);
    }
    return verdict;
}

} // namespace sdnsim::check
