#include "sdnsim/openflow/classifier.h"

#include "sdnsim/base/bits.h"

#include <map>
#include <utility>

namespace sdnsim::openflow {
namespace {

Key KeyOfValues(const Match& match) {
    Key key({}, 0);
    for (const FieldMatch& field : match.Fields()) {
        key.Set(field.field, field.value);
    }
    return key;
}

bool Outranks(const FlowEntry& a, const FlowEntry& b) {
    return a.rule.priority != b.rule.priority ? a.rule.priority > b.rule.priority : a.id < b.id;
}

} // namespace

/// The entries whose matches have the same masks: a hash table with linear probing, at most half
/// full. The masked words of each slot are kept here, so that a miss touches no entry.
class Classifier::Subtable {
  public:
    explicit Subtable(Match shape) : m_shape(std::move(shape)) {
        Key masks({}, 0);
        for (const FieldMatch& field : m_shape.Fields()) {
            masks.Set(field.field, field.mask);
        }
        for (size_t index = 0; index < KEY_WORDS; ++index) {
            if (masks.Word(index) != 0) {
                m_masks.push_back({index, masks.Word(index)});
            }
        }
        Resize(2);
    }

    bool HasShapeOf(const Match& match) const {
        return std::ranges::equal(m_shape.Fields(), match.Fields(), [](auto& a, auto& b) {
            return a.field == b.field && a.mask == b.mask;
        });
    }
    bool IsEmpty() const { return m_used == 0; }
    uint16_t TopPriority() const { return m_topPriority; }

    /// The entry of highest priority that matches.
    Node* Lookup(const Key& key) const { return m_heads[SlotOf(key)]; }

    void Insert(Node& node) {
        if (2 * (m_used + 1) > m_heads.size()) {
            Resize(2 * m_heads.size());
        }
        const size_t slot = Claim(KeyOfValues(node.rule.match));
        m_used += m_heads[slot] == nullptr ? 1 : 0;
        Node** link = LinkAt(slot, node.rule.priority);
        node.shadowed = std::exchange(*link, &node);
        ++m_priorityCounts[node.rule.priority];
        m_topPriority = m_priorityCounts.rbegin()->first;
    }

    void Erase(const Node& node) {
        const size_t slot = SlotOf(KeyOfValues(node.rule.match));
        *LinkAt(slot, node.rule.priority) = node.shadowed;
        if (m_heads[slot] == nullptr) {
            --m_used;
            // Those that probed past this slot must be placed again.
            for (size_t next = After(slot); m_heads[next] != nullptr; next = After(next)) {
                Place(std::exchange(m_heads[next], nullptr), KeyAt(m_words, next));
            }
        }
        if (--m_priorityCounts[node.rule.priority] == 0) {
            m_priorityCounts.erase(node.rule.priority);
            m_topPriority = IsEmpty() ? 0 : m_priorityCounts.rbegin()->first;
        }
    }

  private:
    struct WordMask {
        size_t index;
        uint64_t mask;

        uint64_t Of(const Key& key) const { return key.Word(index) & mask; }
    };

    size_t After(size_t slot) const { return (slot + 1) & (m_heads.size() - 1); }

    bool Holds(size_t slot, const Key& key) const {
        const uint64_t* stored = m_words.data() + slot * m_masks.size();
        uint64_t difference = 0;
        for (const WordMask& word : m_masks) {
            difference |= word.Of(key) ^ *stored++;
        }
        return difference == 0;
    }

    /// The slot that holds the key, or the free one where it belongs.
    size_t SlotOf(const Key& key) const {
        uint64_t hash = 0;
        for (const WordMask& word : m_masks) {
            hash = MixBits(hash ^ word.Of(key));
        }
        size_t slot = hash & (m_heads.size() - 1);
        while (m_heads[slot] != nullptr && !Holds(slot, key)) {
            slot = After(slot);
        }
        return slot;
    }

