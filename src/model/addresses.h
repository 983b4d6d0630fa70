// The addresses that a flow's packets carry, and what rules know them by.
#pragma once

#include "sdnsim/model/network.h"
#include "sdnsim/openflow/match.h"

namespace sdnsim::model {

uint64_t EthernetAddress(const Host& host);

bool IsOnSubnet(const Host& host, uint32_t address);
/// Whether an Ethernet address is a multicast or the broadcast.
constexpr bool IsGroupAddress(uint64_t mac) {
    return (mac & 0x01'00'00'00'00'00) != 0;
}

/// The Ethernet destination of one host's frames for another: that host's, or a gateway's.
uint64_t NextHopAddress(const Host& sender, const Host& receiver);
/// Whether the sender addresses the flow's frames to its gateway.
bool GoesByGateway(const Network& network, const Flow& flow);

/// The header of a flow's packets as its sender makes them.
openflow::Header HeaderOf(const Network& network, const Flow& flow);

/// Whether other flows may have the flow's IP addresses, so that rules need its protocol and ports.
bool MatchesFiveTuple(const Network& network, const Flow& flow);
/// The packets of this flow and of no other, but for an external flow between listed hosts: that is
/// all their traffic that is no other flow's.
openflow::Match MatchOf(const Network& network, const Flow& flow);

/// Whether an IP packet has the host's addresses, or a group's. A flow's own host takes any.
bool Accepts(const Host& host, const openflow::Header& header);

} // namespace sdnsim::model
