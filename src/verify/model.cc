#include "sdnsim/verify/model.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::verify {
namespace {

/// Whether such a meter changes a packet depends on the traffic before it.
void RefuseRemarking(const Tables& tables, std::string_view switchName) {
    for (const openflow::Meter& meter : tables.meters) {
        if (std::ranges::count(meter.bands, openflow::BandType::DscpRemark,
                               &openflow::Band::type) == 0) {
            continue;
        }
        for (const auto& [rule, where] : tables.rules) {
            if (rule.instructions.meter == meter.id) {
                throw InputError(where, fmt::format("meter {} of the switch {} has a dscp_remark "
                                                    "band, which the verifier cannot model",
                                                    meter.id, Quote(switchName)));
            }
        }
    }
}

/// The headers that match a rule between the two lists' common beginning and their common end.
bdd MatchingDifference(std::span<const PlacedRule> before, std::span<const PlacedRule> after,
                       MatchCache& matches) {
    while (!before.empty() && !after.empty() && before.back().rule == after.back().rule) {
        before = before.first(before.size() - 1);
        after = after.first(after.size() - 1);
    }
    while (!before.empty() && !after.empty() && before.front().rule == after.front().rule) {
        before = before.subspan(1);
        after = after.subspan(1);
    }
    bdd headers;
    for (const std::span<const PlacedRule> rules : {before, after}) {
        for (const PlacedRule& placed : rules) {
            headers |= matches.Get(placed.rule.match);
        }
    }
    return headers;
}

bool HasSelectGroup(const Switch& device) {
    return std::ranges::count(device.tables.groups, openflow::GroupType::Select,
                              &openflow::Group::type) > 0;
}

} // namespace

Model::Model(Network network, Bytes memory)
    : m_session(memory, network.RuleCount()), m_network(std::move(network)), m_wiring(m_network) {
    for (const Switch& device : m_network.switches) {
        Admit(device.tables, device.name);
        m_transfers.emplace_back(device, m_matches);
    }
}

void Model::Admit(const Tables& tables, std::string_view switchName) {
    RefuseRemarking(tables, switchName);
    m_writtenVariables &= VariablesOf(SlotsWritten(tables));
}

bdd Model::Update(SwitchIndex node, Tables tables) {
    Switch& device = m_network.switches.at(node);
    Admit(tables, device.name);
    std::swap(device.tables, tables);
    const bdd changed = tables.groups == device.tables.groups
                            ? Blur(MatchingDifference(tables.rules, device.tables.rules, m_matches))
                            : bddtrue;
    const bdd affected = m_transfers[node].Update(device, changed, m_matches);
    m_matches.Limit(2 * m_network.RuleCount());
    // Among the same outcomes, another group's hash may choose another.
    return HasSelectGroup(device) ? changed : Blur(affected);
}

void Model::SetPortUp(Endpoint port, bool isUp) {
    const size_t index = m_wiring.IdOf(port) - m_wiring.First(port.node);
    Switch& device = m_network.switches[port.node];
    device.ports[index].isUp = isUp;
    m_wiring = Wiring(m_network);
    m_transfers[port.node] = Transfer(device, m_matches);
}

bool Model::HasSelectGroups() const {
    return std::ranges::any_of(m_network.switches, HasSelectGroup);
}

Located Model::Everywhere(const bdd& headers) const {
    Located states(m_wiring.PortCount(), headers);
    return states;
}

LocatedView Model::At(SwitchIndex node, const Located& states) const {
    const PortId first = m_wiring.First(node);
    return LocatedView(states).subspan(first, m_wiring.First(node + 1) - first);
}

Model::Successors Model::Image(const Located& states) const {
    Successors successors{Nowhere(), Nowhere()};
    for (SwitchIndex node = 0; node < m_transfers.size(); ++node) {
        PortId port = m_wiring.First(node);
        for (const bdd& leaving : m_transfers[node].Image(At(node, states))) {
            successors.exiting[port] = m_wiring.IsExit(port) ? leaving : bddfalse;
            for (const PortId peer : m_wiring.Peers(port++)) {
                successors.arriving[peer] |= leaving;
            }
        }
    }
    return successors;
}

Located Model::Leaving(SwitchIndex node, const Located& arriving, const Located& exiting) const {
    Located leaving;
    for (PortId port = m_wiring.First(node); port < m_wiring.First(node + 1); ++port) {
        bdd& set = leaving.emplace_back(m_wiring.IsExit(port) ? exiting[port] : bddfalse);
        for (const PortId peer : m_wiring.Peers(port)) {
            set |= arriving[peer];
        }
    }
    return leaving;
}

Located Model::PreImage(const Located& arriving, const Located& exiting,
                        const Located& within) const {
    Located states;
    for (SwitchIndex node = 0; node < m_transfers.size(); ++node) {
        const Located part =
            m_transfers[node].PreImage(Leaving(node, arriving, exiting), At(node, within));
        states.insert(states.end(), part.begin(), part.end());
    }
    return states;
}

void Model::Sweep(std::vector<bool>& isDue, const std::function<void(SwitchIndex)>& visit) const {
    std::vector<SwitchIndex> order = m_wiring.SweepOrder();
    while (std::find(isDue.begin(), isDue.end(), true) != isDue.end()) {
        for (const SwitchIndex node : order) {
            if (isDue[node]) {
                isDue[node] = false;
                visit(node);
            }
        }
        std::ranges::reverse(order);
    }
}

Located Model::Reachable(Located states, const std::set<SwitchIndex>& barriers) const {
    Located fresh = states;
    std::vector<bool> isDue(m_transfers.size(), true);
    Sweep(isDue, [&](SwitchIndex node) {
        if (barriers.contains(node)) {
            return;
        }
        const PortId first = m_wiring.First(node);
        const Located leaving = m_transfers[node].Image(At(node, fresh));
        std::ranges::fill(std::span(fresh).subspan(first, leaving.size()), bddfalse);
        for (size_t index = 0; index < leaving.size(); ++index) {
            for (const PortId peer : m_wiring.Peers(first + index)) {
                if (const bdd added = Minus(leaving[index], states[peer]); !IsEmpty(added)) {
                    states[peer] |= added;
                    fresh[peer] |= added;
                    isDue[m_wiring.At(peer).node] = true;
                }
            }
        }
    });
    return states;
}

Located Model::Settle(Located states, const BackwardStep& step) const {
    std::vector<bool> isDue(m_transfers.size(), true);
    Sweep(isDue, [&](SwitchIndex node) {
        const Located part = step(node, states);
        if (!std::ranges::equal(part, At(node, states), {}, &bdd::id, &bdd::id)) {
            std::ranges::copy(part, &states[m_wiring.First(node)]);
            for (const SwitchIndex upstream : m_wiring.Upstream(node)) {
                isDue[upstream] = true;
            }
        }
    });
    return states;
}

Located Model::Reaching(const Located& arriving, const Located& exiting,
                        const Located& within) const {
    return Settle(Nowhere(), [&](SwitchIndex node, const Located& states) {
        const LocatedView allowed = At(node, within);
        Located part = m_transfers[node].PreImage(Leaving(node, states, exiting), allowed);
        for (size_t index = 0; index < part.size(); ++index) {
            part[index] |= At(node, arriving)[index] & allowed[index];
        }
        return part;
    });
}

Located Model::Endless(Located within) const {
    const Located nowhere = Nowhere();
    return Settle(std::move(within), [&](SwitchIndex node, const Located& states) {
        return m_transfers[node].PreImage(Leaving(node, states, nowhere), At(node, states));
    });
}

} // namespace sdnsim::verify