    size_t Claim(const Key& key) {
        const size_t slot = SlotOf(key);
        for (size_t i = 0; i < m_masks.size(); ++i) {
            m_words[slot * m_masks.size() + i] = m_masks[i].Of(key);
        }
        return slot;
    }

    void Place(Node* head, const Key& key) { m_heads[Claim(key)] = head; }

    Key KeyAt(const std::vector<uint64_t>& words, size_t slot) const {
        Key key({}, 0);
        for (size_t i = 0; i < m_masks.size(); ++i) {
            key.SetWord(m_masks[i].index, words[slot * m_masks.size() + i]);
        }
        return key;
    }

    /// The link to the slot's first entry that is not above `priority`.
    Node** LinkAt(size_t slot, uint16_t priority) {
        Node** link = &m_heads[slot];
        while (*link != nullptr && (*link)->rule.priority > priority) {
            link = &(*link)->shadowed;
        }
        return link;
    }

    void Resize(size_t slots) {
        const auto words = std::exchange(m_words, std::vector<uint64_t>(slots * m_masks.size()));
        const auto heads = std::exchange(m_heads, std::vector<Node*>(slots));
        for (size_t slot = 0; slot < heads.size(); ++slot) {
            if (heads[slot] != nullptr) {
                Place(heads[slot], KeyAt(words, slot));
            }
        }
    }

    uint16_t m_topPriority = 0;
    std::vector<WordMask> m_masks;
    std::vector<Node*> m_heads;
    std::vector<uint64_t> m_words;
    size_t m_used = 0;
    /// Any match of this shape.
    Match m_shape;
    std::map<uint16_t, size_t> m_priorityCounts;
};

Classifier::Classifier() = default;
Classifier::Classifier(Classifier&& other) noexcept = default;
Classifier& Classifier::operator=(Classifier&& other) noexcept = default;
Classifier::~Classifier() = default;

void Classifier::Insert(Node& node) {
    const size_t index = IndexOfShape(node.rule.match);
    if (index == m_subtables.size()) {
        m_subtables.emplace_back(node.rule.match);
    }
    m_subtables[index].Insert(node);
    Reorder(index);
}

void Classifier::Erase(const Node& node) {
    const size_t index = IndexOfShape(node.rule.match);
    m_subtables[index].Erase(node);
    if (m_subtables[index].IsEmpty()) {
        m_subtables.erase(m_subtables.begin() + static_cast<ptrdiff_t>(index));
    } else {
        Reorder(index);
    }
}

FlowEntry* Classifier::Lookup(const Key& key) const {
    FlowEntry* best = nullptr;
    for (const Subtable& subtable : m_subtables) {
        if (best != nullptr && best->rule.priority > subtable.TopPriority()) {
            break;
        }
        Node* found = subtable.Lookup(key);
        if (found != nullptr && (best == nullptr || Outranks(*found, *best))) {
            best = found;
        }
    }
    return best;
}

FlowEntry* Classifier::Find(const Match& match, uint16_t priority) const {
    const size_t index = IndexOfShape(match);
    Node* node =
        index < m_subtables.size() ? m_subtables[index].Lookup(KeyOfValues(match)) : nullptr;
    while (node != nullptr && node->rule.priority != priority) {
        node = node->shadowed;
    }
    return node;
}

size_t Classifier::IndexOfShape(const Match& match) const {
    const auto fits = [&](const Subtable& subtable) { return subtable.HasShapeOf(match); };
    return static_cast<size_t>(std::ranges::find_if(m_subtables, fits) - m_subtables.begin());
}

void Classifier::Reorder(size_t index) {
    const auto top = [&](size_t at) { return m_subtables[at].TopPriority(); };
    for (; index > 0 && top(index) > top(index - 1); --index) {
        std::swap(m_subtables[index], m_subtables[index - 1]);
    }
    for (; index + 1 < m_subtables.size() && top(index) < top(index + 1); ++index) {
        std::swap(m_subtables[index], m_subtables[index + 1]);
    }
}

} // namespace sdnsim::openflow
