// Traces of video frames.
#include "sdnsim/traffic/frame-trace.h"

#include "text-fuzz.h"

#include <algorithm>

namespace sdnsim::fuzz {

std::vector<std::string_view> Samples() {
    return {"0 I 0 1000\n1 P 120 500\n2 B 40 100\n",
            "# Size [Byte]\n0 0.0 I 8000 31.5\n1 33.3 P 400 30\n",
            "1 H 2000 2 0.01\n2 P 300 1 0.05\n",
            "No,Type,Time [ms],Size (bytes)\n---\n1,I,0,900\n,,,\n2,P,40,0\n",
            "Time (s);Size [Bit]\n0;0;I;8\n"};
}

void Read(const SourceText& source) {
    using traffic::Frame;
    const traffic::FrameTrace trace = traffic::ParseFrameTrace(source, nullptr);
    Require(!trace.frames.empty(), "a trace has a frame");
    Require(std::ranges::is_sorted(trace.frames, {}, &Frame::time) &&
                trace.frames.back().time <= trace.period,
            "frames are in order of time, also when the trace repeats");

    const Value layout(trace.layout);
    const traffic::FrameTrace kept =
        traffic::ParseFrameTrace(SourceText("kept", trace.text), &layout);
    const auto parts = [](const Frame& frame) { return std::pair(frame.time, frame.payload); };
    Require(std::ranges::equal(trace.frames, kept.frames, {}, parts, parts),
            "the copy kept with the results gives the same frames");
}

} // namespace sdnsim::fuzz
