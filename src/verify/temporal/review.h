// Verifies properties in each configuration of a recording, and temporal formulas over them all.
#pragma once

#include "sdnsim/verify/spec/parser.h"
#include "sdnsim/verify/temporal/recording.h"
#include "sdnsim/verify/verifier.h"

namespace sdnsim::verify::temporal {

struct Demands {
    std::vector<Check> checks;
    spec::Specification specification;
    /// The configurations that have ended by then do not count.
    Duration start{};
    Bytes memory = DEFAULT_MEMORY;

    /// Adds those that speak of one configuration, and returns their names.
    std::vector<std::string> AddTo(Verifier& verifier) const;
    bool NeedsPacketIns() const;
};

/// Later breaches of a property come without evidence, which takes longer to find than a verdict.
constexpr size_t MAX_EXPLAINED_BREACHES = 10;

/// A time in which a property does not hold. For a temporal formula, the configuration that shows
/// it to be false.
struct Breach {
    /// Into Recording::configurations: the first of them.
    size_t configuration = 0;
    Duration from{};
    Duration until = NEVER;
    std::optional<Property> evidence;
};

struct Finding {
    std::string name;
    bool isTemporal = false;
    size_t configurations = 0;
    std::vector<Breach> breaches;
    /// Why the verifier gave up before the end, if it did.
    std::optional<std::string> undecided;
    /// The first reservation that the verifier made about a configuration in which it holds.
    std::optional<std::string> reservation;
};

/// One for each property of a configuration, and then one for each temporal formula.
std::vector<Finding> Review(const Recording& recording, const Demands& demands);

} // namespace sdnsim::verify::temporal
