// Finds the best rule for a packet by tuple-space search (Srinivasan, Suri and Varghese, SIGCOMM
// 1999): one hash table for each shape of match, tried in the order of their highest priorities.
#pragma once

#include "sdnsim/openflow/rule.h"

namespace sdnsim::openflow {

/// A rule in a table.
struct FlowEntry {
    /// Grows with each rule that a switch gains. Of overlapping rules of equal priority, where
    /// OpenFlow leaves the choice open, the lowest id wins.
    uint64_t id = 0;
    Counter counter;
    Duration addedAt{};
    Duration usedAt{};
    Rule rule;
};

/// An index over entries that live elsewhere and stay in place. Their matches must be valid.
class Classifier {
  public:
    struct Node : FlowEntry {
        /// The entry of the same match and the next lower priority.
        Node* shadowed = nullptr;
    };

    Classifier();
    Classifier(Classifier&& other) noexcept;
    Classifier& operator=(Classifier&& other) noexcept;
    ~Classifier();

    /// No entry may have the same match and priority.
    void Insert(Node& node);
    void Erase(const Node& node);

    FlowEntry* Lookup(const Key& key) const;
    /// The entry of exactly this match and priority.
    FlowEntry* Find(const Match& match, uint16_t priority) const;

  private:
    class Subtable;

    size_t IndexOfShape(const Match& match) const;
    void Reorder(size_t index);

    /// By falling highest priority.
    std::vector<Subtable> m_subtables;
};

} // namespace sdnsim::openflow
