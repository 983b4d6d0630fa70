#include "sdnsim/base/bits.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/openflow/frame.h"
#include "sdnsim/openflow/wire.h"

namespace sdnsim::openflow::wire {
namespace {

constexpr Bytes LONGEST_IP_PACKET{0xffff};

Octets MakeUpFrame(const Header& header, Bytes length) {
    if (header.Has(Field::UdpSrc)) {
        const Bytes ipSize = length - ETHERNET_HEADER - header.TagCount() * VLAN_TAG;
        return BuildUdpFrame(header, std::clamp(ipSize, MIN_IP_PACKET, LONGEST_IP_PACKET));
    }
    Octets bare(ETHERNET_HEADER.count);
    WriteBigEndian(header.Get(Field::EthType), std::span(bare).last(2));
    return RewriteFrame(bare, header);
}

} // namespace

Octets FrameOf(const Packet& packet) {
    Octets frame = packet.frame ? *packet.frame : MakeUpFrame(packet.header, packet.length);
    if (packet.frame && ParseFrame(frame) != packet.header) {
        frame = RewriteFrame(frame, packet.header);
    }
    frame.resize(packet.length.count);
    return frame;
}

std::optional<Packet> PacketOf(Octets frame) {
    const std::optional<Header> header = ParseFrame(frame);
    if (!header) {
        return std::nullopt;
    }
    const Bytes length{std::ssize(frame)};
    return Packet{*header, length, nullptr, std::make_shared<const Octets>(std::move(frame))};
}

} // namespace sdnsim::openflow::wire
