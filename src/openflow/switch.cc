#include "sdnsim/openflow/switch.h"

#include "sdnsim/openflow/agent/bundles.h"
#include "sdnsim/openflow/agent/monitors.h"
#include "sdnsim/openflow/agent/packet-buffers.h"
#include "sdnsim/openflow/agent/statistics.h"
#include "sdnsim/openflow/validation.h"
#include "sdnsim/openflow/wire.h"

namespace sdnsim::openflow {
namespace {

struct Connection {
    Role role = Role::Equal;
    Bundles bundles;
    Monitors monitors;
};

/// The message that changed the tables.
struct Cause {
    ConnectionId connection;
    uint32_t xid;
};

template <typename Body>
concept IsTableMod =
    std::same_as<Body, FlowMod> || std::same_as<Body, GroupMod> || std::same_as<Body, MeterMod>;

template <typename Body>
concept IsStatisticsRequest = requires(Statistics statistics, Body body) { statistics.To(body); };

} // namespace

struct Switch::Agent {
    PacketBuffers buffers;
    SwitchConfig config;
    std::map<ConnectionId, Connection> connections;
    std::optional<uint64_t> generation;

    Effects AnnouncePort(PortReason reason, const Port& port) const {
        Effects effects;
        for (const auto& [id, connection] : connections) {
            effects.messages.push_back({id, {0, PortStatus{reason, port}}});
        }
        return effects;
    }

    void AnnounceChanges(std::span<const FlowChange> changes, std::optional<Cause> cause,
                         Duration now, Effects& effects) const {
        for (const auto& [id, connection] : connections) {
            for (const FlowChange& change : changes) {
                if (change.event == FlowEvent::Removed && connection.role != Role::Slave &&
                    (change.entry.rule.flags & SEND_FLOW_REMOVED) != 0) {
                    effects.messages.push_back(
                        {id, {0, FlowRemoved{change.reason, StatsOf(change.entry, now)}}});
                }
            }
            const bool isOwn = cause && cause->connection == id;
            FlowUpdates updates = connection.monitors.UpdatesFor(
                changes, isOwn ? std::optional(cause->xid) : std::nullopt);
            if (!updates.updates.empty()) {
                effects.messages.push_back({id, {0, std::move(updates)}});
            }
        }
    }
};

/// The handling of one message. What a Handle function refuses is answered with an error.
class Switch::Exchange {
  public:
    Exchange(Switch& owner, ConnectionId connection, const ToSwitch& message, Duration now)
        : m_pipeline(owner.m_pipeline), m_agent(*owner.m_agent),
          m_connection(m_agent.connections.at(connection)), m_message(message),
          m_cause{connection, message.xid}, m_now(now) {}

    Effects Run() {
        const auto handle = [this](const auto& body) { return Handle(body); };
        if (const Refusal refusal = std::visit(handle, m_message.body)) {
            Refuse(m_message, *refusal);
        }
        return std::move(m_effects);
    }

  private:
    bool IsSlave() const { return m_connection.role == Role::Slave; }

    Refusal Reply(decltype(ToController::body) body) {
        m_effects.messages.push_back({m_cause.connection, {m_cause.xid, std::move(body)}});
        return {};
    }

    void Refuse(const ToSwitch& request, ErrorCode code) {
        Octets quote = request.original;
        if (quote.empty() && wire::LengthOf(request) <= Bytes{wire::MAX_MESSAGE_BYTES}) {
            quote = wire::Encode(request);
        }
        m_effects.messages.push_back(
            {m_cause.connection, {request.xid, ErrorMessage{code, std::move(quote)}}});
    }

    void RefuseMod(const TableMod& mod, const ModOrigin& origin, ErrorCode code) {
        std::visit([&](const auto& body) { Refuse({origin.xid, body, origin.original}, code); },
                   mod);
    }

    Refusal Handle(const BarrierRequest& /*request*/) { return Reply(BarrierReply()); }

    Refusal Handle(const IsStatisticsRequest auto& request) {
        auto answer = Statistics{m_pipeline, m_agent.config.portCounters, m_now}.To(request);
        const auto* error = std::get_if<ErrorMessage>(&answer);
        return error != nullptr ? error->code : Reply(std::move(answer));
    }

    Refusal Handle(const MonitorRequest& request) {
        auto result = m_connection.monitors.Handle(request, m_pipeline);
        auto* updates = std::get_if<FlowUpdates>(&result);
        return updates != nullptr ? Reply(std::move(*updates)) : std::get<ErrorCode>(result);
    }

