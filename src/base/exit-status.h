// How our programs end.
#pragma once

#include <functional>

namespace sdnsim {

enum class ExitStatus { Fine = 0, CheckFailed = 1, BadInput = 2, OtherFailure = 3 };

/// Thrown when the reason has been told already, as by a child process.
struct QuietExit {
    int status = 0;
};

/// Thrown when a signal has told us to end, so that destructors can tidy up first.
struct Interrupted {
    int signal = 0;
};

/// Lets the signal end us after all. Only then does a shell stop the loop that we run in. It may
/// be called in a handler.
[[noreturn]] void DieOf(int signal);

/// Runs a program's body, and turns what it throws into a message and an exit status.
int RunMain(const std::function<ExitStatus()>& body);

} // namespace sdnsim
