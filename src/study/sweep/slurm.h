// A study's runs as a Slurm job array, on a file system that the nodes share. All that concerns it
// is in the folder slurm/ of the study's results.
#pragma once

#include "sdnsim/study/sweep/run-store.h"

namespace sdnsim::study {

/// Submits the runs that are missing, and returns when the job has left the queue. A job that an
/// earlier call submitted is waited for first. If we are interrupted, the job goes on. The runs
/// that Slurm refuses or cuts short are left with its reason as their error.
void RunThroughSlurm(const Study& study, RunStore& store, const std::vector<KeyedRun>& runs,
                     const std::filesystem::path& folder);

/// What one task of the array does.
void RunSlurmTask(const Study& study, size_t task, const std::filesystem::path& folder);

} // namespace sdnsim::study