    /// Section 6.3.5. Generations compare as serial numbers, so they may wrap around.
    Refusal Handle(const RoleRequest& request) {
        if (request.role == Role::Master || request.role == Role::Slave) {
            if (m_agent.generation &&
                static_cast<int64_t>(request.generation - *m_agent.generation) < 0) {
                return ErrorCode::StaleRole;
            }
            m_agent.generation = request.generation;
        }
        for (auto& [id, other] : m_agent.connections) {
            if (request.role == Role::Master && other.role == Role::Master &&
                id != m_cause.connection) {
                other.role = Role::Slave;
                m_effects.messages.push_back({id, {0, RoleStatus{other.role, request.generation}}});
            }
        }
        if (request.role != Role::NoChange) {
            m_connection.role = request.role;
        }
        return Reply(RoleReply{m_connection.role, m_agent.generation.value_or(NO_GENERATION)});
    }

    // Changes to the tables.

    Refusal Handle(const IsTableMod auto& body) {
        if (IsSlave()) {
            return ErrorCode::IsSlave;
        }
        const TableMod mod = body;
        const ModOrigin origin{m_message.xid, m_message.original};
        ApplyAll({&mod, 1}, {&origin, 1});
        return {};
    }

    /// Sends what the mods give rise to, an error included, and says whether they were applied.
    bool ApplyAll(std::span<const TableMod> mods, std::span<const ModOrigin> origins) {
        const Commit commit = m_pipeline.ApplyAll(mods, m_now);
        if (commit.refusal) {
            RefuseMod(mods[commit.failed], origins[commit.failed], *commit.refusal);
            return false;
        }
        m_agent.AnnounceChanges(commit.changes, m_cause, m_now, m_effects);
        for (size_t i = 0; i < mods.size(); ++i) {
            const auto* mod = std::get_if<FlowMod>(&mods[i]);
            if (mod != nullptr && mod->buffer != NO_BUFFER && !mod->Deletes()) {
                if (const Refusal refusal =
                        Release(mod->buffer, std::nullopt, {Output{PORT_TABLE}})) {
                    RefuseMod(mods[i], origins[i], *refusal);
                }
            }
        }
        return true;
    }

    /// Also discards the bundle, so that a deposed master cannot commit a part of it later.
    Refusal RefuseSlave(BundleId bundle) {
        m_connection.bundles.Discard(bundle);
        return ErrorCode::IsSlave;
    }

    Refusal Handle(const BundleAdd& add) {
        return IsSlave() ? RefuseSlave(add.bundle)
                         : m_connection.bundles.Add(add, {m_message.xid, m_message.original});
    }

    Refusal Handle(const BundleControl& control) {
        if (const Refusal refusal = TakeStep(control)) {
            return refusal;
        }
        const auto replyStep = static_cast<BundleStep>(static_cast<uint8_t>(control.step) + 1);
        return Reply(BundleControl{control.bundle, replyStep, control.flags});
    }

    Refusal TakeStep(const BundleControl& control) {
        Bundles& bundles = m_connection.bundles;
        if (IsSlave() && control.step != BundleStep::DiscardRequest) {
            return RefuseSlave(control.bundle);
        }
        switch (control.step) {
        case BundleStep::OpenRequest:
            return bundles.Open(control.bundle, control.flags);
        case BundleStep::CloseRequest:
            return bundles.Close(control.bundle, control.flags);
        case BundleStep::DiscardRequest:
            return bundles.Discard(control.bundle);
        case BundleStep::CommitRequest: {
            const auto taken = bundles.Take(control.bundle, control.flags);
            if (const auto* bundle = std::get_if<Bundles::Bundle>(&taken)) {
                return ApplyAll(bundle->mods, bundle->origins) ? Refusal()
                                                               : ErrorCode::BundleFailed;
            }
            return std::get<ErrorCode>(taken);
        }
        default:
            return ErrorCode::BadBundleType;
        }
    }

    // Packets.

    Refusal Handle(const PacketOut& out) {
        const Refusal refusal = Check(out);
        if (out.buffer != NO_BUFFER) {
            return refusal ? refusal : Release(out.buffer, out.inPort, out.actions);
        }
        if (refusal) {
            m_effects.discarded.push_back({out.packet, DropReason::Refused});
        } else {
            Execute({out.packet, out.inPort}, out.actions);
        }
        return refusal;
    }

    Refusal Check(const PacketOut& out) const {
        if (IsSlave()) {
            return ErrorCode::IsSlave;
        }
        if (!IsSwitchPort(out.inPort) && out.inPort != PORT_CONTROLLER) {
            return ErrorCode::BadPort;
        }
        const Refusal refusal = ActionChecker::ForPacketOut().CheckAll(out.actions);
        return refusal ? refusal : CheckGroupsExist(m_pipeline.Groups(), out.actions);
    }

