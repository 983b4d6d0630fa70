// The protocols without a leader, as the tests know them.
#pragma once

#include "consensus/schedule.h"
#include "consensus/script.h"
#include "sdnsim/consensus/commit/commit.h"
#include "sdnsim/consensus/majority-vote/majority-vote.h"

namespace sdnsim::consensus {

constexpr ProtocolKind MAJORITY_VOTE{.name = "majority-vote", .read = majorityvote::ReadProtocol};
constexpr ProtocolKind TWO_PC{.name = "2pc", .read = commit::ReadTwoPhase};
constexpr ProtocolKind THREE_PC{.name = "3pc", .read = commit::ReadThreePhase};

/// For a Subject.
inline std::vector<std::string_view> HastyOptions() {
    return {R"({"heartbeat": "5ms", "timeout": "15ms"})",
            R"({"heartbeat": "5ms", "timeout": "15ms", "log": 2})",
            R"({"heartbeat": "5ms", "timeout": "15ms", "log": 1, "retry": "100us"})",
            R"({"heartbeat": "5ms", "timeout": "15ms", "retry": "100us"})"};
}

} // namespace sdnsim::consensus
