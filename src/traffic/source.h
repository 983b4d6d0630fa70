// What a flow's sender does, without any simulator: when it offers which packets, and what can be
// promised about them. Each kind of source is one file, with a Registration<SourceKind>.
#pragma once

#include "sdnsim/base/random-stream.h"
#include "sdnsim/base/registry.h"
#include "sdnsim/base/token-bucket.h"
#include "sdnsim/base/units.h"
#include "sdnsim/base/value.h"

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace sdnsim::traffic {

/// One IP packet that a source offers to its host's link.
struct Emission {
    /// Counted from the flow's start.
    Duration time;
    Bytes ipSize;

    friend constexpr bool operator==(const Emission&, const Emission&) = default;
};

/// Yields a source's packets in order of time, and nothing once it has ended.
using Generator = std::function<std::optional<Emission>()>;

/// The sizes of IP packets that a source may send, both ends included.
struct PacketSizes {
    Bytes min;
    Bytes max;

    friend constexpr bool operator==(const PacketSizes&, const PacketSizes&) = default;
};

/// Whose TCP runs a transfer: ns-3's own, or the state machines of sdnsim::transport.
enum class TcpStack : uint8_t { Ns3, Light };

/// What TCP needs to run a bulk transfer.
struct TcpTransfer {
    /// The congestion control: an ns-3 class such as "ns3::TcpNewReno". Only the engine knows
    /// ns-3's classes, so it checks the name, and reports a wrong one at `variantPosition`.
    std::string variant;
    Position variantPosition;
    /// The IP size of a full segment.
    Bytes packet;
    /// How much to send; without it the transfer lasts as long as the flow.
    std::optional<Bytes> total;
    /// The send and receive buffers, which cap the window.
    Bytes window;

    // The defaults of the rest are ns-3's.
    /// In segments.
    int64_t initialWindow = 10;
    /// The least retransmission timeout.
    Duration minRto = std::chrono::seconds(1);
    /// The least by which that timeout exceeds the smoothed round trip: G of RFC 6298.
    Duration clockGranularity = std::chrono::milliseconds(1);
    /// Until the first SYN is repeated.
    Duration synTimeout = std::chrono::seconds(3);
    /// The receiver acknowledges after so many segments, or else after that time.
    int64_t delayedAckCount = 2;
    Duration delayedAckTimeout = std::chrono::milliseconds(200);
    bool usesSack = true;
    /// DCTCP uses ECN without this too.
    bool asksForEcn = false;
    /// DCTCP's g. Other variants ignore it.
    double dctcpGain = 1.0 / 16;
    /// Whether the segments of a window are spread over the round trip.
    bool paces = false;
    TcpStack stack = TcpStack::Ns3;

    bool IsDctcp() const;
};

/// Stores a file beside a written scenario and returns the name to refer to it by.
using FileKeeper = std::function<std::string(const std::string& content)>;

class Source {
  public:
    virtual ~Source() = default;

    /// The source as a scenario would give it, with `kind` and every default spelled out.
    virtual Value Describe(const FileKeeper& keep) const = 0;

    virtual PacketSizes Sizes() const = 0;

    /// Buckets, in wire bytes, that the packets obey by construction even without a shaper, and
    /// still obey after a link that they have to themselves. Empty if there are none.
    virtual std::vector<BucketSpec> Envelope() const { return {}; }

    /// The long-run rate in wire bytes, if the source sets its own.
    virtual std::optional<Rate> MeanRate() const { return std::nullopt; }

    /// The mean rate until it ends. A replay has this, but no long-run rate.
    virtual std::optional<Rate> MeanRateWhileSending() const { return MeanRate(); }

    /// Starts a source that sends UDP, whatever the network does. It must outlive the generator.
    virtual Generator Start(RandomStream random) const = 0;

    /// Not null for a source that TCP paces instead. Its Start() yields nothing.
    virtual const TcpTransfer* Tcp() const { return nullptr; }

    /// Whether a C++ program sends instead, from ns-3's IP stack. Then too Start() yields nothing.
    virtual bool IsExternal() const { return false; }

    /// Whether its packets are ICMP echo requests, which the receiver answers.
    virtual bool IsEcho() const { return false; }

    /// When the last packet is sent, of a source that plays a file once.
    virtual std::optional<Duration> TraceLength() const { return std::nullopt; }
};

struct FrameTrace;
/// Video traces already read, so that many flows hold one copy of a file.
using TraceCache = std::map<std::string, std::shared_ptr<const FrameTrace>>;

/// What a source's reader may need to know about its surroundings.
struct SourceContext {
    /// Files are looked for here.
    std::filesystem::path folder;
    /// The buckets of the flow's shaper; empty without one.
    std::vector<BucketSpec> shaper;
    /// Optional, and needed only while reading.
    TraceCache* traces = nullptr;
    /// Of a bulk source that names none.
    TcpStack stack = TcpStack::Ns3;
};

struct SourceKind {
    std::string_view name;
    std::string_view summary;
    std::shared_ptr<const Source> (*read)(const Value& settings, const SourceContext& context);
};

std::span<const SourceKind> SourceKinds();

/// Reads a flow's `source`: `{kind: voip, ...}`, or just the name of a kind.
std::shared_ptr<const Source> ReadSource(const Value& settings, const SourceContext& context);

/// The `replay` source, which sends exactly these packets. They must be in order of time.
std::shared_ptr<const Source> MakeReplaySource(std::vector<Emission> packets);

} // namespace sdnsim::traffic
