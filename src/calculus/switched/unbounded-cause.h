// Why a queue has no delay bound, traced back to where the cause lies.
#pragma once

#include "sdnsim/calculus/switched/hop-bounds.h"

namespace sdnsim::calculus::switched {

struct UnboundedCause {
    enum class Kind {
        Undependable, ///< nothing is known of when the server sends
        Overload,     ///< the server, or the input and outputs of a VOQ, get too much
        NoFixedPoint, ///< the delay depends on itself, and no bound on it could be proved
        BeyondShare,  ///< a VOQ is sure only of its share, and `load` is of that
    };

    Kind kind = Kind::NoFixedPoint;
    size_t queue = 0;
    /// The long-term work that the server has to share its time with, its own included, over its
    /// rate.
    double load = 0;
    /// One that adds to an overload.
    std::optional<size_t> unshapedFlow;
};

/// By queue; set where the delay is UNBOUNDED.
std::vector<std::optional<UnboundedCause>> FindUnboundedCauses(const Layout& layout,
                                                               const HopBounds& bounds);

} // namespace sdnsim::calculus::switched
