// A maximal matching that is built one request at a time.
#pragma once

#include "sdnsim/queueing/matcher.h"

#include <algorithm>

namespace sdnsim::queueing {

class GreedyMatching {
  public:
    /// Frees every port.
    void Start(size_t ports, std::vector<size_t>& chosen) {
        if (m_inputRounds.size() < ports) {
            m_inputRounds.resize(ports);
            m_outputRounds.resize(ports);
        }
        ++m_round;
        chosen.clear();
    }

    /// The request's input and output must be free.
    void Take(std::span<const Request> requests, size_t index, std::vector<size_t>& chosen) {
        m_inputRounds[requests[index].input] = m_outputRounds[requests[index].output] = m_round;
        chosen.push_back(index);
    }

    /// Takes each request that still fits, by priority and then in order of arrival.
    void Complete(std::span<const Request> requests, std::vector<size_t>& chosen) {
        m_open.clear();
        for (size_t index = 0; index < requests.size(); ++index) {
            if (Fits(requests[index])) {
                m_open.push_back(index);
            }
        }
        const auto precedes = [&](size_t a, size_t b) {
            return requests[a].priority != requests[b].priority
                       ? requests[a].priority > requests[b].priority
                       : requests[a].arrival < requests[b].arrival;
        };
        // Each request taken rules out many others, so this is faster than sorting.
        while (!m_open.empty()) {
            Take(requests, std::ranges::min(m_open, precedes), chosen);
            std::erase_if(m_open, [&](size_t index) { return !Fits(requests[index]); });
        }
    }

  private:
    bool Fits(const Request& request) const {
        return m_inputRounds[request.input] != m_round && m_outputRounds[request.output] != m_round;
    }

    /// Counts matchings, so that no port ever needs clearing.
    uint64_t m_round = 0;
    /// By port: the last round in which it was matched.
    std::vector<uint64_t> m_inputRounds;
    std::vector<uint64_t> m_outputRounds;
    std::vector<size_t> m_open;
};

} // namespace sdnsim::queueing
