#include "sdnsim/sim/hosts/light-stack.h"

#include "sdnsim/model/addresses.h"
#include "sdnsim/sim/hosts/tcp-variants.h"
#include "sdnsim/transport/receiver.h"
#include "sdnsim/transport/sender.h"

namespace sdnsim::sim {
namespace {

using openflow::Field;

/// A transport::Sender or a transport::Receiver at its host.
class LightEnd {
  public:
    /// `poll` is called at the times that Flush() learns of.
    LightEnd(LightDirection outgoing, const openflow::Header& incoming,
             LightStack::Listener receive, std::function<void()> poll)
        : m_outgoing(std::move(outgoing)), m_incoming(incoming),
          m_stack(LightStack::Of(m_outgoing.from)), m_alarm(std::move(poll)) {
        m_alarm.SetContext(m_outgoing.from->GetNode()->GetId());
        m_stack->Listen(m_incoming, std::move(receive));
    }
    LightEnd(const LightEnd&) = delete;
    LightEnd& operator=(const LightEnd&) = delete;
    ~LightEnd() { m_stack->StopListening(m_incoming); }

    /// Sends all that the machine has. A timer that has moved later costs one idle poll, not an
    /// event for each move.
    template <typename Machine>
    void Flush(Machine& machine) {
        while (const std::optional<transport::Segment> segment = machine.Poll(Now())) {
            auto frame = std::make_unique<Frame>();
            frame->header = m_outgoing.header;
            frame->header.Set(Field::IpEcn, segment->isEcnCapable ? ECN_CAPABLE : 0);
            frame->payload = segment->IpSize();
            frame->flow = static_cast<uint32_t>(m_outgoing.flow);
            frame->segment = segment;
            m_outgoing.from->Offer(std::move(frame));
        }
        PollAt(machine.NextPoll());
    }

    void PollAt(Duration time) { m_alarm.RingBy(time); }

  private:
    LightDirection m_outgoing;
    openflow::Header m_incoming;
    ns3::Ptr<LightStack> m_stack;
    Alarm m_alarm;
};

class LightConnection {
  public:
    LightConnection(const traffic::TcpTransfer& settings, std::optional<Bytes> total,
                    const LightDirection& data, const LightDirection& acks, Duration start,
                    Duration stop, std::function<void()> onEnd)
        : m_total(total), m_stop(stop), m_onEnd(std::move(onEnd)),
          m_sender(settings, total, MakeCongestionControl(settings), start), m_receiver(settings),
          m_sending(
              data, acks.header, [this](const Frame& frame) { ReceiveAck(frame); },
              [this] { PollSender(); }),
          m_receiving(
              acks, data.header, [this](const Frame& frame) { ReceiveData(frame); },
              [this] { PollReceiver(); }) {
        m_sending.PollAt(start);
    }

    const check::TransferRecord& Record() const { return m_record; }

  private:
    void ReceiveAck(const Frame& frame) {
        m_sender.Receive(*frame.segment, Now());
        PollSender();
    }

    void PollSender() {
        if (Now() >= m_stop) {
            return;
        }
        m_sending.Flush(m_sender);
        if (!m_record.completed) {
            m_record.timeouts = m_sender.Timeouts();
            if (m_sender.HasGivenUp() && !m_record.gaveUp) {
                m_record.gaveUp = Now();
            }
        }
        if (m_sender.HasEnded() && m_onEnd) {
            std::exchange(m_onEnd, nullptr)();
        }
    }

    void ReceiveData(const Frame& frame) {
        const bool isMarked = frame.header.Get(Field::IpEcn) == CONGESTION_EXPERIENCED;
        m_record.received.count += m_receiver.Receive(*frame.segment, isMarked, Now()).Length();
        if (m_record.received == m_total && !m_record.completed) {
            m_record.completed = Now();
        }
        PollReceiver();
    }

    void PollReceiver() {
        if (Now() < m_stop) {
            m_receiving.Flush(m_receiver);
        }
    }

    std::optional<Bytes> m_total;
    Duration m_stop;
    std::function<void()> m_onEnd;
    check::TransferRecord m_record;
    transport::Sender m_sender;
    transport::Receiver m_receiver;
    LightEnd m_sending;
    LightEnd m_receiving;
};

} // namespace

bool UsesNs3Stack(const model::Network& network, const model::Flow& flow) {
    if (!IsTcp(flow)) {
        return UsesIpStack(flow);
    }
    return (flow.source ? flow : network.flows[*flow.reverse]).source->Tcp()->stack ==
           traffic::TcpStack::Ns3;
}

ns3::TypeId LightStack::GetTypeId() {
    static const ns3::TypeId type =
        ns3::TypeId("sdnsim::LightStack").SetParent<ns3::Object>().SetGroupName("Sdnsim");
    return type;
}

ns3::Ptr<LightStack> LightStack::Of(const ns3::Ptr<EthernetNetDevice>& device) {
    auto stack = device->GetObject<LightStack>();
    if (!stack) {
        stack = ns3::CreateObject<LightStack>();
        stack->m_ethernetAddress = ToMacNumber(device->GetAddress());
        device->AggregateObject(stack);
    }
    return stack;
}

LightStack::Ends LightStack::EndsOf(const openflow::Header& header) {
    return {header.Get(Field::IpSrc) << 32U | header.Get(Field::IpDst),
            header.Get(Field::TcpSrc) << 16U | header.Get(Field::TcpDst)};
}

void LightStack::Listen(const openflow::Header& header, Listener listener) {
    const bool isNew = m_listeners.emplace(EndsOf(header), std::move(listener)).second;
    Invariant(isNew, "no two transfers have the same addresses and ports");
}

void LightStack::StopListening(const openflow::Header& header) {
    m_listeners.erase(EndsOf(header));
}

void LightStack::Receive(const Frame& frame) const {
    const uint64_t destination = frame.header.Get(Field::EthDst);
    if (frame.header.TagCount() > 0 ||
        (destination != m_ethernetAddress && !model::IsGroupAddress(destination))) {
        return;
    }
    if (const auto listener = m_listeners.find(EndsOf(frame.header));
        listener != m_listeners.end()) {
        listener->second(frame);
    }
}

std::shared_ptr<const check::TransferRecord>
ConnectLight(const traffic::TcpTransfer& settings, std::optional<Bytes> total,
             const LightDirection& data, const LightDirection& acks, Duration start, Duration stop,
             std::function<void()> onEnd) {
    const auto connection = std::make_shared<LightConnection>(settings, total, data, acks, start,
                                                              stop, std::move(onEnd));
    return {connection, &connection->Record()};
}

} // namespace sdnsim::sim
