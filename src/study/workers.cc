#include "sdnsim/study/workers.h"

#include "sdnsim/base/exit-status.h"
#include "sdnsim/base/json.h"
#include "sdnsim/base/quantity.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/study/interrupts.h"
#include "sdnsim/study/process.h"

#include <fmt/core.h>

#include <cstring>
#include <list>
#include <sched.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>

namespace sdnsim::study {
namespace {

/// A file in memory. Unlike a pipe, it takes any amount while nobody reads.
class MemoryFile {
  public:
    MemoryFile() : m_descriptor(memfd_create("sdnsim-worker", MFD_CLOEXEC)) {
        if (m_descriptor < 0) {
            throw std::system_error(errno, std::generic_category(), "cannot start a worker");
        }
    }
    ~MemoryFile() { close(m_descriptor); }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;

    void StandIn(int descriptor) const { dup2(m_descriptor, descriptor); }

    std::string Tail(off_t mostBytes) const {
        const off_t end = lseek(m_descriptor, 0, SEEK_END);
        const off_t start = std::max<off_t>(0, end - mostBytes);
        std::string bytes(static_cast<size_t>(end - start), '\0');
        bytes.resize(static_cast<size_t>(
            std::max<ssize_t>(0, pread(m_descriptor, bytes.data(), bytes.size(), start))));
        return bytes;
    }

  private:
    int m_descriptor;
};

class Worker {
  public:
    Worker(size_t index, const std::function<Value(size_t)>& task, const HeldSignals& signals)
        : m_index(index), m_process(ForkChild("a worker")) {
        if (m_process == 0) {
            setpgid(0, 0); // a signal to our group is for the parent, or it would pass for a crash
            signals.Release();
            m_output.StandIn(STDOUT_FILENO);
            m_errors.StandIn(STDERR_FILENO);
            _exit(RunMain([&] {
                fmt::print("{}", ToJson(task(index)));
                return ExitStatus::Fine;
            }));
        }
    }
    ~Worker() {
        if (m_process != 0) {
            EndChild(m_process);
        }
    }
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    size_t Index() const { return m_index; }

    /// Nothing while it runs and has time left.
    std::optional<TaskResult> Poll(Duration limit) {
        using Status = TaskResult::Status;
        constexpr off_t MAX_ERROR_BYTES = 2000;
        int status = 0;
        if (waitpid(m_process, &status, WNOHANG) == 0) {
            const std::chrono::duration<double> elapsed = Clock::now() - m_start;
            if (limit == NEVER || elapsed.count() < ToSeconds(limit)) {
                return std::nullopt;
            }
            return {{Status::TimedOut, {}, "it passed the time limit of " + Format(limit)}};
        }
        m_process = 0;
        const std::string said(Trim(m_errors.Tail(MAX_ERROR_BYTES)));
        if (status == 0) {
            return {
                {Status::Done, ParseJson(SourceText("a result", m_output.Tail(INT32_MAX))), said}};
        }
        if (WIFSIGNALED(status)) {
            return {{Status::Crashed,
                     {},
                     fmt::format("{}{}it was ended by a signal: {}", said, said.empty() ? "" : "\n",
                                 strsignal(WTERMSIG(status)))}};
        }
        const bool isBadInput = WEXITSTATUS(status) == static_cast<int>(ExitStatus::BadInput);
        return {{isBadInput ? Status::BadInput : Status::Crashed, {}, said}};
    }

  private:
    using Clock = std::chrono::steady_clock;

    size_t m_index;
    MemoryFile m_output;
    MemoryFile m_errors;
    Clock::time_point m_start = Clock::now();
    pid_t m_process;
};

} // namespace

size_t UsableCores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void RunTasks(size_t count, const WorkerLimits& limits, const std::function<Value(size_t)>& task,
              const std::function<void(size_t, TaskResult)>& onEnd) {
    const HeldSignals signals;
    std::list<Worker> workers;
    size_t next = 0;
    const auto fill = [&] {
        while (next < count && workers.size() < limits.jobs) {
            workers.emplace_back(next++, task, signals);
        }
    };
    for (fill(); !workers.empty();) {
        signals.AwaitChild();
        std::vector<std::pair<size_t, TaskResult>> ended;
        workers.remove_if([&](Worker& worker) {
            std::optional<TaskResult> result = worker.Poll(limits.time);
            if (result) {
                ended.emplace_back(worker.Index(), std::move(*result));
            }
            return result.has_value();
        });
        fill(); // first, so that no core waits for `onEnd`
        for (auto& [index, result] : ended) {
            onEnd(index, std::move(result));
        }
    }
}

} // namespace sdnsim::study
