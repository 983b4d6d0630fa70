// Finds the lines that state mods, in a file for add-flows or in what was copied from a terminal.
#pragma once

#include "sdnsim/base/error.h"

#include <vector>

namespace sdnsim::openflow {

/// One mod. dump-meters puts each band on a line of its own, and those stay with their meter.
struct Statement {
    std::string text;
    Position where;
};

/// Leaves out comments, colours, prompts and the heads of dumps. Dumps that name different
/// switches are an InputError, since their rules would end up in one.
std::vector<Statement> SplitStatements(std::string_view text, const Position& where);

} // namespace sdnsim::openflow
