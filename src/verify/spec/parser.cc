#include "sdnsim/verify/spec/parser.h"

#include "sdnsim/base/names.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace sdnsim::verify::spec {
namespace {

constexpr size_t MAX_SPECIFICATION_BYTES = size_t{1} << 20U;
constexpr size_t MAX_FORMULA_NESTING = 200;
/// Of all definitions together, each with those that it uses written out.
constexpr size_t MAX_FORMULA_NODES = 100'000;
/// Each takes a register, and register 0 is for the state that moves along a path.
constexpr size_t MAX_LIVE_VARIABLES = REGISTERS - 1;
constexpr int64_t MAX_NUMBER = 10'000;

struct Definition {
    size_t arity = 0;
    /// Its parameters are its first variables.
    Formula body;
};

std::map<std::string, Definition> BuiltInDefinitions() {
    return {
        {"True", {0, And({})}},
        {"False", {0, Not(And({}))}},
        {"In", {1, Atom(Kind::In, {0})}},
        {"Out", {1, Atom(Kind::Out, {0})}},
        {"Event", {1, Atom(Kind::Event, {0})}},
        {"T", {2, Atom(Kind::Link, {0, 1})}},
        {"R_step", {2, NetworkPath({1, 1}, 0, 1)}},
        {"R_tc", {2, NetworkPath({}, 0, 1)}},
    };
}

/// One side of a comparison.
struct Side {
    Token first;
    /// Missing for a constant.
    std::optional<Slice> slice;
    Variable variable = 0;
};

class Parser {
  public:
    explicit Parser(const SourceText& source) : m_tokens(Tokenise(source)) {}

    Specification Read() {
        while (Peek().kind != TokenKind::End) {
            ReadDefinition();
        }
        return std::move(m_specification);
    }

  private:
    const Token& Peek(size_t ahead = 0) const {
        return m_tokens[std::min(m_next + ahead, m_tokens.size() - 1)];
    }

    bool Sees(std::string_view symbol, size_t ahead = 0) const {
        return Peek(ahead).kind == TokenKind::Symbol && Peek(ahead).text == symbol;
    }

    bool Accept(std::string_view symbol) {
        const bool isThere = Sees(symbol);
        m_next += isThere ? 1 : 0;
        return isThere;
    }

    [[noreturn]] void FailExpecting(std::string_view what) const {
        throw InputError(Peek().where, fmt::format("expected {}, not {}", what, Describe(Peek())));
    }

    void Expect(std::string_view symbol) {
        if (!Accept(symbol)) {
            FailExpecting(Quote(symbol));
        }
    }

    const Token& ReadName(std::string_view what) {
        if (Peek().kind != TokenKind::Name) {
            FailExpecting(what);
        }
        return m_tokens[m_next++];
    }

    uint32_t ReadNumber() {
        const std::optional<int64_t> number = ToInteger(Peek().text);
        if (Peek().kind != TokenKind::Literal || !number || *number > MAX_NUMBER) {
            FailExpecting(fmt::format("a whole number from 0 to {}", MAX_NUMBER));
        }
        ++m_next;
        return static_cast<uint32_t>(*number);
    }

    Variable Declare(const Token& name) {
        if (m_scope.size() == MAX_SCOPE) {
            throw InputError(
                name.where,
                fmt::format("more than {} variables are in scope here; nest fewer", MAX_SCOPE));
        }
        m_scope.push_back(name.text);
        return static_cast<Variable>(m_scope.size() - 1);
    }

    Variable ReadVariable() {
        const Token& name = ReadName("a variable");
        const auto found = std::find(m_scope.rbegin(), m_scope.rend(), name.text);
        if (found == m_scope.rend()) {
            throw InputError(name.where, UnknownNameMessage("variable", name.text, m_scope));
        }
        return static_cast<Variable>(m_scope.rend() - found - 1);
    }

