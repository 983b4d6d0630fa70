#include "sdnsim/openflow/text/statements.h"

#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::openflow {
namespace {

bool Contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// The length of the terminal's control sequence that the text starts with, or 0.
size_t ControlSequenceLength(std::string_view text) {
    if (!text.starts_with("\x1b[")) {
        return 0;
    }
    const size_t last = text.find_first_not_of("0123456789;?", 2);
    return last < text.size() && text[last] >= 'A' && text[last] <= 'z' ? last + 1 : 0;
}

/// Without colours and comment. A no-break space becomes two plain ones, which keeps the columns.
std::string PlainLine(std::string_view raw) {
    std::string line;
    line.reserve(raw.size());
    for (bool quoted = false; !raw.empty() && (quoted || raw[0] != '#');) {
        if (const size_t length = ControlSequenceLength(raw); length > 0) {
            raw.remove_prefix(length);
        } else if (!quoted && raw.starts_with("\u00A0")) {
            line += "  ";
            raw.remove_prefix(2);
        } else {
            quoted = quoted != (raw[0] == '"');
            line += raw[0];
            raw.remove_prefix(1);
        }
    }
    return line;
}

/// What Mininet's dpctl puts above each switch: "*** s1 ------".
bool IsMininetBanner(std::string_view line) {
    return line.starts_with("***") && line.ends_with("---");
}

/// What gets pasted with a dump: its head, the command that asked for it, a shell's prompt.
bool IsDumpNoise(std::string_view lower) {
    if (Contains(lower, "actions")) {
        return false;
    }
    const bool isHead =
        (Contains(lower, "ofpst_") || Contains(lower, "nxst_")) && Contains(lower, "reply");
    const bool isCommand =
        (Contains(lower, "ovs-ofctl") || Contains(lower, "dpctl")) && Contains(lower, "dump-");
    const bool isPrompt = lower == "$" || lower == "mininet>" ||
                          Contains(lower.substr(0, lower.find_first_of(" \t,=:")), "@");
    return isHead || isCommand || isPrompt || IsMininetBanner(lower);
}

/// The switch that a banner or a command such as "ovs-ofctl dump-flows s1" names, or nothing.
std::string_view DumpedSwitch(std::string_view noise) {
    const std::vector<std::string_view> words = Split(noise, " \t");
    const bool isOfctl = Contains(ToLower(noise), "ovs-ofctl");
    for (size_t i = 0; i + 1 < words.size(); ++i) {
        if (IsMininetBanner(noise) ||
            (isOfctl && EqualIgnoringCase(words[i].substr(0, 5), "dump-"))) {
            return words[i + 1].starts_with('-') ? std::string_view() : words[i + 1];
        }
    }
    return {};
}

/// `known` is the switch that earlier lines have named, if any.
void ExpectOneSwitch(std::string_view noise, const Position& where, std::string& known) {
    const std::string_view name = DumpedSwitch(noise);
    if (known.empty()) {
        known = name;
    } else if (!name.empty() && name != known) {
        throw InputError(where, fmt::format("a dump of {} follows one of {}; keep the rules of "
                                            "each switch apart",
                                            Quote(name), Quote(known)));
    }
}

} // namespace

std::vector<Statement> SplitStatements(std::string_view text, const Position& where) {
    const bool isNumbered = where.Line() > 0 || Contains(text, "\n");
    const Position first = where.Line() == 0 && isNumbered ? where.At(1, 1) : where;
    std::vector<Statement> statements;
    std::string dumpedSwitch;
    bool mayContinue = false;
    size_t lastIndex = 0;
    for (size_t start = 0, index = 0; start < text.size(); ++index) {
        const std::string_view raw = text.substr(start, text.find('\n', start) - start);
        start += raw.size() + 1;
        const std::string plain = PlainLine(raw);
        const std::string_view line = Trim(plain);
        if (line.empty()) {
            continue;
        }
        const std::string lower = ToLower(line);
        const size_t indent = line.data() - plain.data();
        const Position place =
            (index == 0 ? first : first.At(first.Line() + index, 1)).Shifted(indent);
        if (mayContinue && lower.starts_with("type=") && !Contains(lower, "group_id")) {
            // With its line breaks and indent, so that an error can point into it.
            statements.back().text.append(index - lastIndex, '\n').append(indent, ' ').append(line);
        } else if (IsDumpNoise(lower)) {
            ExpectOneSwitch(line, place, dumpedSwitch);
            mayContinue = false;
        } else {
            statements.push_back({std::string(line), place});
            mayContinue = Contains(lower, "bands=");
        }
        lastIndex = index;
    }
    return statements;
}

} // namespace sdnsim::openflow
