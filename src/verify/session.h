// The lifetime of BuDDy's node table, of which a process has one, and its memory limit.
#pragma once

#include "sdnsim/base/error.h"
#include "sdnsim/base/units.h"

#include <mutex>

namespace sdnsim::verify {

constexpr Bytes DEFAULT_MEMORY{2'000'000'000};
constexpr Bytes MIN_MEMORY{1'000'000};

/// The network or formula needs more than a limit allows. Discard the object that threw it.
class TooLarge : public InputError {
  public:
    explicit TooLarge(std::string_view message, const Position& where = {})
        : InputError(where, message) {}
};

/// Must outlive every `bdd`. While it lives, BuDDy's errors are exceptions. The sessions of one
/// thread share the table and the limit of the first; those of other threads wait for their turn.
class Session {
  public:
    /// The limit covers the nodes and BuDDy's caches. Less than MIN_MEMORY counts as that.
    /// The table starts with room for so many rules, which saves growing it again and again.
    explicit Session(Bytes memory = DEFAULT_MEMORY, size_t rules = 0);
    ~Session();
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

  private:
    std::unique_lock<std::recursive_mutex> m_turn;
};

} // namespace sdnsim::verify