    /// Items in parentheses, with commas between them.
    template <typename ReadItem>
    void ReadList(ReadItem readItem) {
        Expect("(");
        if (!Accept(")")) {
            do {
                readItem();
            } while (Accept(","));
            Expect(")");
        }
    }

    void ReadDefinition() {
        const bool isMain = Accept("main");
        if (!isMain && !Accept("aux")) {
            FailExpecting("a definition, which starts with 'aux' or 'main'");
        }
        Expect(":");
        const Token& name = ReadName("the name of the definition");
        if (m_definitions.contains(name.text)) {
            throw InputError(name.where, fmt::format("{} is defined already; choose another name",
                                                     Quote(name.text)));
        }
        m_scope.clear();
        ReadList([&] {
            const Token& parameter = ReadName("a parameter");
            if (std::ranges::count(m_scope, parameter.text) > 0) {
                throw InputError(parameter.where, "two parameters have this name; rename one");
            }
            Declare(parameter);
        });
        Expect(":=");
        Formula body = ReadFormula();
        Expect(";");
        Formula closed = body;
        for (size_t i = m_scope.size(); i-- > 0;) {
            closed = Forall(static_cast<Variable>(i), std::string(m_scope[i]), std::move(closed));
        }
        closed = Substitute(closed, {});
        if (closed.width > MAX_LIVE_VARIABLES) {
            throw InputError(name.where,
                             fmt::format("{} speaks of {} states at once, and the limit is {}; "
                                         "quantify each variable as late as you can",
                                         Quote(name.text), closed.width, MAX_LIVE_VARIABLES));
        }
        if (isMain) {
            m_specification.requirements.push_back({name.text, name.where, std::move(closed)});
        }
        m_definitions[name.text] = {m_scope.size(), std::move(body)};
    }

    void LimitNesting(size_t depth, const Position& where) const {
        if (m_nesting + depth > MAX_FORMULA_NESTING) {
            throw InputError(where, fmt::format("formulas nest more than {} deep here, with the "
                                                "definitions used; simplify them",
                                                MAX_FORMULA_NESTING));
        }
    }

    /// Every recursion of the grammar goes through here.
    Formula Nested(Formula (Parser::*read)()) {
        LimitNesting(1, Peek().where);
        ++m_nesting;
        Formula formula = (this->*read)();
        --m_nesting;
        return formula;
    }

    Formula ReadFormula() {
        std::vector<Formula> alternatives;
        do {
            alternatives.push_back(ReadConjunction());
        } while (Accept("or"));
        Formula formula = Or(std::move(alternatives));
        if (!Accept("implies")) {
            return formula;
        }
        return Or({Not(std::move(formula)), Nested(&Parser::ReadFormula)});
    }

    Formula ReadConjunction() {
        std::vector<Formula> conjuncts;
        do {
            conjuncts.push_back(ReadUntil());
        } while (Accept("and"));
        return And(std::move(conjuncts));
    }

    Formula ReadUntil() {
        Formula formula = ReadUnary();
        if (!Accept("until")) {
            return formula;
        }
        return Until(std::move(formula), Nested(&Parser::ReadUntil));
    }

    Formula ReadUnary() {
        if (Accept("not")) {
            return Not(Nested(&Parser::ReadUnary));
        }
        if (Accept("next")) {
            return Next(Nested(&Parser::ReadUnary));
        }
        if (Accept("eventually")) {
            return Until(And({}), Nested(&Parser::ReadUnary));
        }
        if (Accept("always")) {
            return Not(Until(And({}), Not(Nested(&Parser::ReadUnary))));
        }
        if (Accept("(")) {
            Formula formula = Nested(&Parser::ReadFormula);
            Expect(")");
            return formula;
        }
        if (Accept("Exists")) {
            return ReadQuantified(Exists);
        }
        if (Accept("Forall")) {
            return ReadQuantified(Forall);
        }
        if (Accept("Closure")) {
            return ReadClosure();
        }
        return Peek().kind == TokenKind::Name && Sees("(", 1) ? ReadCall() : ReadComparison();
    }

