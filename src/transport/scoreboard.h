// What a sender knows of the bytes that it has sent (RFC 6675). No step scans the window.
#pragma once

#include "sdnsim/transport/range-set.h"

namespace sdnsim::transport {

/// A segment counts as lost once so many later ones have arrived.
constexpr int64_t DUPLICATE_THRESHOLD = 3;

class Scoreboard {
  public:
    /// All segments but the last have `segment` bytes.
    explicit Scoreboard(int64_t segment) : m_segment(segment) {}

    /// HighACK: all below is acknowledged.
    int64_t HighAck() const { return m_highAck; }
    /// HighRxt: all below that is not known to have arrived was sent again.
    int64_t HighRetransmitted() const { return m_highRetransmitted; }
    int64_t FlightSize() const { return m_highData - m_highAck; }
    /// The bytes that are taken to be in the network.
    int64_t Pipe() const {
        return std::max<int64_t>(FlightSize() - m_sacked.Size() - m_presumed - m_lost, 0) +
               m_retransmitted;
    }

    bool IsLost(int64_t byte) const { return byte < m_highLost; }
    /// The first segment that is neither known to have arrived nor was sent again; it may be empty.
    Range NextHole() const;

    /// Either NextHole(), or new data.
    void Sent(Range range);
    /// These three return the number of bytes that were not known to have arrived.
    int64_t Acknowledge(int64_t upTo);
    int64_t Sack(Range block);
    /// Without SACK, a duplicate ACK tells that some segment has left the network.
    int64_t PresumeOneArrived();
    void ForgetPresumed() { m_presumed = 0; }

    void MarkFirstLost() { MarkLostBelow(std::min(m_highAck + m_segment, m_highData)); }
    /// After a timeout. What was sent again is lost too.
    void MarkAllLost();

  private:
    /// Takes the bytes of `range` that are not SACKed out of the counts, and returns their number.
    int64_t Settle(Range range);
    void MarkLostBelow(int64_t byte);

    int64_t m_segment;
    int64_t m_highAck = 0;
    /// HighData: all below was sent.
    int64_t m_highData = 0;
    /// Both lie from m_highAck to m_highData.
    int64_t m_highLost = 0;
    int64_t m_highRetransmitted = 0;
    /// Above m_highAck.
    RangeSet m_sacked;
    /// The bytes from m_highAck to m_highLost, and to m_highRetransmitted, that are not SACKed.
    int64_t m_lost = 0;
    int64_t m_retransmitted = 0;
    int64_t m_presumed = 0;
};

} // namespace sdnsim::transport
