// What `sdnsim verify` is asked: the network, and the checks.
#pragma once

#include "sdnsim/cli/command.h"
#include "sdnsim/verify/check.h"
#include "sdnsim/verify/session.h"
#include "sdnsim/verify/spec/parser.h"

namespace sdnsim::cli {

struct VerifyInput {
    verify::Network network;
    /// What is verified unless --check or --spec is given: a scenario's own checks and formulas,
    /// or else the checks that suit the network. Each check is a kind or a map.
    std::vector<Value> usualChecks;
    std::optional<verify::spec::Specification> usualFormulas;
    /// The limit that a scenario sets.
    Bytes memory = verify::DEFAULT_MEMORY;
    /// What of a scenario is left unverified.
    std::vector<std::string> warnings;
};

/// A snapshot, a scenario, or a synthetic network.
VerifyInput ReadVerifyInput(const Arguments& arguments);

/// Those of --check, or else the usual ones unless --spec is given, with the options that go with
/// them. Refuses one that is named and examines nothing, and usual ones if that is all there is.
std::vector<verify::Check> ReadCheckOptions(const Arguments& arguments, const VerifyInput& input);

/// The file of --spec, or the usual formulas. None has the name of one of `checks`.
std::optional<verify::spec::Specification> ReadSpecOption(const Arguments& arguments,
                                                          const VerifyInput& input,
                                                          const std::vector<verify::Check>& checks);

} // namespace sdnsim::cli
