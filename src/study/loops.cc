#include "sdnsim/study/loops.h"

#include <algorithm>
#include <map>
#include <set>

namespace sdnsim::study {

std::vector<scenario::PortIndex> FindLoop(const Itinerary& itinerary) {
    std::map<scenario::PortIndex, std::vector<scenario::PortIndex>> untried;
    for (const Hop& hop : itinerary.hops) {
        if (hop.previous) {
            untried[itinerary.hops[*hop.previous].output].push_back(hop.output);
        }
    }
    // Depth first, each edge once: a port that is met again while it is on the path closes a loop.
    for (const Hop& first : itinerary.hops) {
        std::vector path{first.output};
        std::set onPath{first.output};
        while (!path.empty()) {
            std::vector<scenario::PortIndex>& next = untried[path.back()];
            if (next.empty()) {
                onPath.erase(path.back());
                path.pop_back();
            } else if (const scenario::PortIndex port = next.back(); onPath.insert(port).second) {
                next.pop_back();
                path.push_back(port);
            } else {
                return {std::ranges::find(path, port), path.end()};
            }
        }
    }
    return {};
}

} // namespace sdnsim::study
