#include "sdnsim/sim/simulator-scope.h"

#include "sdnsim/sim/alarm.h"

#include <ns3/event-impl.h>
#include <ns3/object-factory.h>
#include <ns3/priority-queue-scheduler.h>

namespace sdnsim::sim {
namespace {

/// ns-3 releases an event only when it returns, so one that throws is left to us.
ns3::EventImpl* runningEvent = nullptr;

/// A binary heap, where ns-3's default is a tree that allocates for each event.
class EventHeap final : public ns3::PriorityQueueScheduler {
  public:
    static ns3::TypeId GetTypeId() {
        static const ns3::TypeId type = ns3::TypeId("sdnsim::EventHeap")
                                            .SetParent<ns3::PriorityQueueScheduler>()
                                            .SetGroupName("Sdnsim")
                                            .AddConstructor<EventHeap>();
        return type;
    }

    Event RemoveNext() override {
        const Event next = PriorityQueueScheduler::RemoveNext();
        runningEvent = next.impl;
        return next;
    }
};

} // namespace

SimulatorScope::SimulatorScope() {
    UsePicoseconds();
    ns3::ObjectFactory scheduler;
    scheduler.SetTypeId(EventHeap::GetTypeId());
    ns3::Simulator::SetScheduler(scheduler);
}

SimulatorScope::~SimulatorScope() {
    ns3::Simulator::Destroy();
}

void SimulatorScope::RunFor(Duration longest) const {
    ns3::Simulator::Stop(ToTime(longest));
    try {
        ns3::Simulator::Run();
    } catch (...) {
        runningEvent->Unref();
        throw;
    }
}

} // namespace sdnsim::sim
