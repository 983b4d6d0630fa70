#include "sdnsim/openflow/text/scanner.h"

#include "sdnsim/openflow/text/vocabulary.h"

#include <fmt/core.h>

#include <charconv>

namespace sdnsim::openflow {
namespace {

constexpr std::string_view SEPARATORS = ", \t\r\n";
constexpr std::string_view KEY_ENDS = ", \t\r\n=:(";

// What we know of and refuse, in lower case. A word that ends in * is a prefix.
constexpr std::string_view EXTENSION_WORDS =
    "bundle* check_pkt_larger clone command_bucket_id conj_id conjunction ct ct_* decap "
    "dec_nsh_ttl delete_field dp_hash encap exit fields fin_timeout insert_bucket ip_frag learn "
    "move multipath note nsh_* nw_frag nxm_* packet_type pkt_mark pop pop_queue push recirc_id "
    "remove_bucket sample selection_method* set_tunnel* tcp_flags tun_* xreg* xxreg* actset_output";
constexpr std::string_view UNSUPPORTED_WORDS =
    "copy_ttl_* dec_mpls_ttl icmp6 icmpv6_* in_phy_port ipv6_* mpls_* nd_* oxm_* pop_mpls "
    "push_mpls sctp6 sctp_* set_mpls_* tcp6 udp6";

bool IsAmong(std::string_view words, std::string_view name) {
    const std::string lower = ToLower(name);
    return std::ranges::any_of(Split(words, " "), [&](std::string_view word) {
        return word.ends_with('*') ? lower.starts_with(word.substr(0, word.size() - 1))
                                   : lower == word;
    });
}

std::optional<uint64_t> ReadDigits(std::string_view text, int base) {
    uint64_t value = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, value, base);
    return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

bool HasHexPrefix(std::string_view text) {
    return EqualIgnoringCase(text.substr(0, 2), "0x");
}

} // namespace

std::pair<Items, Items> SplitAt(Items items, std::string_view key) {
    const auto found = std::ranges::find_if(items, [&](const Item& item) { return item.Is(key); });
    return {{items.begin(), found}, {found == items.end() ? found : found + 1, items.end()}};
}

std::vector<Item> Scanner::Scan(std::string_view part) const {
    std::vector<Item> items;
    const auto take = [&](size_t length) {
        const std::string_view taken = part.substr(0, length);
        part.remove_prefix(taken.size());
        return taken;
    };
    for (take(part.find_first_not_of(SEPARATORS)); !part.empty();
         take(part.find_first_not_of(SEPARATORS))) {
        Item item{take(part.find_first_of(KEY_ENDS)), take(0)};
        if (item.key.empty()) {
            Fail(part, fmt::format("expected a name before {}", Quote(part.substr(0, 1))));
        }
        const std::string_view mark = take(1);
        const bool startsList = item.Is("actions") || item.Is("bucket") || item.Is("bands");
        if (mark == "(" && startsList) {
            Fail(mark, fmt::format("write '{}=', and its list without parentheses", item.key));
        }
        if (mark == "(") {
            item.value = take(ValueLength(part, true));
            take(1);
        } else if ((mark == "=" || mark == ":") && !startsList) {
            item.value = take(ValueLength(part, false));
        }
        items.push_back(item);
    }
    return items;
}

size_t Scanner::ValueLength(std::string_view rest, bool parenthesised) const {
    size_t depth = parenthesised ? 1 : 0;
    bool quoted = false;
    for (size_t i = 0; i < rest.size(); ++i) {
        if (rest[i] == '"' || quoted) {
            quoted = quoted != (rest[i] == '"');
        } else if (rest[i] == '(') {
            ++depth;
        } else if (rest[i] == ')' && depth > 0) {
            if (--depth == 0 && parenthesised) {
                return i;
            }
        } else if (depth == 0 && SEPARATORS.find(rest[i]) != std::string_view::npos) {
            return i;
        }
    }
    if (depth > 0 || quoted) {
        Fail(rest, quoted ? "a closing '\"' is missing" : "a closing ')' is missing");
    }
    return rest.size();
}

Position Scanner::PositionOf(std::string_view part) const {
    const std::string_view before = m_text.substr(0, part.data() - m_text.data());
    const size_t lastBreak = before.rfind('\n');
    if (lastBreak == std::string_view::npos) {
        return m_where.Shifted(before.size());
    }
    return m_where.At(std::max(m_where.Line(), 1U) + std::ranges::count(before, '\n'),
                      before.size() - lastBreak);
}

void Scanner::Fail(std::string_view part, std::string_view message) const {
    throw InputError(PositionOf(part), message);
}

void Scanner::Check(std::string_view part, Refusal refusal) const {
    if (refusal) {
        Fail(part, fmt::format("{}: {}", Quote(part), InfoOf(*refusal).meaning));
    }
}

void Scanner::FailUnknown(std::string_view what, std::string_view name,
                          std::span<const std::string_view> known) const {
    if (IsAmong(EXTENSION_WORDS, name)) {
        FailUnsupported(name, Quote(name));
    }
    if (IsAmong(UNSUPPORTED_WORDS, name)) {
        Fail(name, fmt::format("{} is not supported; rules work on Ethernet, VLAN, ARP, IPv4, "
                               "ICMP, TCP and UDP",
                               Quote(name)));
    }
    Fail(name, UnknownNameMessage(what, name, known));
}

void Scanner::FailUnsupported(std::string_view part, std::string_view what) const {
    Fail(part, fmt::format("{} is an Open vSwitch extension that is not supported; only "
                           "registers, load and resubmit to a later table are",
                           what));
}

void Scanner::ExpectNoValue(const Item& item) const {
    if (!item.value.empty()) {
        Fail(item.value, fmt::format("{} takes no value", Quote(item.key)));
    }
}

void Scanner::ExpectDistinct(Items items) const {
    std::map<std::string, int> counts;
    for (const Item& item : items) {
        if (++counts[ToLower(item.key)] > 1) {
            Fail(item.key, fmt::format("{} is given twice; give it once", Quote(item.key)));
        }
    }
}

uint64_t Scanner::Number(std::string_view text, uint64_t max) const {
    const bool isHex = HasHexPrefix(text);
    const auto value = isHex ? ReadDigits(text.substr(2), 16) : ReadDigits(text, 10);
    if (!value || *value > max) {
        Fail(text, fmt::format("expected a number from 0 to {}, not {}", max, Quote(text)));
    }
    if (!isHex && text.starts_with('0') && *value > 7) {
        Fail(text, fmt::format("ovs-ofctl may read {} as octal; leave out the leading zero",
                               Quote(text)));
    }
    return *value;
}

PortNumber Scanner::PortNamed(std::string_view text) const {
    if (text.empty() || HasHexPrefix(text) || ToNumber(text)) {
        return static_cast<PortNumber>(Number(text, MAX_PORT));
    }
    if (const auto* reserved = FindRow(RESERVED_PORTS, text)) {
        return reserved->value;
    }
    if (EqualIgnoringCase(text, "normal")) {
        Fail(text, "NORMAL, the learning bridge of a hybrid switch, is not supported; name the "
                   "output ports, or use FLOOD");
    }
    const bool isQuoted = text.size() >= 2 && text.starts_with('"') && text.ends_with('"');
    const std::string_view name = isQuoted ? text.substr(1, text.size() - 2) : text;
    if (!m_ports) {
        Fail(text, fmt::format("ports have no names here; give {} by number", Quote(name)));
    }
    const std::optional<PortNumber> number = m_ports(name);
    if (!number) {
        Fail(text, fmt::format("the switch has no port {}; give one of its ports by name or number",
                               Quote(name)));
    }
    return *number;
}

uint64_t Scanner::Address(std::string_view text, Notation notation) const {
    const bool isMac = notation == Notation::Mac;
    const std::string_view separator = isMac ? ":" : ".";
    const std::vector<std::string_view> octets = Split(text, separator);
    bool isSound = octets.size() == (isMac ? 6 : 4) &&
                   std::ranges::count(text, separator[0]) + 1 == std::ssize(octets);
    uint64_t address = 0;
    for (const std::string_view octet : octets) {
        const auto value = ReadDigits(octet, isMac ? 16 : 10);
        isSound = isSound && value && *value <= 0xff;
        address = address << 8U | value.value_or(0);
    }
    if (!isSound) {
        Fail(text, fmt::format("expected an address such as {}, not {}",
                               isMac ? "02:00:00:00:00:01" : "10.0.0.1", Quote(text)));
    }
    return address;
}

uint64_t Scanner::Scalar(std::string_view text, Notation notation, uint64_t max) const {
    return notation == Notation::Mac || notation == Notation::Ipv4 ? Address(text, notation)
                                                                   : Number(text, max);
}

MaskedValue Scanner::Masked(std::string_view text, Notation notation, uint64_t max) const {
    if (notation == Notation::Port) {
        return {PortNamed(text), max};
    }
    const size_t slash = text.find('/');
    const uint64_t value = Scalar(text.substr(0, slash), notation, max);
    if (slash == std::string_view::npos) {
        return {value, max};
    }
    const std::string_view maskText = text.substr(slash + 1);
    const bool isPrefix = notation == Notation::Ipv4 && maskText.find('.') == std::string::npos;
    const uint64_t mask =
        isPrefix ? max & ~(max >> Number(maskText, 32)) : Scalar(maskText, notation, max);
    return {value & mask, mask};
}

std::optional<PortNumber> PortNumbering::operator()(std::string_view name) {
    const auto next = static_cast<PortNumber>(MAX_PORT - m_numbers.size());
    if (next == 0 && !m_numbers.contains(std::string(name))) {
        return std::nullopt;
    }
    return m_numbers.try_emplace(std::string(name), next).first->second;
}

} // namespace sdnsim::openflow
