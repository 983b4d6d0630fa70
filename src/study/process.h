// Child processes, and running another program with no shell between.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace sdnsim::study {

/// What a shell returns for a program that is not there.
constexpr int PROGRAM_NOT_FOUND = 127;

/// Returns as fork does. The child never outlives us, and leaves Ctrl-C to us. `what` it is to be
/// goes into the error.
pid_t ForkChild(const std::string& what);
/// Returns when the child has tidied up and gone. It may be called in a signal handler.
void EndChild(pid_t child);

/// Returns its exit status; if it dies of a signal, that is a std::runtime_error. Its standard
/// output goes to our standard error. If we are interrupted, it is ended first.
/// `meanwhile` is our own work for while it runs. With `output`, its standard output goes there.
int RunProcess(std::vector<std::string> command, const std::function<void()>& meanwhile = {},
               const std::filesystem::path& output = {});

} // namespace sdnsim::study
