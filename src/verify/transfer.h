// One switch's transfer function: from the headers that arrive at its ports to those that leave.
#pragma once

#include "sdnsim/verify/outcomes.h"

namespace sdnsim::verify {

/// A set of headers for each port: of one switch in the order of Switch::ports, or of the whole
/// network by PortId.
using Located = std::vector<bdd>;
using LocatedView = std::span<const bdd>;

/// Ports that the rules do not tell apart. Sharing their outcomes makes a switch of n ports cost n
/// operations on sets, not n squared.
struct PortClass {
    /// Into Switch::ports, in order.
    std::vector<size_t> ports;
    /// The one port, if it is told apart. Otherwise a copy for the port that its packet came
    /// from is still among the outcomes, and does not count.
    std::optional<PortNumber> named;
    Outcomes outcomes;

    /// Whether a packet from this port cannot leave by it, whatever the outcomes say.
    bool Withholds(size_t port) const;
};

class Transfer {
  public:
    Transfer(const Switch& device, MatchCache& matches);

    /// Takes in the switch's new tables, which treat all but `changed` as the old ones did.
    /// Returns those of `changed` that may have other outcomes now.
    bdd Update(const Switch& device, const bdd& changed, MatchCache& matches);

    /// What may leave by each port.
    Located Image(LocatedView arriving) const;

    // Each of these picks from `arriving`.
    /// Those of which a copy may be among `leaving`.
    Located PreImage(LocatedView leaving, LocatedView arriving) const;
    /// Those of which a copy is among `leaving`, whatever select groups choose.
    Located SurePreImage(LocatedView leaving, LocatedView arriving) const;
    /// Those of which no copy may leave or be punted, for a reason that is not among `excused`.
    Located Dropped(const std::set<openflow::DropReason>& excused, LocatedView arriving) const;

  private:
    /// Each port is in one.
    std::vector<PortClass> m_classes;
};

} // namespace sdnsim::verify
