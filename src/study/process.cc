#include "sdnsim/study/process.h"

#include "sdnsim/base/exit-status.h"
#include "sdnsim/study/interrupts.h"

#include <fmt/core.h>

#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>

namespace sdnsim::study {
namespace {

[[noreturn]] void BecomeChild(std::vector<std::string>& command,
                              const std::filesystem::path& output) {
    std::vector<char*> arguments;
    arguments.reserve(command.size() + 1);
    for (std::string& word : command) {
        arguments.push_back(word.data());
    }
    arguments.push_back(nullptr);
    const int target = output.empty() ? STDERR_FILENO : creat(output.c_str(), DEFFILEMODE);
    if (target < 0) {
        std::perror(output.c_str());
        _exit(static_cast<int>(ExitStatus::OtherFailure));
    }
    dup2(target, STDOUT_FILENO);
    execvp(arguments[0], arguments.data());
    _exit(PROGRAM_NOT_FOUND);
}

/// Returns the status that waitpid gives.
int Reap(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

} // namespace

pid_t ForkChild(const std::string& what) {
    std::signal(SIGCHLD, SIG_DFL); // if it were ignored, the exit status would be lost
    std::fflush(nullptr);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start " + what);
    }
    if (child == 0) {
        std::signal(SIGINT, SIG_IGN);
        std::signal(SIGTERM, SIG_DFL);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) {
            _exit(static_cast<int>(ExitStatus::OtherFailure));
        }
    }
    return child;
}

void EndChild(pid_t child) {
    kill(child, SIGTERM);
    kill(child, SIGCONT);
    Reap(child);
}

int RunProcess(std::vector<std::string> command, const std::function<void()>& meanwhile,
               const std::filesystem::path& output) {
    const pid_t child = ForkChild(command[0]);
    if (child == 0) {
        BecomeChild(command, output);
    }
    const OnInterrupt onInterrupt([child] { EndChild(child); });
    try {
        if (meanwhile) {
            meanwhile();
        }
    } catch (...) {
        EndChild(child);
        throw;
    }
    const int status = Reap(child);
    if (WIFSIGNALED(status)) {
        throw std::runtime_error(
            fmt::format("{} was ended by a signal: {}", command[0], strsignal(WTERMSIG(status))));
    }
    return WEXITSTATUS(status);
}

} // namespace sdnsim::study
