// The tree of a formula. It has few kinds of node, and the functions that build it keep it in the
// form that is cheapest to evaluate: conjunctions are flat, and quantifiers as narrow as can be.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace sdnsim::verify::spec {

/// How many variables may be in scope at once.
constexpr size_t MAX_SCOPE = 32;
/// With room for those that the definitions used in such a scope bind.
constexpr size_t MAX_VARIABLES = 64;

/// A quantifier or closure may take the number of a variable that it has no other use for.
using Variable = uint8_t;
using Variables = std::bitset<MAX_VARIABLES>;

/// The lengths of the paths that a closure relates.
struct Range {
    static constexpr uint32_t UNBOUNDED = UINT32_MAX;

    uint32_t least = 1;
    uint32_t most = UNBOUNDED;

    friend bool operator==(const Range&, const Range&) = default;
};

enum class Kind : uint8_t {
    In,
    Out,
    Event,
    Link,
    /// Of some bits of one state with a constant, or with those of another.
    Comparison,
    /// Of whole states.
    Same,
    /// Relates its two arguments if a path joins them. Its steps are those of the network if it
    /// binds no variables, and otherwise given by its operand.
    Path,
    Not,
    /// True if it has no operands.
    And,
    Exists,
    Next,
    Until,
};

struct Formula {
    Kind kind = Kind::And;
    std::vector<Variable> arguments;
    /// The variable of Exists; the start and the end of a step of a Path.
    std::vector<Variable> bound;
    std::vector<Formula> operands;
    /// Of the variable that Exists binds.
    std::string name;
    /// An index into the specification's comparisons.
    size_t comparison = 0;
    Range range;

    // What follows from the above, for the whole subtree.
    Variables free;
    /// Whether it has a path or a skew comparison: then it pays to know which states matter.
    bool isCostly = false;
    bool hasEvent = false;
    bool isTemporal = false;
    size_t size = 1;
    size_t depth = 1;
    /// One more than its highest variable.
    size_t width = 0;
};

Formula Atom(Kind kind, std::vector<Variable> arguments);
Formula Comparing(std::vector<Variable> arguments, size_t comparison, bool isSkew);
Formula NetworkPath(Range range, Variable from, Variable to);
/// `step` relates the variable `start` to the one after it.
Formula Closure(Range range, Variable from, Variable to, Variable start, Formula step);

Formula Not(Formula operand);
Formula And(std::vector<Formula> operands);
Formula Or(std::vector<Formula> operands);
Formula Exists(Variable variable, std::string name, Formula body);
Formula Forall(Variable variable, std::string name, Formula body);
Formula Next(Formula operand);
Formula Until(Formula meanwhile, Formula goal);

/// With each free variable v replaced by `replacements[v]`, and the bound ones as low as can be.
Formula Substitute(const Formula& formula, std::vector<Variable> replacements);

/// The operands of a conjunction, or else the formula alone.
std::vector<const Formula*> ConjunctsOf(const Formula& formula);

/// For a Path whose steps are steps of the network: the conditions that it sets on their starts
/// and on their ends. Nothing for any other formula.
std::optional<std::vector<const Formula*>> GuardsOf(const Formula& path);

/// A Path among the conjuncts of an Exists that joins its variable to another one; or null.
const Formula* TetherOf(const Formula& exists);
/// That other variable.
Variable AnchorOf(const Formula& exists, const Formula& tether);

/// Whether the formula looks at the tables only for packets that its `tied` variables lead to or
/// come from. Then a change that concerns no such packet leaves its value as it is.
bool IsLocal(const Formula& formula, Variables tied);

} // namespace sdnsim::verify::spec
