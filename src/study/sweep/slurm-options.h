// The settings of a study's job, as sbatch takes them.
#pragma once

#include "sdnsim/base/value.h"

namespace sdnsim::study {

/// Such as "--time=120" for the `key` "time" and the value "2h". A time or a size that neither
/// Slurm nor sdnsim can read is an InputError at the value.
std::string SbatchOption(std::string_view key, const Value& value);

} // namespace sdnsim::study
