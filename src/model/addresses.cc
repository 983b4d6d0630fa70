#include "sdnsim/model/addresses.h"

namespace sdnsim::model {
namespace {

using openflow::Field;

constexpr uint64_t LOCALLY_ADMINISTERED = 0x02'00'00'00'00'00;
constexpr uint32_t FIRST_GROUP = 0xE0'00'00'00;
constexpr uint8_t ECHO_REQUEST = 8;
constexpr uint8_t ECHO_REPLY = 0;

uint64_t EthernetDestination(const Network& network, const Flow& flow) {
    if (flow.group) {
        return 0x01'00'5e'00'00'00 | (*flow.group & 0x7f'ff'ff); // RFC 1112, 6.4
    }
    return NextHopAddress(network.hosts[flow.sender], network.hosts[flow.receiver]);
}

} // namespace

uint64_t EthernetAddress(const Host& host) {
    return host.mac.value_or(LOCALLY_ADMINISTERED | host.address);
}

bool IsOnSubnet(const Host& host, uint32_t address) {
    return uint64_t{host.address ^ address} >> (32 - host.prefixLength) == 0;
}

/// A gateway is no host of the scenario, so it too has an address made of its IP address.
uint64_t NextHopAddress(const Host& sender, const Host& receiver) {
    return sender.gateway && !IsOnSubnet(sender, receiver.address)
               ? LOCALLY_ADMINISTERED | *sender.gateway
               : EthernetAddress(receiver);
}

bool GoesByGateway(const Network& network, const Flow& flow) {
    const Host& sender = network.hosts[flow.sender];
    return sender.gateway && !flow.group &&
           !IsOnSubnet(sender, network.hosts[flow.receiver].address);
}

openflow::Header HeaderOf(const Network& network, const Flow& flow) {
    const Host& sender = network.hosts[flow.sender];
    const bool isEcho = IsEcho(flow);
    openflow::Header header =
        openflow::UdpHeader({.ethSrc = EthernetAddress(sender),
                             .ethDst = EthernetDestination(network, flow),
                             .ipSrc = sender.address,
                             .ipDst = flow.group.value_or(network.hosts[flow.receiver].address),
                             .srcPort = isEcho ? uint16_t{0} : flow.sourcePort,
                             .dstPort = isEcho ? uint16_t{0} : flow.destinationPort});
    header.Set(Field::IpDscp, flow.dscp);
    if (IsTcp(flow)) {
        header.Set(Field::IpProto, openflow::IP_PROTO_TCP);
    } else if (isEcho) {
        header.Set(Field::IpProto, openflow::IP_PROTO_ICMP);
        header.Set(Field::IcmpType, flow.isAck ? ECHO_REPLY : ECHO_REQUEST);
    }
    return header;
}

bool MatchesFiveTuple(const Network& network, const Flow& flow) {
    return network.hosts[flow.sender].isListed &&
           (flow.group || network.hosts[flow.receiver].isListed) &&
           !(flow.source && flow.source->IsExternal());
}

openflow::Match MatchOf(const Network& network, const Flow& flow) {
    const openflow::Header header = HeaderOf(network, flow);
    openflow::Match match;
    const auto take = [&](std::initializer_list<Field> fields) {
        for (const Field field : fields) {
            if (header.Has(field)) {
                match.Set(field, header.Get(field));
            }
        }
    };
    take({Field::EthType, Field::IpSrc, Field::IpDst});
    if (MatchesFiveTuple(network, flow)) {
        take({Field::IpProto, Field::TcpSrc, Field::TcpDst, Field::UdpSrc, Field::UdpDst,
              Field::IcmpType});
    }
    return match;
}

bool Accepts(const Host& host, const openflow::Header& header) {
    const uint64_t mac = header.Get(Field::EthDst);
    const uint64_t address = header.Get(Field::IpDst);
    return !host.isListed || ((mac == EthernetAddress(host) || IsGroupAddress(mac)) &&
                              (address == host.address || address >= FIRST_GROUP));
}

} // namespace sdnsim::model
