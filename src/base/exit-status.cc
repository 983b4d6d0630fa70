#include "sdnsim/base/exit-status.h"

#include "sdnsim/base/error.h"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>

namespace sdnsim {

void DieOf(int signal) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal);
    std::signal(signal, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only, nullptr);
    std::raise(signal);
    // The first process of a container ignores that. This is the status that a shell reports.
    std::_Exit(128 + signal);
}

int RunMain(const std::function<ExitStatus()>& body) {
    try {
        const ExitStatus status = body();
        if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) {
            return static_cast<int>(status);
        }
        std::perror("sdnsim: cannot write to standard output");
    } catch (const QuietExit& exit) {
        return exit.status;
    } catch (const Interrupted& interrupt) {
        DieOf(interrupt.signal);
    } catch (const InputError& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return static_cast<int>(ExitStatus::BadInput);
    } catch (const std::bad_alloc&) {
        std::fputs("sdnsim: out of memory\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "sdnsim: %s\n", error.what());
    }
    return static_cast<int>(ExitStatus::OtherFailure);
}

} // namespace sdnsim
