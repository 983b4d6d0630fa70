#include "sdnsim/verify/match-sets.h"

#include "sdnsim/base/bits.h"

#include <algorithm>

namespace sdnsim::verify {

size_t MatchCache::Hash::operator()(const openflow::Match& match) const {
    uint64_t hash = 0;
    for (const auto& [field, value, mask] : match.Fields()) {
        hash = MixBits(MixBits(hash + value) + mask + static_cast<uint64_t>(field));
    }
    return hash;
}

const bdd& MatchCache::Get(const openflow::Match& match) {
    bdd& set = m_sets[match];
    if (IsEmpty(set)) {
        set = Matching(match);
    }
    return set;
}

void MatchCache::Limit(size_t matches) {
    if (m_sets.size() > matches) {
        m_sets.clear();
    }
}

bool HaveOneShape(const openflow::Match& a, const openflow::Match& b) {
    return std::ranges::equal(a.Fields(), b.Fields(), [](const auto& x, const auto& y) {
        return x.field == y.field && x.mask == y.mask;
    });
}

bdd UnionOfOneShape(std::span<bdd> sets) {
    if (sets.empty()) {
        return bddfalse;
    }
    if (sets.size() == 1 || sets.front().id() == bddtrue.id()) {
        return sets.front();
    }
    // Each set is one path, and all start at the same variable.
    const int variable = bdd_var(sets.front());
    const auto hasZero = [](const bdd& set) { return bdd_high(set.id()) == bddfalse.id(); };
    const std::span<bdd> zeros(sets.begin(), std::partition(sets.begin(), sets.end(), hasZero));
    const std::span<bdd> ones = sets.subspan(zeros.size());
    for (bdd& set : zeros) {
        set = bdd_low(set);
    }
    for (bdd& set : ones) {
        set = bdd_high(set);
    }
    return bdd_ite(bdd_ithvar(variable), UnionOfOneShape(ones), UnionOfOneShape(zeros));
}

} // namespace sdnsim::verify
