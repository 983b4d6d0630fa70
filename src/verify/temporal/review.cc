#include "sdnsim/verify/temporal/review.h"

#include "sdnsim/verify/spec/requirements.h"
#include "sdnsim/verify/temporal/sequence.h"

#include <algorithm>

namespace sdnsim::verify::temporal {
namespace {

std::vector<std::string> NamesOfInvariants(const Demands& demands) {
    std::vector<std::string> names;
    names.reserve(demands.checks.size());
    for (const Check& check : demands.checks) {
        names.push_back(check.name);
    }
    for (const spec::Requirement& requirement : demands.specification.requirements) {
        if (!requirement.IsOfRun()) {
            names.push_back(requirement.name);
        }
    }
    return names;
}

/// Notes whether the property holds in a configuration, which has been in force since `now`.
void Examine(Verifier& verifier, size_t property, size_t configuration, Duration now,
             Finding& finding) {
    std::vector<Breach>& breaches = finding.breaches;
    const bool wasBroken = !breaches.empty() && breaches.back().until == NEVER;
    const bool holds = verifier.Holds(property);
    if (holds && !finding.reservation) {
        if (const Property report = verifier.Report(property); !report.notes.empty()) {
            finding.reservation = report.notes.front();
        }
    }
    if (holds && wasBroken) {
        breaches.back().until = now;
    } else if (!holds && !wasBroken) {
        breaches.push_back({configuration, now});
        if (breaches.size() <= MAX_EXPLAINED_BREACHES) {
            breaches.back().evidence = verifier.Report(property);
        }
    }
    ++finding.configurations;
}

/// `findings` are those of the properties from `firstProperty` on.
void ReviewInvariants(const Recording& recording, const Demands& demands, size_t firstProperty,
                      std::span<Finding> findings) {
    const size_t first = recording.IndexAt(demands.start);
    Verifier verifier(recording.NetworkOf(first), demands.memory);
    demands.AddTo(verifier);
    for (size_t index = first; index < recording.configurations.size(); ++index) {
        const Configuration& configuration = recording.configurations[index];
        if (index > first) {
            Enact(configuration, verifier);
        }
        for (size_t property = 0; property < findings.size(); ++property) {
            Examine(verifier, firstProperty + property, index,
                    std::max(configuration.since, demands.start), findings[property]);
        }
    }
}

/// What a run has measured is worth keeping, even if it cannot be verified.
void ReviewOrGiveUp(std::span<Finding> findings, const std::function<void()>& review) {
    try {
        review();
    } catch (const InputError& error) {
        for (Finding& finding : findings) {
            finding.undecided = error.what();
        }
    }
}

/// All at once. Should that fail, each alone, so that none is undecided for another's size.
void ReviewAllInvariants(const Recording& recording, const Demands& demands,
                         std::span<Finding> findings) {
    ReviewOrGiveUp(findings, [&] { ReviewInvariants(recording, demands, 0, findings); });
    if (findings.size() == 1 || !findings.front().undecided) {
        return;
    }
    for (size_t property = 0; property < findings.size(); ++property) {
        const std::span<Finding> one = findings.subspan(property, 1);
        one.front() = Finding{one.front().name};
        ReviewOrGiveUp(one, [&] { ReviewInvariants(recording, demands, property, one); });
    }
}

} // namespace

std::vector<std::string> Demands::AddTo(Verifier& verifier) const {
    for (const Check& check : checks) {
        verifier.Add(check);
    }
    if (!specification.requirements.empty()) {
        spec::AddRequirements(verifier, specification);
    }
    return NamesOfInvariants(*this);
}

bool Demands::NeedsPacketIns() const {
    return std::ranges::any_of(specification.requirements,
                               [](const spec::Requirement& one) { return one.formula.hasEvent; });
}

std::vector<Finding> Review(const Recording& recording, const Demands& demands) {
    std::vector<Finding> findings;
    for (std::string& name : NamesOfInvariants(demands)) {
        findings.push_back({std::move(name)});
    }
    if (!findings.empty()) {
        ReviewAllInvariants(recording, demands, findings);
    }
    const std::vector<spec::Requirement>& requirements = demands.specification.requirements;
    for (size_t index = 0; index < requirements.size(); ++index) {
        if (requirements[index].IsOfRun()) {
            Finding& finding = findings.emplace_back(Finding{requirements[index].name, true});
            ReviewOrGiveUp({&finding, 1},
                           [&] { ReviewSequence(recording, demands, index, finding); });
        }
    }
    return findings;
}

} // namespace sdnsim::verify::temporal
