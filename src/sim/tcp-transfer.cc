#include "sdnsim/sim/tcp-transfer.h"

#include "sdnsim/base/names.h"
#include "sdnsim/sim/alarm.h"
#include "sdnsim/sim/ns3-versions.h"

#include <ns3/inet-socket-address.h>
#include <ns3/packet.h>
#include <ns3/socket.h>
#include <ns3/tcp-congestion-ops.h>
#include <ns3/tcp-l4-protocol.h>
#include <ns3/uinteger.h>

#include <algorithm>

namespace sdnsim::sim {
namespace {

using openflow::Field;
using SocketPtr = ns3::Ptr<ns3::Socket>;

/// IPv4, TCP and the timestamp option, which every segment carries.
constexpr Bytes SEGMENT_HEADERS{52};

ns3::InetSocketAddress SocketAddress(uint64_t address, uint64_t port) {
    return {ns3::Ipv4Address(static_cast<uint32_t>(address)), static_cast<uint16_t>(port)};
}

SocketPtr MakeSocket(const ns3::Ptr<ns3::Node>& node, const traffic::TcpTransfer& transfer) {
    SocketPtr socket = node->GetObject<ns3::TcpL4Protocol>()->CreateSocket(
        FindTcpVariant(transfer.variant, transfer.variantPosition));
    const auto set = [&](const char* name, Bytes size) {
        socket->SetAttribute(name, ns3::UintegerValue(static_cast<uint64_t>(size.count)));
    };
    set("SegmentSize", transfer.packet - SEGMENT_HEADERS);
    set("SndBufSize", transfer.window);
    set("RcvBufSize", transfer.window);
    return socket;
}

void DiscardReceived(SocketPtr socket) { // NOLINT(performance-unnecessary-value-param)
    while (socket->GetRxAvailable() > 0) {
        socket->Recv();
    }
}

/// Keeps the send buffer full of whole segments until `total` is sent.
void KeepSending(const SocketPtr& socket, const traffic::TcpTransfer& transfer) {
    const int64_t segment = (transfer.packet - SEGMENT_HEADERS).count;
    const auto left = std::make_shared<int64_t>(transfer.total ? transfer.total->count : INT64_MAX);
    socket->SetSendCallback(
        ns3::Callback<void, SocketPtr, uint32_t>([segment, left](const SocketPtr& open, uint32_t) {
            for (int64_t size = std::min(segment, *left); size > 0;
                 size = std::min(segment, *left)) {
                if (open->GetTxAvailable() < size ||
                    open->Send(ns3::Create<ns3::Packet>(static_cast<uint32_t>(size))) < 0) {
                    return;
                }
                *left -= size;
            }
        }));
}

} // namespace

ns3::TypeId FindTcpVariant(std::string_view name, const Position& where) {
    struct Variant {
        std::string name;
        ns3::TypeId type;
    };
    const auto shortened = [](std::string_view full) {
        constexpr std::string_view PREFIX = "ns3::Tcp";
        return std::string(full.substr(full.starts_with(PREFIX) ? PREFIX.size() : 0));
    };
    std::vector<Variant> variants;
    for (uint16_t i = 0; i < ns3::TypeId::GetRegisteredN(); ++i) {
        const ns3::TypeId type = ns3::TypeId::GetRegistered(i);
        // ns-3.37 registers Cubic under the wrong parent.
        if ((type.IsChildOf(ns3::TcpCongestionOps::GetTypeId()) && type.HasConstructor()) ||
            type.GetName() == "ns3::TcpCubic") {
            variants.push_back({shortened(type.GetName()), type});
        }
    }
    std::ranges::sort(variants, {}, &Variant::name);
    return FindByName(variants, shortened(name), "TCP variant", where).type;
}

void InstallTcpTransfer(const traffic::TcpTransfer& transfer, const openflow::Header& header,
                        uint8_t ackDscp, const ns3::Ptr<ns3::Node>& sender,
                        const ns3::Ptr<ns3::Node>& receiver, Duration start) {
    const auto dscp = static_cast<uint8_t>(header.Get(Field::IpDscp));
    const auto from = SocketAddress(header.Get(Field::IpSrc), header.Get(Field::TcpSrc));
    const auto to = SocketAddress(header.Get(Field::IpDst), header.Get(Field::TcpDst));

    const SocketPtr listener = MakeSocket(receiver, transfer);
    listener->Bind(MarkWithDscp(*listener, to, ackDscp));
    listener->Listen();
    listener->SetAcceptCallback(ns3::MakeNullCallback<bool, SocketPtr, const ns3::Address&>(),
                                ns3::Callback<void, SocketPtr, const ns3::Address&>(
                                    [](const SocketPtr& accepted, const ns3::Address& /*peer*/) {
                                        accepted->SetRecvCallback(
                                            ns3::MakeCallback(DiscardReceived));
                                    }));

    const SocketPtr socket = MakeSocket(sender, transfer);
    socket->Bind(from);
    KeepSending(socket, transfer);
    ns3::Simulator::ScheduleWithContext(sender->GetId(), ToTime(start), [socket, to, dscp] {
        socket->Connect(MarkWithDscp(*socket, to, dscp));
    });
}

} // namespace sdnsim::sim
