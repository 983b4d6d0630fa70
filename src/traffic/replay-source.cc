// Exactly the packets of a list, a capture or a table.
#include "sdnsim/base/json.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/traffic/frame-trace.h"
#include "sdnsim/traffic/packet-sizes.h"
#include "sdnsim/traffic/packet-trace.h"
#include "sdnsim/traffic/trace-envelope.h"

#include <algorithm>
#include <utility>

namespace sdnsim::traffic {
namespace {

/// Each frame's payload is one IP packet. The text is empty for packets that the scenario lists.
std::shared_ptr<const FrameTrace> TraceOfPackets(std::span<const Emission> packets,
                                                 std::string text = {}) {
    FrameTrace trace{.text = std::move(text)};
    trace.frames.reserve(packets.size());
    for (const Emission& packet : packets) {
        trace.frames.push_back({packet.time, packet.ipSize});
    }
    return std::make_shared<FrameTrace>(std::move(trace));
}

class ReplaySource final : public Source {
  public:
    ReplaySource(std::shared_ptr<const FrameTrace> trace, bool statesEnvelope)
        : m_trace(std::move(trace)), m_statesEnvelope(statesEnvelope) {
        if (!m_trace->frames.empty()) {
            const auto [least, most] = std::ranges::minmax(m_trace->frames, {}, &Frame::payload);
            m_sizes = {least.payload, most.payload};
        }
    }

    Value Describe(const FileKeeper& keep) const override {
        if (!m_trace->text.empty()) {
            return Value::Map({{"kind", "replay"}, {"trace", keep(m_trace->text)}});
        }
        const auto describe = [](Frame packet) {
            return Value::List({packet.time, packet.payload});
        };
        return Value::Map(
            {{"kind", "replay"}, {"packets", Value::ListOf(m_trace->frames, describe)}});
    }

    PacketSizes Sizes() const override { return m_sizes; }

    std::vector<BucketSpec> Envelope() const override {
        if (!m_statesEnvelope) {
            return {};
        }
        return m_envelope.Get([this] {
            std::vector<PacketBatch> batches;
            batches.reserve(m_trace->frames.size());
            for (const auto& [time, ipSize] : m_trace->frames) {
                batches.push_back({time, WireSize(ipSize), WireSize(ipSize)});
            }
            return EnvelopeOfTrace(batches, WireSize(m_sizes.max), std::nullopt);
        });
    }

    std::optional<Rate> MeanRateWhileSending() const override {
        const std::vector<Frame>& frames = m_trace->frames;
        if (frames.empty() || frames.back().time == frames.front().time) {
            return std::nullopt;
        }
        Bytes total;
        for (const Frame& frame : std::span(frames).first(frames.size() - 1)) {
            total += WireSize(frame.payload);
        }
        return Rate{total.Bits() / ToSeconds(frames.back().time - frames.front().time)};
    }

    std::optional<Duration> TraceLength() const override {
        return m_trace->text.empty() || m_trace->frames.empty()
                   ? std::nullopt
                   : std::optional(m_trace->frames.back().time);
    }

    Generator Start(RandomStream /*random*/) const override {
        return [this, next = size_t{0}]() mutable -> std::optional<Emission> {
            if (next == m_trace->frames.size()) {
                return std::nullopt;
            }
            const Frame& packet = m_trace->frames[next++];
            return Emission{packet.time, packet.payload};
        };
    }

  private:
    std::shared_ptr<const FrameTrace> m_trace;
    bool m_statesEnvelope;
    PacketSizes m_sizes{MIN_IP_PACKET, MIN_IP_PACKET};
    LazyEnvelope m_envelope;
};

std::vector<Emission> ReadListedPackets(const Value& list) {
    std::vector<Emission> packets;
    for (const Value& row : list.AsList()) {
        if (!row.IsList() || row.AsList().size() != 2) {
            row.Fail("expected a time and a size, like [1ms, 1500B]");
        }
        const Emission packet{row.AsList()[0].AsDuration(), ReadIpSize(row.AsList()[1])};
        if (!packets.empty() && packet.time < packets.back().time) {
            row.Fail("this packet is earlier than the one before it; list them in order of time");
        }
        packets.push_back(packet);
    }
    return packets;
}

std::vector<Emission> ReadPacketFile(const std::filesystem::path& path, const Value& settings) {
    if (auto packets = ReadCapture(path, settings)) {
        RefuseKeys(settings, {"time_unit", "size_unit"}, "applies to a table, not to a capture");
        return std::move(*packets);
    }
    const SourceText table = SourceText::Read(path, settings.At("trace").Where());
    RefuseKeys(settings, {"filter", "mtu"}, "applies to a capture, but this trace is none");
    return ParsePacketTable(table, settings);
}

std::shared_ptr<const FrameTrace> LoadPackets(const Value& settings, const SourceContext& context) {
    const std::filesystem::path path = context.folder / settings.At("trace").AsText();
    TraceCache unshared;
    TraceCache& cache = context.traces != nullptr ? *context.traces : unshared;
    std::shared_ptr<const FrameTrace>& trace = cache[path.string() + '\n' + ToJson(settings)];
    if (!trace) {
        const std::vector<Emission> packets = ReadPacketFile(path, settings);
        trace = TraceOfPackets(packets, FormatPacketTable(packets));
    }
    return trace;
}

} // namespace

std::shared_ptr<const Source> MakeReplaySource(std::vector<Emission> packets) {
    if (!std::ranges::is_sorted(packets, {}, &Emission::time)) {
        throw std::invalid_argument("the packets to replay are not in order of time");
    }
    return std::make_shared<ReplaySource>(TraceOfPackets(std::exchange(packets, {})), false);
}

std::shared_ptr<const Source> ReadReplaySource(const Value& settings,
                                               const SourceContext& context) {
    settings.AllowKeys({"kind", "packets", "trace", "filter", "mtu", "time_unit", "size_unit"});
    std::shared_ptr<const FrameTrace> trace;
    if (const Value* list = settings.Find("packets")) {
        RefuseKeys(settings, {"trace", "filter", "mtu", "time_unit", "size_unit"},
                   "is for packets from a file; leave out either it or 'packets'");
        trace = TraceOfPackets(ReadListedPackets(*list));
    } else if (settings.Find("trace") != nullptr) {
        trace = LoadPackets(settings, context);
    } else {
        settings.Fail("a replay needs 'trace', a pcap or CSV file, or a list of 'packets'");
    }
    // Some analyses take only a flow's slowest buckets, and those of a shaper serve them better.
    const bool statesEnvelope = context.shaper.empty() || trace->frames.empty();
    return std::make_shared<ReplaySource>(std::move(trace), statesEnvelope);
}

SDNSIM_BUILT_IN const Registration<SourceKind> REPLAY_SOURCE(
    {"replay", "exactly the packets of a list, a pcap or a CSV file", ReadReplaySource}, 70);

} // namespace sdnsim::traffic
