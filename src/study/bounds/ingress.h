// What can happen to a packet before its network delay begins: in its host, and in its shaper.
#pragma once

#include "sdnsim/study/bounds.h"

namespace sdnsim::study {

/// From the source's envelope, of which a shaper's buckets say nothing.
IngressBound BoundIngress(const scenario::Scenario& scenario, const scenario::Flow& flow);

} // namespace sdnsim::study
