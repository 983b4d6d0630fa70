// How one run of a study has ended.
#pragma once

#include "sdnsim/base/exit-status.h"

#include <array>
#include <string_view>

namespace sdnsim::study {

enum class RunStatus { Ok, Failed, BadInput, Crashed, TimedOut, NotRun };

struct RunStatusKind {
    std::string_view name;
    RunStatus value;
    /// A sweep's is the highest of its runs'.
    ExitStatus exitStatus;
};

/// In the order in which a summary lists them.
constexpr auto RUN_STATUSES =
    std::to_array<RunStatusKind>({{"bad-input", RunStatus::BadInput, ExitStatus::BadInput},
                                  {"crashed", RunStatus::Crashed, ExitStatus::OtherFailure},
                                  {"failed", RunStatus::Failed, ExitStatus::CheckFailed},
                                  {"not-run", RunStatus::NotRun, ExitStatus::OtherFailure},
                                  {"ok", RunStatus::Ok, ExitStatus::Fine},
                                  {"timed-out", RunStatus::TimedOut, ExitStatus::OtherFailure}});

} // namespace sdnsim::study
