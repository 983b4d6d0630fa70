#include "sdnsim/study/sweep/slurm.h"

#include "sdnsim/base/json.h"
#include "sdnsim/base/output-file.h"
#include "sdnsim/base/progress-line.h"
#include "sdnsim/base/quantity.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/study/installation.h"
#include "sdnsim/study/interrupts.h"
#include "sdnsim/study/process.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::study {
namespace {

/// Paths come as arguments, so the shell never reads a user's text.
constexpr std::string_view JOB_SCRIPT = R"(#!/bin/sh
exec >"$1/task-$SLURM_ARRAY_TASK_ID.log" 2>&1
shift
exec "$@" "--task=$SLURM_ARRAY_TASK_ID"
)";

/// Shorter tasks spend much of their time being scheduled.
constexpr double TASK_SECONDS = 60;
/// A run that takes longer than this is not short, and has a task to itself.
constexpr Duration PROBE_LIMIT = std::chrono::seconds(5);

class SlurmJob {
  public:
    SlurmJob(const Study& study, RunStore& store, const std::filesystem::path& folder)
        : m_study(study), m_store(store), m_results(absolute(folder)),
          m_folder(m_results / "slurm") {
        create_directories(m_folder);
    }

    void Submit(const std::vector<KeyedRun>& runs) {
        std::vector<KeyedRun> missing = m_store.TakeMissing(runs);
        if (missing.empty()) {
            return;
        }
        const size_t mostTasks = MaxArraySize();
        const size_t pack = m_study.slurm.pack ? *m_study.slurm.pack : ProbePack(missing.front());
        missing = m_store.TakeMissing(runs);
        if (missing.empty()) {
            return;
        }
        const size_t tasks = std::min((missing.size() + pack - 1) / pack, mostTasks);
        remove_all(m_folder);
        create_directory(m_folder);
        // Neighbouring runs take about as long as each other, so they are dealt out in turn.
        for (size_t task = 0; task < tasks; ++task) {
            Value plan = Value::List();
            for (size_t i = task; i < missing.size(); i += tasks) {
                plan.Append(Value::List({missing[i].run, missing[i].key}));
            }
            WriteFile(m_folder / fmt::format("task-{}.json", task), ToJson(plan));
        }
        WriteFile(m_folder / "job.sh", JOB_SCRIPT);
        std::vector<std::string> command = {"sbatch", "--parsable", "--job-name=sdnsim",
                                            "--output=/dev/null",
                                            fmt::format("--array=0-{}", tasks - 1)};
        command.insert(command.end(), m_study.slurm.options.begin(), m_study.slurm.options.end());
        command.insert(command.end(),
                       {m_folder / "job.sh", m_folder, ProgramPath(), "sweep",
                        m_study.file.is_absolute() ? m_study.file : "." / m_study.file,
                        "--output=" + m_results.string()});
        if (m_study.timeLimit != NEVER) {
            command.push_back("--time-limit=" + Format(m_study.timeLimit));
        }
        const std::string reply = Ask(command);
        const std::string id = reply.substr(0, reply.find_first_of(";\n"));
        ReplaceFile(m_folder / "job-id", id);
        fmt::print(stderr,
                   "Submitted {} runs as the {} tasks of job {}. The job goes on if this "
                   "command is stopped, and the same command collects it.\n",
                   missing.size(), tasks, Printable(id));
    }

    /// Returns at once if there is no job.
    void Await(const std::vector<KeyedRun>& runs) const {
        if (!exists(m_folder / "job-id")) {
            return;
        }
        const std::string id = SourceText::Read(m_folder / "job-id").Text();
        std::vector<KeyedRun> open = runs;
        std::erase_if(open, [&](const KeyedRun& run) { return m_store.HasEnded(run); });
        ProgressLine progress("job " + Printable(id), open.size());
        // The controller is asked less and less often, down to twice a minute.
        for (int pauses = 1; IsQueued(id); pauses = std::min(pauses + 1, 120)) {
            const HeldSignals signals;
            for (int i = 0; i < pauses; ++i) {
                signals.AwaitChild();
            }
            for (size_t ended = std::erase_if(
                     open, [&](const KeyedRun& run) { return m_store.HasEnded(run); });
                 ended > 0; --ended) {
                progress.Step();
            }
        }
        remove(m_folder / "job-id");
    }

  private:
    std::string Ask(const std::vector<std::string>& command) const {
        const std::filesystem::path reply = m_folder / "reply";
        const int status = RunProcess(command, {}, reply);
        if (status != 0) {
            throw std::runtime_error(command.front() +
                                     (status == PROGRAM_NOT_FOUND
                                          ? " is missing; --slurm needs a node that can submit jobs"
                                          : " failed"));
        }
        std::string text = SourceText::Read(reply).Text();
        remove(reply);
        return text;
    }

    size_t MaxArraySize() const {
        const std::string configuration = Ask({"scontrol", "show", "config"});
        int64_t most = MAX_STUDY_RUNS;
        // Either may be the lower, and the second stands among the SchedulerParameters.
        const std::vector<std::string_view> words = Split(configuration, " =,\n");
        for (size_t i = 0; i + 1 < words.size(); ++i) {
            if (words[i] == "MaxArraySize" || words[i] == "max_array_tasks") {
                most = std::min(most, ToInteger(words[i + 1]).value_or(most));
            }
        }
        if (most < 1) {
            throw std::runtime_error("this cluster takes no job arrays");
        }
        return static_cast<size_t>(most);
    }

    /// Times one run here. Its result is kept, if it is short.
    size_t ProbePack(const KeyedRun& run) {
        const auto start = std::chrono::steady_clock::now();
        m_store.Execute({run}, {1, std::min(PROBE_LIMIT, m_study.timeLimit)});
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        return m_store.HasResult(run) ? static_cast<size_t>(TASK_SECONDS / taken.count()) + 1 : 1;
    }

    /// Asking by id would fail once Slurm has forgotten the job.
    bool IsQueued(const std::string& id) const {
        const std::string queue = Ask({"squeue", "--me", "--all", "--noheader", "--format=%F"});
        return std::ranges::count(Split(queue, " \n"), id) > 0;
    }

    const Study& m_study;
    RunStore& m_store;
    std::filesystem::path m_results;
    std::filesystem::path m_folder;
};

} // namespace

void RunThroughSlurm(const Study& study, RunStore& store, const std::vector<KeyedRun>& runs,
                     const std::filesystem::path& folder) {
    SlurmJob job(study, store, folder);
    job.Await(runs);
    job.Submit(runs);
    job.Await(runs);
}

void RunSlurmTask(const Study& study, size_t task, const std::filesystem::path& folder) {
    const std::filesystem::path stem = folder / "slurm" / fmt::format("task-{}", task);
    const Value plan = ParseJson(SourceText::Read(stem.string() + ".json"));
    const ScratchFolder scratch(stem);
    RunStore store(study, folder, scratch);
    std::vector<KeyedRun> runs;
    for (const Value& entry : plan.AsList()) {
        runs.push_back(
            {static_cast<size_t>(entry.AsList().at(0).AsInteger()), entry.AsList().at(1).AsText()});
    }
    store.Execute(store.TakeMissing(runs), {1, study.timeLimit});
}

} // namespace sdnsim::study
