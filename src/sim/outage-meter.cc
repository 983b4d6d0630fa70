#include "sdnsim/sim/outage-meter.h"

#include <algorithm>

namespace sdnsim::sim {

void OutageMeter::Delivered(int64_t sequence, Duration now) {
    if (m_deliveries++ == 0) {
        m_firstDelivery = now;
    } else {
        m_longestGap = std::max(m_longestGap, now - m_lastDelivery);
    }
    m_lastDelivery = now;
    m_highestDelivered = std::max(m_highestDelivered, sequence);
    m_isFirstDelivered = m_isFirstDelivered || sequence == 0;
}

void OutageMeter::Dropped(const Frame& frame, std::string_view reason, std::string_view place) {
    if (frame.sequence == 0) {
        m_firstLost = frame.offered;
    }
    if (frame.sequence > m_highestDropped) {
        m_highestDropped = frame.sequence;
        m_lastLost = frame.offered;
        m_lastDrop.reason = reason;
        m_lastDrop.place = place;
    }
}

void OutageMeter::Finish(check::FlowRecord& record) const {
    const auto consider = [&](Duration outage) {
        record.longestOutage = std::max(record.longestOutage.value_or(Duration()), outage);
    };
    if (record.delay) {
        record.delay->lastDelivery = m_lastDelivery;
        record.delay->longestGap = m_longestGap;
    }
    if (m_deliveries > 1) {
        consider(m_longestGap);
    }
    if (m_firstLost && !m_isFirstDelivered) {
        consider((m_deliveries > 0 ? m_firstDelivery : m_lastLost) - *m_firstLost);
    }
    if (m_highestDropped > m_highestDelivered && record.Lost() > 0) {
        record.finalLoss = m_lastDrop;
        record.finalLoss->packets = std::min(m_highestDropped - m_highestDelivered, record.Lost());
        if (m_deliveries > 0) {
            consider(m_lastLost - m_lastDelivery);
        }
    }
    // A lone packet that is lost spans no time, and an outage of 0 s would read as none.
    if (record.longestOutage == Duration::zero() && m_deliveries < 2) {
        record.longestOutage.reset();
    }
}

} // namespace sdnsim::sim