    /// Without an `inPort`, the packet keeps the one it came in by.
    Refusal Release(BufferId buffer, std::optional<PortNumber> inPort, const Actions& actions) {
        auto taken = m_agent.buffers.Take(buffer);
        auto* held = std::get_if<PacketBuffers::Held>(&taken);
        if (held == nullptr) {
            return std::get<ErrorCode>(taken);
        }
        Execute({std::move(held->packet), inPort.value_or(held->inPort)}, actions);
        return {};
    }

    void Execute(Effects::Released released, const Actions& actions) {
        m_pipeline.Execute(actions, released.packet.header, released.inPort,
                           released.packet.length + m_agent.config.linkOverhead, m_now,
                           released.forwarding);
        m_effects.released.push_back(std::move(released));
    }

    Pipeline& m_pipeline;
    Agent& m_agent;
    Connection& m_connection;
    const ToSwitch& m_message;
    Cause m_cause;
    Duration m_now;
    Effects m_effects;
};

Switch::Switch(const SwitchConfig& config)
    : m_pipeline(config.pipeline),
      m_agent(
          std::make_unique<Agent>(Agent{{config.bufferCapacity, config.bufferTimeout}, config})) {}

Switch::Switch(Switch&& other) noexcept = default;
Switch& Switch::operator=(Switch&& other) noexcept = default;
Switch::~Switch() = default;

const SwitchConfig& Switch::Config() const {
    return m_agent->config;
}

Effects Switch::AddPort(Port port) {
    Effects effects = m_agent->AnnouncePort(PortReason::Add, port);
    m_pipeline.Ports().Add(std::move(port));
    return effects;
}

Effects Switch::SetPortUp(PortNumber port, bool up) {
    PortTable& ports = m_pipeline.Ports();
    return ports.SetUp(port, up) ? m_agent->AnnouncePort(PortReason::Modify, ports.All().at(port))
                                 : Effects();
}

void Switch::Connect(ConnectionId connection) {
    m_agent->connections[connection] = {};
}

void Switch::Disconnect(ConnectionId connection) {
    m_agent->connections.erase(connection);
}

Effects Switch::Receive(ConnectionId connection, const ToSwitch& message, Duration now) {
    return Exchange(*this, connection, message, now).Run();
}

size_t Switch::CountTableChanges(ConnectionId connection, const ToSwitch& message) const {
    const Connection& sender = m_agent->connections.at(connection);
    if (sender.role == Role::Slave) {
        return 0;
    }
    if (const auto* control = std::get_if<BundleControl>(&message.body)) {
        return control->step == BundleStep::CommitRequest ? sender.bundles.Length(control->bundle)
                                                          : 0;
    }
    return std::visit([]<typename Body>(const Body&) -> size_t { return IsTableMod<Body> ? 1 : 0; },
                      message.body);
}

Effects Switch::SendToControllers(const Punt& punt, Bytes length,
                                  std::shared_ptr<const void> payload, Duration now,
                                  std::shared_ptr<const Octets> frame) {
    PacketIn packetIn{
        NO_BUFFER, punt, {punt.header, length, std::move(payload), std::move(frame)}, length};
    Effects effects;
    const auto listens = [](const auto& entry) { return entry.second.role != Role::Slave; };
    if (std::ranges::none_of(m_agent->connections, listens)) {
        effects.discarded.push_back({std::move(packetIn.packet), DropReason::NoController});
        return effects;
    }
    if (punt.maxLength != WHOLE_PACKET) {
        packetIn.buffer = m_agent->buffers.Store(packetIn.packet, punt.inPort, now);
    }
    if (packetIn.buffer != NO_BUFFER) {
        packetIn.dataLength = std::min(length, Bytes{punt.maxLength});
    }
    for (const auto& entry : m_agent->connections) {
        if (listens(entry)) {
            effects.messages.push_back({entry.first, {0, packetIn}});
        }
    }
    return effects;
}

Duration Switch::NextExpiry() const {
    return std::min(m_pipeline.NextExpiry(), m_agent->buffers.NextExpiry());
}

Effects Switch::Expire(Duration now) {
    Effects effects;
    for (Packet& packet : m_agent->buffers.TakeExpired(now)) {
        effects.discarded.push_back({std::move(packet), DropReason::Unclaimed});
    }
    m_agent->AnnounceChanges(m_pipeline.Expire(now), std::nullopt, now, effects);
    return effects;
}

} // namespace sdnsim::openflow
