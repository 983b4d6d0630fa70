// The control side, following sections 6.1 to 6.8 and 7.3 of the OpenFlow 1.4 specification.
#include "fixtures.h"
#include "sdnsim/openflow/switch.h"

namespace sdnsim::openflow {
namespace {

using Request = decltype(ToSwitch::body);

/// Who is told what: "1:OFPBRC_IS_SLAVE 2:packet-in".
std::string Told(const Effects& effects) {
    const Overloaded name{
        [](const ErrorMessage& error) { return InfoOf(error.code).name; },
        [](const PacketIn&) { return std::string_view("packet-in"); },
        [](const FlowRemoved&) { return std::string_view("removed"); },
        [](const PortStatus&) { return std::string_view("port"); },
        [](const RoleStatus&) { return std::string_view("deposed"); },
        [](const FlowUpdates&) { return std::string_view("updates"); },
        [](const auto&) { return std::string_view("reply"); },
    };
    std::string text;
    for (const auto& [connection, message] : effects.messages) {
        text +=
            std::to_string(connection) + ":" + std::string(std::visit(name, message.body)) + " ";
    }
    return std::string(Trim(text));
}

/// The last message.
template <typename Body>
Body Last(const Effects& effects) {
    return std::get<Body>(effects.messages.at(effects.messages.size() - 1).message.body);
}

/// A switch with ports 1 and 2, two buffers, and connections 1 and 2.
class SwitchTest : public testing::Test {
  protected:
    SwitchTest() {
        for (const uint32_t id : {1, 2}) {
            m_switch.AddPort({id});
        }
        for (const uint32_t id : {1, 2}) {
            m_switch.Connect(id);
        }
    }

    Effects Ask(ConnectionId connection, Request request) {
        return m_switch.Receive(connection, {++m_xid, std::move(request)}, m_now);
    }

    Effects Change(ConnectionId connection, std::string_view line) {
        return std::visit([&](const auto& mod) { return Ask(connection, mod); }, Mod(line));
    }

    Effects CommitBundle(ConnectionId connection, std::string_view lines) {
        for (const PlacedMod& placed : ParseMods(lines, Here())) {
            EXPECT_EQ(Told(Ask(connection, BundleAdd{7, placed.mod})), "");
        }
        return Ask(connection, BundleControl{7, BundleStep::CommitRequest});
    }

    Effects PuntPacket(uint16_t maxLength) {
        return m_switch.SendToControllers({.header = Udp(), .inPort = 1, .maxLength = maxLength},
                                          Bytes{500}, m_payload, m_now);
    }

    std::string Rules() const { return Dump(m_switch.GetPipeline()); }

