// Piecewise-linear arrival and service curves, in seconds, bits and bit/s, and the min-plus
// operations on them. The theorems are those of Le Boudec and Thiran, "Network Calculus".
#pragma once

#include <limits>
#include <span>
#include <vector>

namespace sdnsim::calculus {

/// A delay, backlog or burst that has no bound.
constexpr double UNBOUNDED = std::numeric_limits<double>::infinity();

/// Whether a server keeps up with a rate. A load of exactly 100% must not fail because of how a
/// sum was rounded, so an excess of one part in a billion is not an overload.
constexpr bool Sustains(double serviceBps, double arrivalBps) {
    return arrivalBps <= serviceBps * (1 + 1e-9);
}

/// At most `burstBits + rateBps * t` in any interval of length t.
struct Bucket {
    double burstBits = 0;
    double rateBps = 0;

    friend bool operator==(const Bucket&, const Bucket&) = default;
};

/// At least `rateBps * (t - latencySeconds)` in an interval of length t.
struct RateLatency {
    double rateBps = 0;
    double latencySeconds = 0;

    friend bool operator==(const RateLatency&, const RateLatency&) = default;
};

/// The minimum of some buckets: a concave curve. With none it allows any traffic.
class ArrivalCurve {
  public:
    /// No arrival curve: an unshaped flow.
    ArrivalCurve() = default;
    /// In any order. Buckets that are never the least, or are infinite, are dropped.
    explicit ArrivalCurve(std::vector<Bucket> buckets);

    static ArrivalCurve Of(Bucket bucket) { return ArrivalCurve(std::vector{bucket}); }
    /// No traffic.
    static ArrivalCurve Zero() { return Of({}); }

    bool IsBounded() const { return !m_buckets.empty(); }
    /// By falling rate and rising burst.
    const std::vector<Bucket>& Buckets() const { return m_buckets; }
    /// The bucket with the least rate; both its members are UNBOUNDED if there is none.
    Bucket LongTerm() const {
        return IsBounded() ? m_buckets.back() : Bucket{UNBOUNDED, UNBOUNDED};
    }
    /// At 0 this is the burst, the limit from the right.
    double BitsAt(double seconds) const;

    friend bool operator==(const ArrivalCurve&, const ArrivalCurve&) = default;

  private:
    std::vector<Bucket> m_buckets;
};

/// The maximum of zero and some rate-latency pieces: a convex curve.
class ServiceCurve {
  public:
    /// No service at all.
    ServiceCurve() = default;
    /// In any order. Pieces that are never the greatest, or never serve, are dropped.
    explicit ServiceCurve(std::vector<RateLatency> pieces);

    static ServiceCurve Of(RateLatency piece) { return ServiceCurve(std::vector{piece}); }

    /// By rising rate and latency.
    const std::vector<RateLatency>& Pieces() const { return m_pieces; }
    /// The piece with the greatest rate; rate 0 if there is none.
    RateLatency LongTerm() const { return m_pieces.empty() ? RateLatency{} : m_pieces.back(); }
    double BitsAt(double seconds) const;

    friend bool operator==(const ServiceCurve&, const ServiceCurve&) = default;

  private:
    std::vector<RateLatency> m_pieces;
};

ArrivalCurve Sum(const ArrivalCurve& a, const ArrivalCurve& b);
ArrivalCurve Sum(std::span<const ArrivalCurve> curves);
/// For each curve, an upper bound on the sum of all the others, in linear time. It is the sum
/// itself unless that has more than 32 buckets.
std::vector<ArrivalCurve> SumsOfOthers(std::span<const ArrivalCurve> curves);
/// The curve itself, or if it has more than 256 buckets a slightly higher one that has not.
ArrivalCurve Coarsened(ArrivalCurve curve);

/// Also the convolution of two arrival curves.
ArrivalCurve Min(const ArrivalCurve& a, const ArrivalCurve& b);

/// What leaves a system that holds nothing longer than `seconds`: arrival(t + seconds).
ArrivalCurve AfterDelay(const ArrivalCurve& arrival, double seconds);

/// The service of two servers in a row. It is not strict, even if both are.
ServiceCurve Convolve(const ServiceCurve& a, const ServiceCurve& b);

/// What leaves a server. Unbounded if the server cannot keep up.
ArrivalCurve Deconvolve(const ArrivalCurve& arrival, const ServiceCurve& service);

/// [service - cross]+: what a server leaves to a flow, whatever its order of service. `service`
/// must be strict; the result is not.
ServiceCurve LeftoverBlind(const ServiceCurve& service, const ArrivalCurve& cross);

/// What a FIFO server leaves to a flow: a convex curve below [service(t) - cross(t - theta)]+
/// that is zero until theta. Every theta >= 0 gives a service curve; `service` need not be strict.
ServiceCurve LeftoverFifo(const ServiceCurve& service, const ArrivalCurve& cross,
                          double thetaSeconds);
/// With the theta that gives the least latency at the long-term rate: T + b / R for one bucket
/// and one piece.
ServiceCurve LeftoverFifo(const ServiceCurve& service, const ArrivalCurve& cross);

/// Bounds the delay, in seconds, of traffic that is served in its order of arrival. It is never
/// less than the latency, so it also holds for a flow of vanishing size.
double HorizontalDeviation(const ArrivalCurve& arrival, const ServiceCurve& service);
/// Bounds the backlog, in bits.
double VerticalDeviation(const ArrivalCurve& arrival, const ServiceCurve& service);
/// Bounds the length of a backlogged period, and so the delay in any order of service. `service`
/// must be strict.
double BusyPeriod(const ArrivalCurve& arrival, const ServiceCurve& service);

} // namespace sdnsim::calculus
