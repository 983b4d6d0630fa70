// Whole texts: what kind of mod each statement is, and loading them into a pipeline.
#include "sdnsim/openflow/pipeline.h"
#include "sdnsim/openflow/text/parse.h"
#include "sdnsim/openflow/text/statements.h"
#include "sdnsim/openflow/text/vocabulary.h"

#include <fmt/core.h>

namespace sdnsim::openflow {
namespace {

TableMod ReadStatement(const Scanner& scanner, std::string_view line) {
    const std::vector<Item> scanned = scanner.Scan(line);
    Items items = scanned;
    const Item* command = nullptr;
    if (!items.empty() && FindRow(FLOW_COMMANDS, items[0].key) != nullptr) {
        command = items.data();
        scanner.ExpectNoValue(*command);
        items = items.subspan(1);
    }
    const auto commandIn = [&](const auto& table) {
        return command == nullptr
                   ? table[0].value
                   : FindByName(table, command->key, "command", scanner.PositionOf(command->key))
                         .value;
    };
    const Items head = SplitAt(items, "actions").first;
    if (SplitAt(head, "group_id").first.size() < head.size()) {
        return ReadGroupMod(scanner, line, items, commandIn(COMMANDS));
    }
    if (!items.empty() && items[0].Is("meter")) {
        return ReadMeterMod(scanner, line, items, commandIn(COMMANDS));
    }
    return ReadFlowMod(scanner, line, items, commandIn(FLOW_COMMANDS));
}

bool OnlyAdds(std::span<const PlacedMod> mods) {
    return std::ranges::all_of(mods, [](const PlacedMod& placed) {
        return std::visit([](const auto& mod) { return mod.command == decltype(mod.command)::Add; },
                          placed.mod);
    });
}

[[noreturn]] void FailToLoad(const PlacedMod& placed, ErrorCode error) {
    throw InputError(placed.where,
                     fmt::format("{} ({})", InfoOf(error).meaning, InfoOf(error).name));
}

/// Adds groups and meters, and tries again with those that name a group which is yet to come.
void AddInAnyOrder(Pipeline& pipeline, std::vector<const PlacedMod*> pending, Duration now) {
    while (!pending.empty()) {
        std::vector<const PlacedMod*> waiting;
        ErrorCode lastError{};
        for (const PlacedMod* placed : pending) {
            const Refusal refusal = pipeline.Apply(placed->mod, now);
            if (refusal == ErrorCode::BadOutGroup || refusal == ErrorCode::BadWatch) {
                waiting.push_back(placed);
                lastError = *refusal;
            } else if (refusal) {
                FailToLoad(*placed, *refusal);
            }
        }
        if (waiting.size() == pending.size()) {
            FailToLoad(*waiting.back(), lastError);
        }
        // Backwards, so that a chain that was written head first is done in the next round.
        pending.assign(waiting.rbegin(), waiting.rend());
    }
}

} // namespace

Match ParseMatch(std::string_view text, const Position& where, const PortResolver& ports) {
    const Scanner scanner(text, where, ports);
    const std::vector<Item> items = scanner.Scan(text);
    scanner.ExpectDistinct(items);
    return ReadMatch(scanner, items);
}

Rule ParseRule(std::string_view text, const Position& where, const PortResolver& ports) {
    const Scanner scanner(text, where, ports);
    return ReadFlowMod(scanner, text, scanner.Scan(text), FlowCommand::Add).rule;
}

Group ParseGroup(std::string_view text, const Position& where, const PortResolver& ports) {
    const Scanner scanner(text, where, ports);
    return ReadGroupMod(scanner, text, scanner.Scan(text), Command::Add).group;
}

Meter ParseMeter(std::string_view text, const Position& where) {
    const PortResolver noPorts;
    const Scanner scanner(text, where, noPorts);
    return ReadMeterMod(scanner, text, scanner.Scan(text), Command::Add).meter;
}

std::vector<PlacedMod> ParseMods(std::string_view text, const Position& where,
                                 const PortResolver& ports) {
    std::vector<PlacedMod> mods;
    for (const auto& [line, start] : SplitStatements(text, where)) {
        mods.push_back({ReadStatement(Scanner(line, start, ports), line), start});
    }
    return mods;
}

std::vector<PlacedMod> ParseMods(const SourceText& source, const PortResolver& ports) {
    return ParseMods(source.Text(), source.Origin().At(1, 1), ports);
}

void Load(Pipeline& pipeline, std::span<const PlacedMod> mods, Duration now) {
    const bool mayReorder = OnlyAdds(mods);
    std::vector<const PlacedMod*> early;
    std::vector<const PlacedMod*> inOrder;
    for (const PlacedMod& placed : mods) {
        const bool isFlow = std::holds_alternative<FlowMod>(placed.mod);
        (mayReorder && !isFlow ? early : inOrder).push_back(&placed);
    }
    AddInAnyOrder(pipeline, std::move(early), now);
    for (const PlacedMod* placed : inOrder) {
        if (const Refusal refusal = pipeline.Apply(placed->mod, now)) {
            FailToLoad(*placed, *refusal);
        }
    }
}

} // namespace sdnsim::openflow
