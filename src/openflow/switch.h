// An OpenFlow switch as a state machine: a pipeline, and the agent that speaks for it to the
// controllers. A message, a port event or the time goes in; messages and packets come out.
#pragma once

#include "sdnsim/openflow/messages.h"

#include <functional>

namespace sdnsim::openflow {

/// The caller's name for a connection to a controller.
using ConnectionId = uint32_t;

// What one connection may hold.
constexpr size_t MAX_OPEN_BUNDLES = 1024;
constexpr size_t MAX_BUNDLE_MODS = 1'000'000;
constexpr size_t MAX_MONITORS = 1024;

struct SwitchConfig {
    PipelineConfig pipeline;
    /// Packets kept for controllers. While all are in use, packet-ins carry whole packets.
    size_t bufferCapacity = 256;
    Duration bufferTimeout = std::chrono::seconds(5);
    /// What a link adds to a frame. Counters and meters add it to the packets of packet-outs and
    /// buffers, for a data path that gives the pipeline lengths on the link.
    Bytes linkOverhead;
    /// Answers port and queue statistics, since only the device knows what left its queues.
    /// Without it they are zero.
    std::function<PortCounters(PortNumber)> portCounters;
};

/// What the caller has to carry out.
struct Effects {
    struct Message {
        ConnectionId connection = 0;
        ToController message;
    };
    /// A packet from a packet-out or a buffer. Treat `forwarding` like the result of Process.
    struct Released {
        Packet packet;
        PortNumber inPort = 0;
        Forwarding forwarding;
    };
    struct Discarded {
        Packet packet;
        DropReason reason = DropReason::Unclaimed;
    };

    /// In the order of sending.
    std::vector<Message> messages;
    /// Each buffered packet comes back exactly once, in one of these two.
    std::vector<Released> released;
    std::vector<Discarded> discarded;
};

class Switch {
  public:
    explicit Switch(const SwitchConfig& config = {});
    Switch(Switch&& other) noexcept;
    Switch& operator=(Switch&& other) noexcept;
    ~Switch();

    const SwitchConfig& Config() const;

    /// For the data path (Process, Follow) and for rules that are there from the start. No
    /// controller hears of a change that is made through it.
    Pipeline& GetPipeline() { return m_pipeline; }
    const Pipeline& GetPipeline() const { return m_pipeline; }

    /// As in PortTable, and the controllers get a port status.
    Effects AddPort(Port port);
    Effects SetPortUp(PortNumber port, bool up);

    /// Starts a connection afresh, in the role Equal.
    void Connect(ConnectionId connection);
    /// Forgets its role, bundles and monitors. The rules stay.
    void Disconnect(ConnectionId connection);

    /// Carries out a message in full, so a barrier has nothing to wait for. Throws
    /// std::out_of_range if the connection is not open.
    Effects Receive(ConnectionId connection, const ToSwitch& message, Duration now);
    /// How many mods the message would have the tables attempt if it were received now: 1 for a
    /// mod, a bundle's length for its commit, and 0 for anything else or from a slave.
    size_t CountTableChanges(ConnectionId connection, const ToSwitch& message) const;

    /// Turns a punt into packet-ins, and buffers the packet if the punt allows it. With none but
    /// slaves to tell, the packet is discarded. `length` is that of the frame as punted.
    Effects SendToControllers(const Punt& punt, Bytes length, std::shared_ptr<const void> payload,
                              Duration now, std::shared_ptr<const Octets> frame = {});

    /// When to call Expire, or NEVER. Ask again after Receive, SendToControllers, Expire and any
    /// change to the pipeline's rules; Process never brings it forward.
    Duration NextExpiry() const;
    /// Removes the rules and buffered packets whose time is up.
    Effects Expire(Duration now);

  private:
    struct Agent;
    class Exchange;

    Pipeline m_pipeline;
    std::unique_ptr<Agent> m_agent;
};

} // namespace sdnsim::openflow