    Switch m_switch{{.bufferCapacity = 2, .bufferTimeout = 1s, .portCounters = [](PortNumber port) {
                         return PortCounters{.sendDrops = port, .queues = {{}, {.dropped = 8}}};
                     }}};
    std::shared_ptr<const void> m_payload = std::make_shared<int>();
    uint32_t m_xid = 0;
    Duration m_now{};
};

// 6.1 Messages

TEST_F(SwitchTest, RepliesAndErrorsCarryTheRequestsXid) {
    EXPECT_EQ(Told(Change(1, "actions=2")), "");
    const Effects error = Change(2, "actions=group:1");
    EXPECT_EQ(Told(error), "2:OFPBAC_BAD_OUT_GROUP");
    EXPECT_EQ(error.messages[0].message.xid, m_xid);
    const Effects barrier = Ask(1, BarrierRequest());
    EXPECT_TRUE(std::holds_alternative<BarrierReply>(barrier.messages.at(0).message.body));
    EXPECT_EQ(barrier.messages[0].message.xid, m_xid);
    EXPECT_THROW(Ask(3, BarrierRequest()), std::out_of_range);
}

TEST_F(SwitchTest, EveryoneHearsOfPorts) {
    Ask(2, RoleRequest{Role::Slave});
    EXPECT_EQ(Last<PortStatus>(m_switch.AddPort({3, "eth3"})).port.name, "eth3");
    const Effects down = m_switch.SetPortUp(3, false);
    EXPECT_EQ(Told(down), "1:port 2:port");
    EXPECT_EQ(Last<PortStatus>(down).reason, PortReason::Modify);
    EXPECT_FALSE(Last<PortStatus>(down).port.up);
    EXPECT_EQ(Told(m_switch.SetPortUp(3, false)), "");
}

TEST_F(SwitchTest, FlowRemovedGoesOutOnlyIfAskedFor) {
    Change(1, "send_flow_rem,hard_timeout=2,cookie=5,udp actions=2");
    Change(1, "hard_timeout=2,tcp actions=2");
    Ask(1, PacketOut{.actions = {Output{PORT_TABLE}}, .packet = {Udp(), Bytes{70}}});
    const Effects expiry = m_switch.Expire(m_switch.NextExpiry());
    EXPECT_EQ(Told(expiry), "1:removed 2:removed");
    const auto removed = Last<FlowRemoved>(expiry);
    EXPECT_EQ(removed.reason, RemovalReason::HardTimeout);
    EXPECT_EQ(removed.flow.rule.cookie, 5U);
    EXPECT_EQ(removed.flow.age, 2s);
    EXPECT_EQ(removed.flow.counter, (Counter{1, Bytes{70}}));

    Change(1, "send_flow_rem actions=2");
    EXPECT_EQ(Told(Change(1, "send_flow_rem actions=1")), "");
    EXPECT_EQ(Last<FlowRemoved>(Change(1, "delete")).reason, RemovalReason::Delete);
}

TEST_F(SwitchTest, ABufferedPacketIsReleasedOnce) {
    const Effects punted = PuntPacket(128);
    EXPECT_EQ(Told(punted), "1:packet-in 2:packet-in");
    const auto packetIn = Last<PacketIn>(punted);
    EXPECT_EQ(packetIn.dataLength, Bytes{128});
    EXPECT_EQ(packetIn.packet.length, Bytes{500});

    EXPECT_EQ(Told(Ask(1, PacketOut{packetIn.buffer, 1, {ToGroup{1}}})), "1:OFPBAC_BAD_OUT_GROUP");
    const PacketOut out{packetIn.buffer, 1, {Output{PORT_FLOOD}}};
    const Effects::Released released = Ask(1, out).released.at(0);
    EXPECT_EQ(Summary(released.forwarding), "2");
    EXPECT_EQ(released.packet.payload, m_payload);
    EXPECT_EQ(Told(Ask(2, out)), "2:OFPBRC_BUFFER_EMPTY");
    EXPECT_EQ(Told(Ask(2, PacketOut{packetIn.buffer + 1})), "2:OFPBRC_BUFFER_UNKNOWN");
    EXPECT_EQ(m_switch.NextExpiry(), NEVER);
}

TEST_F(SwitchTest, AFlowModPutsItsBufferThroughThePipeline) {
    auto mod = std::get<FlowMod>(Mod("in_port=1 actions=2"));
    mod.buffer = Last<PacketIn>(PuntPacket(0)).buffer;
    EXPECT_EQ(Summary(Ask(1, mod).released.at(0).forwarding), "2");
    EXPECT_EQ(m_switch.GetPipeline().Select().at(0)->counter.bytes, Bytes{500});
    EXPECT_EQ(Told(Ask(1, mod)), "1:OFPBRC_BUFFER_EMPTY");
}

TEST_F(SwitchTest, BuffersFillAndTimeOut) {
    EXPECT_EQ(Last<PacketIn>(PuntPacket(WHOLE_PACKET)).buffer, NO_BUFFER);
    PuntPacket(128);
    m_now = 300ms;
    PuntPacket(128);
    EXPECT_EQ(Last<PacketIn>(PuntPacket(128)).buffer, NO_BUFFER);
    EXPECT_EQ(Last<PacketIn>(PuntPacket(128)).dataLength, Bytes{500});

    EXPECT_EQ(m_switch.NextExpiry(), 1s);
    EXPECT_EQ(m_switch.Expire(1s).discarded.at(0).reason, DropReason::Unclaimed);
    EXPECT_EQ(m_switch.NextExpiry(), 1300ms);
    EXPECT_EQ(m_switch.Expire(1300ms).discarded.size(), 1U);
    EXPECT_EQ(m_payload.use_count(), 1);
}

TEST_F(SwitchTest, APacketOutRunsItsActionsOrIsHandedBack) {
    const Packet packet{Udp(), Bytes{100}, m_payload};
    const Actions actions = {Output{1}, PushVlan(), Output{2}, Output{PORT_CONTROLLER}};
    const Forwarding result =
        Ask(1, PacketOut{.actions = actions, .packet = packet}).released.at(0).forwarding;
    ASSERT_EQ(Summary(result), "1 2 c");
    EXPECT_EQ(result.outputs[1].header.TagCount(), 1);
    EXPECT_EQ(result.punts[0].reason, PacketInReason::PacketOut);

    const Effects refused = Ask(1, PacketOut{.inPort = PORT_ALL, .packet = packet});
    EXPECT_EQ(Told(refused), "1:OFPBRC_BAD_PORT");
    EXPECT_EQ(refused.discarded.at(0).reason, DropReason::Refused);
}

// 6.3 Multiple controllers

TEST_F(SwitchTest, ANewMasterDeposesAndFencesTheOld) {
    EXPECT_EQ(Last<RoleReply>(Ask(1, RoleRequest())).generation, NO_GENERATION);
    EXPECT_EQ(Told(Ask(1, RoleRequest{Role::Master, 5})), "1:reply");
    Ask(1, BundleAdd{7, Mod("actions=2")});
    EXPECT_EQ(Told(Ask(2, RoleRequest{Role::Master, 6})), "1:deposed 2:reply");

    EXPECT_EQ(Told(Change(1, "actions=2")), "1:OFPBRC_IS_SLAVE");
    EXPECT_EQ(Told(Change(1, "group_id=1,type=all")), "1:OFPBRC_IS_SLAVE");
    EXPECT_EQ(Told(Ask(1, PacketOut())), "1:OFPBRC_IS_SLAVE");
    EXPECT_EQ(Told(CommitBundle(1, "")), "1:OFPBRC_IS_SLAVE");
    EXPECT_EQ(Told(Ask(1, RoleRequest{Role::Master, 5})), "1:OFPRRFC_STALE");
    EXPECT_EQ(Told(Ask(1, FlowStatsRequest())), "1:reply");
    EXPECT_EQ(Told(PuntPacket(0)), "2:packet-in");
    EXPECT_EQ(Last<RoleReply>(Ask(1, RoleRequest())).role, Role::Slave);

    Ask(1, RoleRequest{Role::Master, 7});
    EXPECT_EQ(Told(CommitBundle(1, "")), "1:OFPBFC_BAD_ID");
    EXPECT_EQ(Rules(), "");
}

TEST_F(SwitchTest, GenerationsWrapAndOutliveConnections) {
    Ask(1, RoleRequest{Role::Master, ~0ULL - 1});
    EXPECT_EQ(Told(Ask(2, RoleRequest{Role::Slave, 3})), "2:reply");
    m_switch.Disconnect(1);
    EXPECT_EQ(PuntPacket(0).discarded.at(0).reason, DropReason::NoController);
    m_switch.Connect(1);
    EXPECT_EQ(Told(Ask(1, RoleRequest{Role::Master, 2})), "1:OFPRRFC_STALE");
    EXPECT_EQ(Last<RoleReply>(Ask(1, RoleRequest{Role::Equal, 0})).generation, 3U);
}

// 6.8 Bundles

TEST_F(SwitchTest, ABundleTakesEffectAtItsCommit) {
    EXPECT_EQ(Last<BundleControl>(Ask(1, BundleControl{7})).step, BundleStep::OpenReply);
    Ask(1, BundleAdd{7, Mod("group_id=1,type=all")});
    Ask(1, BundleAdd{7, Mod("actions=group:1")});
    EXPECT_EQ(Last<BundleControl>(Ask(1, BundleControl{7, BundleStep::CloseRequest})).step,
              BundleStep::CloseReply);
    EXPECT_EQ(Rules(), "");

    const ToSwitch commit{0, BundleControl{7, BundleStep::CommitRequest}};
    EXPECT_EQ(m_switch.CountTableChanges(1, commit), 2U);
    EXPECT_EQ(m_switch.CountTableChanges(2, commit), 0U);
    EXPECT_EQ(m_switch.CountTableChanges(1, {0, FlowMod()}), 1U);
    EXPECT_EQ(m_switch.CountTableChanges(1, {0, BundleAdd()}), 0U);
    EXPECT_EQ(m_switch.CountTableChanges(1, {0, BarrierRequest()}), 0U);
    EXPECT_EQ(Told(CommitBundle(2, "")), "2:OFPBFC_BAD_ID");
    EXPECT_EQ(Last<BundleControl>(CommitBundle(1, "")).step, BundleStep::CommitReply);
    EXPECT_EQ(Rules(), "actions=group:1\n");
}

TEST_F(SwitchTest, AFailedBundleSaysWhichModAndLeavesNoTrace) {
    Change(1, "send_flow_rem,udp actions=2");
    Ask(2, MonitorRequest());
    const Effects failed = CommitBundle(1, "delete\ntcp actions=meter:1\narp actions=2");
    EXPECT_EQ(Told(failed), "1:OFPMMFC_UNKNOWN_METER 1:OFPBFC_MSG_FAILED");
    EXPECT_EQ(failed.messages[0].message.xid, m_xid - 2);
    EXPECT_EQ(failed.messages[1].message.xid, m_xid);
    EXPECT_EQ(Rules(), "send_flow_rem,udp actions=output:2\n");
}

TEST_F(SwitchTest, MisuseDiscardsABundle) {
    const auto isGone = [&] {
        return Told(Ask(1, BundleControl{7, BundleStep::DiscardRequest})) == "1:OFPBFC_BAD_ID";
    };
    Ask(1, BundleControl{7});
    EXPECT_EQ(Told(Ask(1, BundleControl{7})), "1:OFPBFC_BAD_ID");
    EXPECT_TRUE(isGone());
    Ask(1, BundleControl{7});
    EXPECT_EQ(Told(Ask(1, BundleAdd{7, FlowMod(), BUNDLE_ATOMIC})), "1:OFPBFC_BAD_FLAGS");
    EXPECT_TRUE(isGone());
    Ask(1, BundleControl{7});
    Ask(1, BundleControl{7, BundleStep::CloseRequest});
    EXPECT_EQ(Told(Ask(1, BundleAdd{7})), "1:OFPBFC_BUNDLE_CLOSED");
    EXPECT_TRUE(isGone());
    EXPECT_EQ(Told(Ask(1, BundleAdd{7, MeterMod()})), "1:OFPMMFC_INVALID_METER");
    EXPECT_FALSE(isGone());
    EXPECT_EQ(Told(Ask(1, BundleControl{7, BundleStep::OpenReply})), "1:OFPBFC_BAD_TYPE");
    for (BundleId id = 0; id < MAX_OPEN_BUNDLES; ++id) {
        Ask(1, BundleControl{id});
    }
    EXPECT_EQ(Told(Ask(1, BundleControl{MAX_OPEN_BUNDLES})), "1:OFPBFC_OUT_OF_BUNDLES");
}

TEST_F(SwitchTest, OverlapInABundleMakesCompareAndSwap) {
    // The cell holds one rule. The probe overlaps whatever is left after the expected value goes.
    const auto swap = [&](ConnectionId connection, const std::string& from, const std::string& to) {
        return Told(CommitBundle(connection, "delete_strict table=9,metadata=" + from +
                                                 "\ntable=9,check_overlap actions=drop"
                                                 "\ndelete_strict table=9"
                                                 "\ntable=9,metadata=" +
                                                 to + " actions=drop"));
    };
    Change(1, "table=9,metadata=0 actions=drop");
    EXPECT_EQ(swap(1, "0", "1"), "1:reply");
    EXPECT_EQ(swap(2, "0", "2"), "2:OFPFMFC_OVERLAP 2:OFPBFC_MSG_FAILED");
    EXPECT_EQ(swap(2, "1", "2"), "2:reply");
    EXPECT_EQ(Rules(), "table=9,metadata=0x2 actions=drop\n");
}

// 7.3.5 Flow monitors and statistics

TEST_F(SwitchTest, AMonitorReportsWhatItSelects) {
    Change(1, "table=1,udp actions=2");
    const auto initial = Last<FlowUpdates>(Ask(2, MonitorRequest{.filter = {.table = 1}}));
    EXPECT_EQ(Format(initial.updates.at(0).rule), "table=1,udp actions=output:2");
    Ask(2, MonitorRequest{.monitor = 1, .filter = {.table = 1}});
    EXPECT_EQ(Told(Change(1, "udp actions=2")), "");

    const Effects committed =
        CommitBundle(1, "table=1,hard_timeout=1,tcp actions=1\nmodify table=1,udp actions=1\n"
                        "delete udp");
    ASSERT_EQ(Told(committed), "2:updates 1:reply");
    const auto updates = std::get<FlowUpdates>(committed.messages[0].message.body).updates;
    ASSERT_EQ(updates.size(), 3U);
    EXPECT_EQ(updates[0].event, FlowEvent::Added);
    EXPECT_EQ(updates[1].event, FlowEvent::Modified);
    EXPECT_EQ(updates[2].event, FlowEvent::Removed);
    EXPECT_EQ(Last<FlowUpdates>(m_switch.Expire(1s)).updates.at(0).reason,
              RemovalReason::HardTimeout);
}

TEST_F(SwitchTest, MonitorFlagsShapeTheUpdates) {
    Ask(1, MonitorRequest());
    const FlowUpdate own = Last<FlowUpdates>(Change(1, "udp actions=2")).updates.at(0);
    EXPECT_EQ(own.event, FlowEvent::Abbreviated);
    EXPECT_EQ(own.xid, m_xid);

    Ask(1, MonitorRequest{Command::Modify, 0,
                          MONITOR_ADDED | MONITOR_NO_ABBREVIATION | MONITOR_ONLY_OWN});
    EXPECT_EQ(Format(Last<FlowUpdates>(Change(1, "tcp actions=2")).updates.at(0).rule),
              "tcp actions=drop");
    EXPECT_EQ(Told(Change(2, "arp actions=2")), "");
    EXPECT_EQ(Told(Change(1, "delete")), "");

    EXPECT_EQ(Told(Ask(1, MonitorRequest())), "1:OFPMOFC_MONITOR_EXISTS");
    Ask(1, MonitorRequest{Command::Delete});
    EXPECT_EQ(Told(Change(1, "tcp actions=2")), "");
    EXPECT_EQ(Told(Ask(1, MonitorRequest{Command::Modify})), "1:OFPMOFC_UNKNOWN_MONITOR");
}

TEST_F(SwitchTest, StatisticsTellWhatPassed) {
    CommitBundle(1,
                 "meter=1,kbps\ngroup_id=1,type=all,bucket=2\ngroup_id=2,type=all,bucket=group:1\n"
                 "udp actions=meter:1,goto_table:1\ntable=1 actions=group:1,group:1");
    m_now = 3s;
    for (const Header& header : {Udp(), Header()}) {
        Ask(1, PacketOut{.actions = {Output{PORT_TABLE}}, .packet = {header, Bytes{100}}});
    }
    const auto flows = Last<FlowStatsReply>(Ask(1, FlowStatsRequest{{.outGroup = 1}})).flows;
    ASSERT_EQ(flows.size(), 1U);
    EXPECT_EQ(flows[0].age, 3s);
    const auto total = Last<AggregateStatsReply>(Ask(1, AggregateStatsRequest()));
    EXPECT_EQ(total.rules, 2U);
    EXPECT_EQ(total.counter, (Counter{2, Bytes{200}}));
    const TableStats table = Last<TableStatsReply>(Ask(1, TableStatsRequest())).tables.at(0);
    EXPECT_EQ(std::tuple(table.rules, table.lookups, table.matches), std::tuple(1U, 2U, 1U));
    const GroupStats group = Last<GroupStatsReply>(Ask(1, GroupStatsRequest{1})).groups.at(0);
    EXPECT_EQ(std::tuple(group.references, group.counter.packets), std::tuple(2U, 2U));
    const MeterStats meter = Last<MeterStatsReply>(Ask(1, MeterStatsRequest())).meters.at(0);
    EXPECT_EQ(std::tuple(meter.rules, meter.input.packets), std::tuple(1U, 1U));
}

TEST_F(SwitchTest, PortStatisticsComeFromTheDevice) {
    EXPECT_EQ(Last<PortStatsReply>(Ask(1, PortStatsRequest())).ports.at(1).counters.sendDrops, 2U);
    EXPECT_EQ(Last<QueueStatsReply>(Ask(1, QueueStatsRequest())).queues.size(), 4U);
    EXPECT_EQ(Last<QueueStatsReply>(Ask(1, QueueStatsRequest{2, 1})).queues.at(0).counters.dropped,
              8U);
    EXPECT_EQ(Told(Ask(1, PortStatsRequest{3})), "1:OFPBRC_BAD_PORT");
    EXPECT_EQ(Told(Ask(1, QueueStatsRequest{3})), "1:OFPQOFC_BAD_PORT");
    EXPECT_EQ(Told(Ask(1, QueueStatsRequest{1, 2})), "1:OFPQOFC_BAD_QUEUE");
}

} // namespace
} // namespace sdnsim::openflow
