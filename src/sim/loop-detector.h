// Finds the frames that come round again, whether rules or packet-outs send them. It follows every
// frame, since a storm of ARP belongs to no flow.
#pragma once

#include "sdnsim/check/record.h"
#include "sdnsim/sim/network.h"

#include <map>

namespace sdnsim::sim {

class LoopDetector {
  public:
    /// What a frame must enter twice. Rules may send a frame back through a switch on purpose, as
    /// round a failure, but not over the same link.
    enum class Repeat : uint8_t { Switch, Port };

    /// Both must outlive it, and it must outlive the run.
    LoopDetector(const scenario::Scenario& scenario, const Network& network, Repeat repeat);
    LoopDetector(const LoopDetector&) = delete;
    LoopDetector& operator=(const LoopDetector&) = delete;

    /// The first of each flow, and of the frames of no flow.
    std::vector<check::LoopRecord> Loops() const;
    /// Those that entered a switch from a host.
    int64_t FramesFollowed() const { return m_framesFollowed; }

  private:
    void Entered(const Frame& frame, const scenario::Port& port);

    const scenario::Scenario& m_scenario;
    Repeat m_repeat;
    std::map<uint32_t, check::LoopRecord> m_loops;
    int64_t m_framesFollowed = 0;
};

} // namespace sdnsim::sim
