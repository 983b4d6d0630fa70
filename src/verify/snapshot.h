// A network as a folder: SWITCH.flows for each switch, links.txt, and perhaps snapshot.json for
// what those cannot say. docs/verify.md is the reference.
#pragma once

#include "sdnsim/verify/network.h"

#include <set>

namespace sdnsim::verify {

constexpr int64_t SNAPSHOT_VERSION = 1;
constexpr std::string_view SNAPSHOT_LINKS = "links.txt";
constexpr std::string_view SNAPSHOT_INDEX = "snapshot.json";
constexpr std::string_view SNAPSHOT_FLOWS = ".flows";

Network ReadSnapshot(const std::filesystem::path& folder);
/// The same for a folder that is not on a disk. `read` gives the text of one of its `files`.
Network ParseSnapshot(const std::set<std::string>& files,
                      const std::function<SourceText(const std::string&)>& read,
                      const Position& folder);

/// Reads back as the same network, without its flows. The folder must be new or empty.
void WriteSnapshot(const Network& network, const std::filesystem::path& folder);

} // namespace sdnsim::verify
