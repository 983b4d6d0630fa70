// A whole study: the runs that its folder lacks, and then its tables.
#pragma once

#include "sdnsim/base/exit-status.h"
#include "sdnsim/study/sweep/study-file.h"

namespace sdnsim::study {

struct SweepRequest {
    std::filesystem::path folder;
    size_t jobs = 1;
    bool usesSlurm = false;
    /// For provenance.json.
    std::vector<std::string> command;
};

struct SweepOutcome {
    /// summary.json, which docs/studies.md describes.
    Value summary;
    /// How many runs had no result yet, counting those with the same inputs once.
    size_t missing = 0;
    std::vector<std::string> warnings;
    ExitStatus status = ExitStatus::Fine;
};

/// It is an InputError if no run has a good input; other bad runs are recorded.
SweepOutcome Sweep(const Study& study, const SweepRequest& request);

/// Reads the input of every run, and writes nothing that lasts. The first bad one is an InputError.
void CheckInputs(const Study& study, size_t jobs);

} // namespace sdnsim::study
