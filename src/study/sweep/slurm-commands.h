// Slurm's commands and what they answer, whatever defaults the user's environment sets for them. A
// command that is missing is a std::runtime_error, but for sacct, which not every cluster has.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace sdnsim::study {

struct SlurmJobId {
    int64_t number = 0;
    /// Empty for the local cluster.
    std::string cluster;

    /// "NUMBER" or "NUMBER;CLUSTER", as sbatch prints it.
    static std::optional<SlurmJobId> Parse(std::string_view text);
    std::string Text() const;
};

struct Submission {
    SlurmJobId id;
    /// Why there is no job; empty if there is one.
    std::string refusal;
};

/// In Slurm's words, such as PENDING and Resources.
struct TaskState {
    std::string name;
    std::string reason;
};

struct JobStatus {
    /// Why Slurm gave no answer. Unless this is empty, nothing is known of the job.
    std::string error;
    /// By index in the array. Slurm forgets a task some minutes after its end.
    std::map<size_t, TaskState> tasks;
    /// Slurm keeps the tasks that it has never scheduled in one record.
    std::optional<TaskState> rest;

    std::optional<TaskState> Of(size_t task) const;
    bool HasEnded() const;
    /// For people to read.
    std::set<std::string> PendingReasons() const;
};

/// The most tasks that an array may have.
size_t MaxArraySize();
Submission SubmitJob(const std::vector<std::string>& sbatchArguments);
JobStatus AskQueue(const SlurmJobId& id);
JobStatus AskAccounting(const SlurmJobId& id);

/// Continues "task 3 ...", as in "was cancelled (CANCELLED)". Without a `state`, Slurm has none.
std::string DescribeEnding(const std::optional<TaskState>& state, bool hasStarted);

} // namespace sdnsim::study