    /// From the colon on. The variables from `first` on leave the scope with it.
    Formula ReadBody(Variable first) {
        Expect(":");
        Formula body = Nested(&Parser::ReadFormula);
        Expect("]");
        m_scope.resize(first);
        return body;
    }

    Formula ReadQuantified(Formula (*quantify)(Variable, std::string, Formula)) {
        Expect("[");
        const Token& name = ReadName("a variable");
        const Variable variable = Declare(name);
        return quantify(variable, name.text, ReadBody(variable));
    }

    Range ReadRange() {
        if (Accept("+")) {
            return {1, Range::UNBOUNDED};
        }
        if (Accept("*")) {
            return {0, Range::UNBOUNDED};
        }
        const Position where = Peek().where;
        if (Peek().kind != TokenKind::Literal) {
            FailExpecting("'+', '*' or a range such as 1:3");
        }
        const uint32_t least = ReadNumber();
        Expect(":");
        const uint32_t most = ReadNumber();
        if (least > most) {
            throw InputError(where, "this range is empty; put the smaller number first");
        }
        return {least, most};
    }

    /// Its two names are its arguments outside the brackets, and the ends of a step inside them.
    Formula ReadClosure() {
        Expect("{");
        const Range range = ReadRange();
        Expect("}");
        Expect("[");
        const Token& fromName = Peek();
        const Variable from = ReadVariable();
        Expect(",");
        const Token& toName = Peek();
        const Variable to = ReadVariable();
        if (from == to) {
            throw InputError(toName.where, "a closure relates two different variables");
        }
        const Variable start = Declare(fromName);
        Declare(toName);
        Formula step = ReadBody(start);
        if (step.isTemporal) {
            throw InputError(fromName.where, "a closure lies within one configuration; move next, "
                                             "until, always and eventually outside it");
        }
        return Closure(range, from, to, start, std::move(step));
    }

    const Definition& FindDefinition(const Token& name) const {
        const auto found = m_definitions.find(name.text);
        if (found != m_definitions.end()) {
            return found->second;
        }
        std::vector<std::string_view> known;
        known.reserve(m_definitions.size());
        for (const auto& [other, definition] : m_definitions) {
            known.emplace_back(other);
        }
        throw InputError(name.where, UnknownNameMessage("definition", name.text, known) +
                                         " (a definition can use only those above it)");
    }

    Formula ReadCall() {
        const Token& name = ReadName("a definition");
        const Definition& definition = FindDefinition(name);
        std::vector<Variable> replacements;
        ReadList([&] { replacements.push_back(ReadVariable()); });
        if (replacements.size() != definition.arity) {
            throw InputError(name.where,
                             fmt::format("{} takes {} argument{}, not {}", Quote(name.text),
                                         definition.arity, definition.arity == 1 ? "" : "s",
                                         replacements.size()));
        }
        LimitNesting(definition.body.depth, name.where);
        Count(definition.body.size, name.where);
        return Substitute(definition.body, replacements);
    }

    void Count(size_t nodes, const Position& where) {
        m_nodes += nodes;
        if (m_nodes > MAX_FORMULA_NODES) {
            throw InputError(where, fmt::format("with the definitions used written out, the file "
                                                "has over {} terms by here; use fewer",
                                                MAX_FORMULA_NODES));
        }
    }

    Side ReadSide() {
        Side side{.first = Peek()};
        if (Peek().kind == TokenKind::Literal || Peek().kind == TokenKind::Quoted) {
            ++m_next;
            return side;
        }
        side.variable = ReadVariable();
        side.slice = Accept(".") ? NamedSlice(ReadName("a field")) : WholeState();
        if (Accept("[")) {
            const Position where = Peek().where;
            const size_t first = ReadNumber();
            Expect(":");
            side.slice = BytesOf(*side.slice, first, ReadNumber(), where);
            Expect("]");
        }
        return side;
    }

