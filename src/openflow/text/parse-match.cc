#include "sdnsim/openflow/text/parse.h"
#include "sdnsim/openflow/text/vocabulary.h"
#include "sdnsim/openflow/validation.h"

#include <fmt/core.h>

namespace sdnsim::openflow {
namespace {

constexpr auto FIELD_ALIASES = std::to_array<Named<Field>>({
    {"dl_src", Field::EthSrc},
    {"dl_dst", Field::EthDst},
    {"dl_type", Field::EthType},
    {"dl_vlan_pcp", Field::VlanPcp},
    {"ip_proto", Field::IpProto},
    {"ip_src", Field::IpSrc},
    {"ip_dst", Field::IpDst},
    {"ipv4_src", Field::IpSrc},
    {"ipv4_dst", Field::IpDst},
    {"ip_ecn", Field::IpEcn},
    {"ip_ttl", Field::IpTtl},
    {"icmpv4_type", Field::IcmpType},
    {"icmpv4_code", Field::IcmpCode},
    {"tunnel_id", Field::TunnelId},
});

/// Keys of a match that are not simply the name of a field.
constexpr auto COMPOUND_KEYS =
    std::to_array<std::string_view>({"dl_vlan", "vlan_tci", "nw_tos", "tp_src", "tp_dst"});

constexpr uint64_t NO_VLAN = 0xffff;

std::vector<std::string_view> FieldNames() {
    std::vector<std::string_view> names = NamesOf(FIELDS);
    std::ranges::copy(NamesOf(FIELD_ALIASES), std::back_inserter(names));
    return names;
}

class MatchReader {
  public:
    MatchReader(const Scanner& scanner, std::span<const std::string_view> otherKeys)
        : m_scanner(scanner), m_otherKeys(otherKeys) {}

    Match Read(Items items) {
        // The protocol decides what the other keys mean, wherever it stands.
        std::array<std::vector<const Item*>, 3> passes;
        for (const Item& item : items) {
            passes[PassOf(item)].push_back(&item);
        }
        for (const auto& pass : passes) {
            for (const Item* item : pass) {
                ReadItem(*item);
            }
        }
        for (const FieldMatch& field : m_match.Fields()) {
            m_scanner.Check(m_keys.at(field.field), Validate(field, m_match));
        }
        return m_match;
    }

  private:
    /// The Ethernet type, then nw_proto (which beside arp is the operation), then the rest.
    static size_t PassOf(const Item& item) {
        const std::optional<Field> field = FindField(item.key);
        if (FindRow(PROTOCOLS, item.key) != nullptr || field == Field::EthType) {
            return 0;
        }
        return field == Field::IpProto ? 1 : 2;
    }

    /// Adds to what is asked of a field already, unless that is a contradiction.
    void Ask(const Item& item, Field field, uint64_t value, uint64_t mask = ~uint64_t{0}) {
        const FieldMatch old = m_match.Get(field);
        if (((old.value ^ value) & old.mask & mask) != 0) {
            m_scanner.Fail(item.key, fmt::format("{} contradicts {}; keep one of them",
                                                 Quote(item.key), Quote(m_keys.at(field))));
        }
        m_match.Set(field, old.value | (value & mask), old.mask | mask);
        m_keys[field] = item.key;
    }

    void ReadItem(const Item& item) {
        if (const Protocol* protocol = FindRow(PROTOCOLS, item.key)) {
            m_scanner.ExpectNoValue(item);
            Ask(item, Field::EthType, protocol->ethType);
            if (protocol->ipProto) {
                Ask(item, Field::IpProto, *protocol->ipProto);
            }
        } else if (item.Is("dl_vlan")) {
            const bool isUntagged = m_scanner.Number(item.value, NO_VLAN) == NO_VLAN;
            Ask(item, Field::VlanVid,
                isUntagged ? 0 : VLAN_PRESENT | m_scanner.Number(item.value, VLAN_PRESENT - 1));
        } else if (item.Is("vlan_tci")) {
            ReadTagControl(item);
        } else if (item.Is("nw_tos")) {
            Ask(item, Field::IpDscp, ReadTosAsDscp(m_scanner, item.value));
        } else if (const Field field = FieldOf(item); item.value != "*") {
            const MaskedValue masked = m_scanner.Masked(item.value, field);
            Ask(item, field, masked.value, masked.mask);
            if (field == Field::VlanPcp) {
                Ask(item, Field::VlanVid, VLAN_PRESENT, VLAN_PRESENT);
            }
        }
    }

