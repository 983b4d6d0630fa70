// The symbolic model of a network. A state is a header that arrives at a port, and a set of states
// is one BDD for each port. No relation between states is ever built, let alone its closure.
#pragma once

#include "sdnsim/verify/session.h"
#include "sdnsim/verify/transfer.h"
#include "sdnsim/verify/wiring.h"

namespace sdnsim::verify {

class Model {
  public:
    /// Holds a session. Throws TooLarge, or an InputError for what it cannot model.
    explicit Model(Network network, Bytes memory = DEFAULT_MEMORY);

    /// Replaces one switch's tables. Returns a set of headers such that all others fare as
    /// before, wherever they start. The work is in proportion to that set.
    bdd Update(SwitchIndex node, Tables tables);
    /// Any header may then fare otherwise.
    void SetPortUp(Endpoint port, bool isUp);

    const Network& GetNetwork() const { return m_network; }
    const Wiring& GetWiring() const { return m_wiring; }
    const Transfer& TransferOf(SwitchIndex node) const { return m_transfers[node]; }
    /// If so, the model has every way that a packet might take, and so more than it does take.
    bool HasSelectGroups() const;
    /// The set, with any values in the slots that rules write: no packet gets into or out of it.
    bdd Blur(const bdd& headers) const { return bdd_exist(headers, m_writtenVariables); }

    // Sets of states. `exiting` is what leaves the network, and counts only at its exits.
    Located Nowhere() const { return Located(m_wiring.PortCount()); }
    Located Everywhere(const bdd& headers) const;
    /// One switch's part.
    LocatedView At(SwitchIndex node, const Located& states) const;

    struct Successors {
        Located arriving;
        Located exiting;
    };
    /// One step forward: through a switch, and over a link if there is one.
    Successors Image(const Located& states) const;
    /// One step back: the states of `within` that have such a successor.
    Located PreImage(const Located& arriving, const Located& exiting, const Located& within) const;
    /// In any number of steps, none included. Nothing leaves a switch of `barriers`.
    Located Reachable(Located states, const std::set<SwitchIndex>& barriers = {}) const;
    /// The states of `within` that lead to one of these through `within`, in any number of steps.
    Located Reaching(const Located& arriving, const Located& exiting, const Located& within) const;
    /// The states of `within` from which a path goes on for ever through `within`.
    Located Endless(Located within) const;

    // For other fixed points.
    /// What must leave by each port of a switch to be among these afterwards.
    Located Leaving(SwitchIndex node, const Located& arriving, const Located& exiting) const;
    /// Gives a switch's new sets from those of the switches that it has links to. It is monotone.
    using BackwardStep = std::function<Located(SwitchIndex node, const Located& states)>;
    /// Applies the step to switch after switch until nothing changes.
    Located Settle(Located states, const BackwardStep& step) const;

  private:
    void Admit(const Tables& tables, std::string_view switchName);
    /// Visits the switches that are due, back and forth, until none is.
    void Sweep(std::vector<bool>& isDue, const std::function<void(SwitchIndex)>& visit) const;

    Session m_session;
    Network m_network;
    Wiring m_wiring;
    MatchCache m_matches;
    std::vector<Transfer> m_transfers;
    /// By any tables so far.
    bdd m_writtenVariables = bddtrue;
};

} // namespace sdnsim::verify