    Formula ReadComparison() {
        if (Peek().kind == TokenKind::Symbol || Peek().kind == TokenKind::End) {
            FailExpecting("a formula");
        }
        if (Peek().kind == TokenKind::Name && Sees("[", 1) && Sees(":", 3) &&
            Peek(2).kind == TokenKind::Name) {
            FailExpecting("'Exists' or 'Forall'");
        }
        if (Peek().kind == TokenKind::Name && m_definitions.contains(Peek().text) &&
            std::ranges::count(m_scope, Peek().text) == 0) {
            ++m_next;
            FailExpecting("'(', which follows even a definition without parameters");
        }
        Side left = ReadSide();
        const Position where = Peek().where;
        const bool isNegated = Accept("!=");
        if (!isNegated && !Accept("==")) {
            FailExpecting("'==' or '!='");
        }
        if (left.slice && left.slice->Is(Slot::Switch) && Peek().kind == TokenKind::Name &&
            !Sees(".", 1) && !Sees("[", 1)) {
            FailExpecting("a switch's name in double quotes, or another switch such as Y.w");
        }
        Side right = ReadSide();
        Count(1, where);
        Formula equality = left.slice ? Equate(left, right, where) : Equate(right, left, where);
        return isNegated ? Not(std::move(equality)) : std::move(equality);
    }

    /// If only one side is a slice, it is the left one.
    Formula Equate(const Side& left, const Side& right, const Position& where) {
        if (!left.slice) {
            return EquateConstants(left.first, right.first, where);
        }
        std::vector<Variable> arguments = {left.variable};
        if (right.slice) {
            arguments.push_back(right.variable);
            if (left.slice->IsWholeState() && right.slice->IsWholeState()) {
                return Atom(Kind::Same, arguments);
            }
        }
        std::vector<Comparison>& comparisons = m_specification.comparisons;
        comparisons.push_back(right.slice ? Compare(*left.slice, *right.slice, where)
                                          : Compare(*left.slice, right.first));
        return Comparing(arguments, comparisons.size() - 1, comparisons.back().IsSkew());
    }

    static Formula EquateConstants(const Token& left, const Token& right, const Position& where) {
        const std::optional<Pattern> a = ReadHexPairs(left.text);
        const std::optional<Pattern> b = ReadHexPairs(right.text);
        if (left.kind != TokenKind::Quoted || right.kind != TokenKind::Quoted || !a || !b ||
            a->size() != b->size()) {
            throw InputError(where, "both sides are constants; make one a slice, such as X.w");
        }
        return a == b ? And({}) : Not(And({}));
    }

    const std::vector<Token> m_tokens;
    size_t m_next = 0;
    std::map<std::string, Definition> m_definitions = BuiltInDefinitions();
    Specification m_specification;
    size_t m_nodes = 0;

    // Of the definition in hand.
    std::vector<std::string_view> m_scope;
    size_t m_nesting = 0;
};

} // namespace

Specification ParseSpecification(const SourceText& source) {
    if (source.Text().size() > MAX_SPECIFICATION_BYTES) {
        throw InputError(source.Origin(), fmt::format("a specification may have {} MiB; split it",
                                                      MAX_SPECIFICATION_BYTES >> 20U));
    }
    Specification specification = Parser(source).Read();
    if (specification.requirements.empty()) {
        throw InputError(source.Origin(), "there is nothing to verify; add a definition such as "
                                          "'main: name() := ...;'");
    }
    return specification;
}

void LookUpSwitches(Specification& specification, const Network& network) {
    for (Comparison& comparison : specification.comparisons) {
        if (comparison.switchName) {
            comparison.pattern =
                PatternOf(FindSwitch(*comparison.switchName, network), NUMBER_BITS);
        }
    }
}

} // namespace sdnsim::verify::spec