    void ReadTagControl(const Item& item) {
        const auto [value, mask] = m_scanner.Masked(item.value, Notation::Hexadecimal, 0xffff);
        Ask(item, Field::VlanVid, value, mask & FullMask(Field::VlanVid));
        const bool isUntagged = value == 0 && (mask & VLAN_PRESENT) != 0;
        if (!isUntagged) {
            Ask(item, Field::VlanPcp, value >> TCI_PRIORITY_SHIFT, mask >> TCI_PRIORITY_SHIFT);
        }
    }

    /// OpenFlow 1.0 had no fields of its own for ARP, and one pair for all transport protocols.
    Field FieldOf(const Item& item) const {
        if (item.Is("tp_src") || item.Is("tp_dst")) {
            return TransportField(m_match, item.Is("tp_src")).value_or(Field::TcpSrc);
        }
        if (m_match.Implies(Layer::Arp)) {
            constexpr auto ARP_FIELDS = std::to_array<Named<Field>>(
                {{"nw_src", Field::ArpSpa}, {"nw_dst", Field::ArpTpa}, {"nw_proto", Field::ArpOp}});
            if (const auto* row = FindRow(ARP_FIELDS, item.key)) {
                return row->value;
            }
        }
        if (const std::optional<Field> field = FindField(item.key)) {
            return *field;
        }
        std::vector<std::string_view> known = FieldNames();
        std::ranges::copy(NamesOf(PROTOCOLS), std::back_inserter(known));
        std::ranges::copy(COMPOUND_KEYS, std::back_inserter(known));
        std::ranges::copy(m_otherKeys, std::back_inserter(known));
        m_scanner.FailUnknown("field", item.key, known);
    }

    const Scanner& m_scanner;
    std::span<const std::string_view> m_otherKeys;
    Match m_match;
    /// The key that last asked something of each field.
    std::map<Field, std::string_view> m_keys;
};

} // namespace

std::optional<Field> FindField(std::string_view name) {
    for (const std::string_view prefix : {"NXM_OF_", "NXM_NX_", "OXM_OF_"}) {
        if (EqualIgnoringCase(name.substr(0, prefix.size()), prefix)) {
            name.remove_prefix(prefix.size());
        }
    }
    if (const FieldInfo* info = FindRow(FIELDS, name)) {
        return static_cast<Field>(info - FIELDS.data());
    }
    const auto* alias = FindRow(FIELD_ALIASES, name);
    return alias != nullptr ? std::optional(alias->value) : std::nullopt;
}

Field ReadFieldName(const Scanner& scanner, std::string_view name) {
    const std::optional<Field> field = FindField(name);
    if (!field) {
        scanner.FailUnknown("field", name, FieldNames());
    }
    return *field;
}

std::optional<Field> TransportField(const Match& match, bool isSource) {
    if (match.Implies(Layer::Tcp)) {
        return isSource ? Field::TcpSrc : Field::TcpDst;
    }
    if (match.Implies(Layer::Udp)) {
        return isSource ? Field::UdpSrc : Field::UdpDst;
    }
    if (match.Implies(Layer::Icmp)) {
        return isSource ? Field::IcmpType : Field::IcmpCode;
    }
    return std::nullopt;
}

uint64_t ReadTosAsDscp(const Scanner& scanner, std::string_view text) {
    const auto tos = scanner.Number<uint8_t>(text);
    if (tos % 4 != 0) {
        scanner.Fail(text, "a ToS value is four times the DSCP; the two low bits are nw_ecn");
    }
    return tos / 4U;
}

Match ReadMatch(const Scanner& scanner, Items items, std::span<const std::string_view> otherKeys) {
    return MatchReader(scanner, otherKeys).Read(items);
}

} // namespace sdnsim::openflow
