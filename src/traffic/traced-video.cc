// Video from a trace of frame sizes.
#include "sdnsim/base/strings.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/traffic/frame-trace.h"

#include <fmt/core.h>

namespace sdnsim::traffic {
namespace {

std::shared_ptr<const FrameTrace> LoadTrace(const Value& settings, const SourceContext& context) {
    const Value& file = settings.At("trace");
    const Value* layout = settings.Find("layout");
    const std::filesystem::path path = context.folder / file.AsText();
    TraceCache unshared;
    TraceCache& cache = context.traces != nullptr ? *context.traces : unshared;
    const std::string key =
        fmt::format("{}\n{}", path.string(), layout != nullptr ? Quote(layout->AsText()) : "");
    std::shared_ptr<const FrameTrace>& trace = cache[key];
    if (!trace) {
        trace = std::make_shared<FrameTrace>(
            ParseFrameTrace(SourceText::Read(path, file.Where()), layout));
    }
    return trace;
}

class TracedVideo final : public Source {
  public:
    TracedVideo(std::shared_ptr<const FrameTrace> trace, Bytes packet, bool loops)
        : m_trace(std::move(trace)), m_packet(packet), m_loops(loops), m_sizes{packet, Bytes{0}} {
        const Bytes fullPayload = packet - RTP_HEADERS;
        for (const Frame& frame : m_trace->frames) {
            const int64_t leading = (frame.payload.count - 1) / fullPayload.count;
            const Bytes last = frame.payload - leading * fullPayload + RTP_HEADERS;
            m_sizes.min = std::min(m_sizes.min, last);
            m_sizes.max = std::max(m_sizes.max, leading > 0 ? packet : last);
            m_wireTotal += leading * WireSize(packet) + WireSize(last);
        }
    }

    Value Describe(const FileKeeper& keep) const override {
        return Value::Map({{"kind", "video"},
                           {"trace", keep(m_trace->text)},
                           {"layout", m_trace->layout},
                           {"loop", m_loops},
                           {"packet", m_packet}});
    }

    PacketSizes Sizes() const override { return m_sizes; }

    std::optional<Rate> MeanRate() const override {
        if (m_trace->period == Duration::zero()) {
            return std::nullopt;
        }
        return Rate{m_wireTotal.Bits() / ToSeconds(m_trace->period)};
    }

    Generator Start(RandomStream /*random*/) const override {
        const auto frames = [this, next = size_t{0}, passStart = Duration::zero()]() mutable {
            if (next == m_trace->frames.size()) {
                if (!m_loops) {
                    return std::optional<Frame>();
                }
                next = 0;
                passStart += std::min(m_trace->period, NEVER - passStart);
            }
            const Frame& frame = m_trace->frames[next++];
            return std::optional(Frame{std::min(passStart + frame.time, NEVER), frame.payload});
        };
        return Packetise(frames, m_packet);
    }

  private:
    std::shared_ptr<const FrameTrace> m_trace;
    Bytes m_packet;
    bool m_loops;
    PacketSizes m_sizes;
    Bytes m_wireTotal;
};

} // namespace

std::shared_ptr<const Source> ReadTracedVideo(const Value& settings, Bytes packet,
                                              const SourceContext& context) {
    std::shared_ptr<const FrameTrace> trace = LoadTrace(settings, context);
    const bool loops = IsOn(settings, "loop", true);
    if (loops && trace->period == Duration::zero()) {
        settings.At("trace").Fail("all frames of this trace have the same time, so it cannot "
                                  "repeat; add loop: false");
    }
    return std::make_shared<TracedVideo>(std::move(trace), packet, loops);
}

} // namespace sdnsim::traffic
