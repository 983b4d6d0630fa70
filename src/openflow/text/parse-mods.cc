// One flow, group or meter, with the command that is to be done with it.
#include "sdnsim/openflow/text/parse.h"
#include "sdnsim/openflow/text/vocabulary.h"
#include "sdnsim/openflow/validation.h"

#include <fmt/core.h>

namespace sdnsim::openflow {
namespace {

constexpr auto RULE_NUMBERS = std::to_array<Named<uint16_t Rule::*>>({
    {"priority", &Rule::priority},
    {"idle_timeout", &Rule::idleTimeoutSeconds},
    {"hard_timeout", &Rule::hardTimeoutSeconds},
    {"importance", &Rule::importance},
});

/// What dumps tell of a rule's past.
constexpr auto STATISTICS_KEYS =
    std::to_array<std::string_view>({"duration", "n_packets", "n_bytes", "idle_age", "hard_age",
                                     "n_offload_packets", "n_offload_bytes"});

constexpr auto GROUP_KEYS = std::to_array<std::string_view>({"group_id", "type", "bucket"});
constexpr auto METER_KEYS =
    std::to_array<std::string_view>({"meter", "kbps", "pktps", "burst", "stats", "bands"});
constexpr auto BAND_KEYS =
    std::to_array<std::string_view>({"type", "rate", "burst_size", "prec_level"});

std::vector<std::string_view> RuleKeys() {
    std::vector<std::string_view> keys = {"table", "cookie", "out_port", "out_group", "actions"};
    std::ranges::copy(NamesOf(RULE_NUMBERS), std::back_inserter(keys));
    std::ranges::copy(NamesOf(RULE_FLAG_NAMES), std::back_inserter(keys));
    return keys;
}

void ReadCookie(const Scanner& scanner, const Item& item, FlowMod& mod) {
    const size_t slash = item.value.find('/');
    if ((slash == std::string_view::npos) != (mod.command == FlowCommand::Add)) {
        scanner.Fail(item.key, "a new rule has 'cookie=VALUE', and a modify or delete picks rules "
                               "by 'cookie=VALUE/MASK'");
    }
    mod.rule.cookie = scanner.Number<uint64_t>(item.value.substr(0, slash));
    if (slash != std::string_view::npos) {
        const std::string_view mask = item.value.substr(slash + 1);
        mod.cookieMask = mask == "-1" ? ~uint64_t{0} : scanner.Number<uint64_t>(mask);
    }
}

/// Reads an item that is not part of the match. Returns false if it is.
bool ReadRuleAttribute(const Scanner& scanner, const Item& item, FlowMod& mod) {
    if (const auto* number = FindRow(RULE_NUMBERS, item.key)) {
        mod.rule.*number->value = scanner.Number<uint16_t>(item.value);
    } else if (const auto* flag = FindRow(RULE_FLAG_NAMES, item.key)) {
        scanner.ExpectNoValue(item);
        mod.rule.flags |= flag->value;
    } else if (item.Is("table")) {
        mod.rule.table = static_cast<TableId>(
            scanner.Number(item.value, mod.Deletes() ? ALL_TABLES : MAX_TABLE));
    } else if (item.Is("cookie")) {
        ReadCookie(scanner, item, mod);
    } else if ((item.Is("out_port") || item.Is("out_group")) && !mod.Deletes()) {
        scanner.Fail(item.key, fmt::format("{} is only for a delete", Quote(item.key)));
    } else if (item.Is("out_port")) {
        mod.outPort = scanner.PortNamed(item.value);
    } else if (item.Is("out_group")) {
        mod.outGroup = scanner.Number<GroupId>(item.value);
    } else if (std::ranges::none_of(STATISTICS_KEYS,
                                    [&](std::string_view key) { return item.Is(key); })) {
        return false;
    } else if (item.value.find('=') != std::string_view::npos) {
        // Skipping the statistic would skip a part of the rule with it.
        scanner.Fail(item.value,
                     fmt::format("a ',' is missing after the value of {}", Quote(item.key)));
    }
    return true;
}

Bucket ReadBucket(const Scanner& scanner, Items items) {
    Bucket bucket;
    std::vector<Item> attributes;
    std::vector<Item> actions;
    for (const Item& item : items) {
        if (item.Is("weight")) {
            bucket.weight = scanner.Number<uint16_t>(item.value);
        } else if (item.Is("watch_port")) {
            bucket.watchPort = scanner.PortNamed(item.value);
        } else if (item.Is("watch_group")) {
            bucket.watchGroup = scanner.Number<GroupId>(item.value);
        } else if (!item.Is("actions") && !item.Is("bucket_id")) {
            actions.push_back(item);
            continue;
        }
        attributes.push_back(item);
    }
    scanner.ExpectDistinct(attributes);
    bucket.actions = ReadBucketActions(scanner, actions);
    return bucket;
}

/// Each band starts with its type.
std::vector<Band> ReadBands(const Scanner& scanner, Items items, bool hasBurst) {
    std::vector<Band> bands;
    while (!items.empty()) {
        if (!items[0].Is("type")) {
            scanner.Fail(items[0].key, "a band starts with 'type=drop' or 'type=dscp_remark'");
        }
        Band& band = bands.emplace_back();
        band.type =
            FindByName(BAND_TYPES, items[0].value, "band type", scanner.PositionOf(items[0].value))
                .value;
        const Items settings = SplitAt(items.subspan(1), "type").first;
        scanner.ExpectDistinct(settings);
        for (const Item& item : settings) {
            if (item.Is("rate")) {
                band.rate = scanner.Number<uint32_t>(item.value);
            } else if (item.Is("burst_size") && hasBurst) {
                band.burst = scanner.Number<uint32_t>(item.value);
            } else if (item.Is("prec_level") && band.type == BandType::DscpRemark) {
                band.precedenceLevel = scanner.Number<uint8_t>(item.value);
            } else if (item.Is("burst_size") || item.Is("prec_level")) {
                scanner.Fail(item.key, "'burst_size' needs the flag 'burst' before 'bands=', and "
                                       "'prec_level' needs 'type=dscp_remark'");
            } else {
                scanner.FailUnknown("key", item.key, BAND_KEYS);
            }
        }
        items = items.subspan(1 + settings.size());
    }
    return bands;
}

} // namespace

FlowMod ReadFlowMod(const Scanner& scanner, std::string_view line, Items items,
                    FlowCommand command) {
    FlowMod mod{command};
    mod.rule.table = mod.Deletes() ? ALL_TABLES : 0;
    const auto [head, actions] = SplitAt(items, "actions");
    const bool hasActions = head.size() < items.size();
    if (hasActions && mod.Deletes()) {
        scanner.Fail(items[head.size()].key, "a delete takes no actions");
    }
    scanner.ExpectDistinct(head);
    std::vector<Item> matchItems;
    for (const Item& item : head) {
        if (!ReadRuleAttribute(scanner, item, mod)) {
            matchItems.push_back(item);
        }
    }
    mod.rule.match = ReadMatch(scanner, matchItems, RuleKeys());
    if (!hasActions && !mod.Deletes()) {
        scanner.Fail(line.substr(line.size()), "the rule has no actions; end it with 'actions=', "
                                               "such as 'actions=output:1' or 'actions=drop'");
    }
    mod.rule.instructions = ReadInstructions(scanner, actions, mod.rule);
    scanner.Check(line, Validate(mod));
    return mod;
}

GroupMod ReadGroupMod(const Scanner& scanner, std::string_view line, Items items, Command command) {
    GroupMod mod{command};
    const Items head = SplitAt(items, "bucket").first;
    scanner.ExpectDistinct(head);
    bool hasId = false;
    bool hasType = false;
    for (const Item& item : head) {
        if (item.Is("group_id")) {
            hasId = true;
            mod.group.id = EqualIgnoringCase(item.value, "all")
                               ? ALL_GROUPS
                               : scanner.Number<GroupId>(item.value);
        } else if (item.Is("type")) {
            hasType = true;
            mod.group.type =
                FindByName(GROUP_TYPES, item.value, "group type", scanner.PositionOf(item.value))
                    .value;
        } else {
            scanner.FailUnknown("key", item.key, GROUP_KEYS);
        }
    }
    if (!hasId || (command == Command::Delete ? items.size() > 1 : !hasType)) {
        scanner.Fail(line, "write a group as 'group_id=1,type=all,bucket=output:1', or its id "
                           "alone to delete it");
    }
    for (Items rest = items.subspan(head.size()); !rest.empty();) {
        const Items bucket = SplitAt(rest.subspan(1), "bucket").first;
        mod.group.buckets.push_back(ReadBucket(scanner, bucket));
        rest = rest.subspan(1 + bucket.size());
    }
    scanner.Check(line, Validate(mod));
    return mod;
}

MeterMod ReadMeterMod(const Scanner& scanner, std::string_view line, Items items, Command command) {
    MeterMod mod{command};
    const auto [head, bands] = SplitAt(items, "bands");
    scanner.ExpectDistinct(head);
    int units = 0;
    bool hasBurst = false;
    for (const Item& item : head) {
        if (item.Is("meter")) {
            mod.meter.id = EqualIgnoringCase(item.value, "all")
                               ? ALL_METERS
                               : scanner.Number<MeterId>(item.value);
            continue;
        }
        if (const auto* unit = FindRow(METER_UNITS, item.key)) {
            mod.meter.unit = unit->value;
            ++units;
        } else if (item.Is("burst")) {
            hasBurst = true;
        } else if (!item.Is("stats")) {
            scanner.FailUnknown("key", item.key, METER_KEYS);
        }
        scanner.ExpectNoValue(item);
    }
    if (command == Command::Delete ? items.size() > 1 : units != 1) {
        scanner.Fail(line, "write a meter as 'meter=1,kbps,bands=type=drop,rate=1000', with either "
                           "kbps or pktps, or its id alone to delete it");
    }
    mod.meter.bands = ReadBands(scanner, bands, hasBurst);
    scanner.Check(line, Validate(mod));
    return mod;
}

} // namespace sdnsim::openflow
