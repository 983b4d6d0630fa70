#include "sdnsim/verify/spec/steps.h"

#include <algorithm>

namespace sdnsim::verify::spec {
namespace {

/// A set in parts: by port for the network's steps, and all in one for a relation's.
using Parts = Model::Successors;

template <typename Operation>
Parts Combine(Parts a, const Parts& b, Operation operation) {
    std::ranges::transform(a.arriving, b.arriving, a.arriving.begin(), operation);
    std::ranges::transform(a.exiting, b.exiting, a.exiting.begin(), operation);
    return a;
}

bool HasNothing(const Parts& set) {
    return std::ranges::all_of(set.arriving, IsEmpty) && std::ranges::all_of(set.exiting, IsEmpty);
}

bool AreEqual(const Parts& a, const Parts& b) {
    return std::ranges::equal(a.arriving, b.arriving, {}, &bdd::id, &bdd::id) &&
           std::ranges::equal(a.exiting, b.exiting, {}, &bdd::id, &bdd::id);
}

class Traveller {
  public:
    Traveller(StateSpace& space, const Steps& steps)
        : m_space(space), m_model(space.GetModel()), m_steps(steps), m_starts(Split(steps.starts)),
          m_ends(Split(steps.ends)) {}

    Parts Split(const bdd& set) const {
        return m_steps.relation ? Parts{{set & m_space.Everything(0)}, {}} : m_space.Split(set);
    }

    bdd Join(const Parts& set) const {
        return m_steps.relation ? set.arriving[0] : m_space.Join(set);
    }

    Parts Step(const Parts& set, Heading heading) const {
        const bool isForward = heading == Heading::Forward;
        const Parts from = Combine(set, isForward ? m_starts : m_ends, std::bit_and());
        if (!m_steps.relation && !isForward) {
            return {m_model.PreImage(from.arriving, from.exiting, m_starts.arriving),
                    m_model.Nowhere()};
        }
        return Combine(m_steps.relation ? Parts{{Relate(from.arriving[0], isForward)}, {}}
                                        : m_model.Image(from.arriving),
                       isForward ? m_ends : m_starts, std::bit_and());
    }

    /// In no more than that many steps.
    Parts Spread(Parts reached, uint32_t steps, Heading heading) const {
        if (steps == Range::UNBOUNDED && !m_steps.relation && IsEmpty(!m_steps.starts) &&
            IsEmpty(!m_steps.ends)) {
            return Combine(reached, Sweep(reached, heading), std::bit_or());
        }
        for (Parts fresh = reached; steps > 0 && !HasNothing(fresh); --steps) {
            fresh = Combine(Step(fresh, heading), reached, Minus);
            reached = Combine(reached, fresh, std::bit_or());
        }
        return reached;
    }

  private:
    bdd Relate(const bdd& set, bool isForward) const {
        const auto& [pairs, start, end] = *m_steps.relation;
        const Register here = isForward ? start : end;
        const bdd there =
            bdd_relprod(m_space.Rename(set, 0, here), pairs, VariablesOf(StateSlots(), here));
        return m_space.Rename(there, isForward ? end : start, 0);
    }

    /// The model follows a long path in one pass, where a search by steps needs a pass for each.
    Parts Sweep(const Parts& set, Heading heading) const {
        if (heading == Heading::Forward) {
            return m_model.Image(m_model.Reachable(set.arriving));
        }
        return {m_model.Reaching(set.arriving, set.exiting, m_starts.arriving), m_model.Nowhere()};
    }

    StateSpace& m_space;
    const Model& m_model;
    const Steps& m_steps;
    Parts m_starts;
    Parts m_ends;
};

} // namespace

bdd Travel(StateSpace& space, const Steps& steps, Range lengths, Heading heading, const bdd& set) {
    if (IsEmpty(set)) {
        return set;
    }
    const Traveller traveller(space, steps);
    Parts reached = traveller.Split(set);
    for (uint32_t step = 0; step < lengths.least && !HasNothing(reached); ++step) {
        reached = traveller.Step(reached, heading);
    }
    const bool isBounded = lengths.most != Range::UNBOUNDED;
    return traveller.Join(
        traveller.Spread(reached, lengths.most - (isBounded ? lengths.least : 0), heading));
}

bdd OnEndlessPaths(StateSpace& space, const Steps& steps, const bdd& set) {
    const Traveller traveller(space, steps);
    Parts left = traveller.Split(set & steps.starts & steps.ends);
    if (!steps.relation) {
        const Model& model = space.GetModel();
        left.exiting = model.Nowhere();
        left.arriving = model.Endless(left.arriving);
    }
    for (const Heading heading : {Heading::Backward, Heading::Forward}) {
        for (Parts before; !AreEqual(left, before);) {
            before = left;
            left = Combine(left, traveller.Step(left, heading), std::bit_and());
        }
    }
    return traveller.Join(left);
}

} // namespace sdnsim::verify::spec
