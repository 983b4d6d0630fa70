// The specification language, short of decision diagrams: what is read is fit to be evaluated.
#include "sdnsim/verify/spec/parser.h"
#include "text-fuzz.h"

namespace sdnsim::fuzz {
namespace {

using verify::spec::Formula;
using verify::spec::Kind;
using verify::spec::Specification;

void Inspect(const Formula& formula, const Specification& specification) {
    Require(formula.width < static_cast<size_t>(verify::REGISTERS), "a variable has a register");
    if (formula.kind == Kind::Comparison) {
        const auto& comparison = specification.comparisons.at(formula.comparison);
        Require(formula.arguments.size() == (comparison.right ? 2U : 1U), "a slice has a state");
        Require(comparison.left.bits.size() ==
                    (comparison.right ? comparison.right->bits.size() : comparison.pattern.size()),
                "the sides of a comparison have one size");
    }
    if (formula.kind == Kind::Path) {
        Require(formula.range.least <= formula.range.most, "no range is empty");
        Require(!formula.isTemporal, "a path lies within one configuration");
    }
    for (const Formula& operand : formula.operands) {
        Inspect(operand, specification);
    }
}

} // namespace

std::vector<std::string_view> Samples() {
    return {R"(aux: delivered(X, Y) := In(X) and R_tc(X, Y) and Out(Y); // a comment
               main: no_ssh() := not Exists[X: X.w == "border" &&
                   Exist[Y: delivered(X, Y) & Y.w != "a \"b\"" and Y.tcp_dst == 22]];)",
            R"(main: short(X, Y) := Closure{3:5}[X, Y: R_step(X, Y) and X.w != 1] -> !T(X, Y);
               main: apart(X, Y) := Closure{*}[X, Y: X.h == Y.h or T(Y, X)] => False() | True();)",
            R"(/* loops */ main: none() := Forall[X: not Exists[Y: Exists[Z:
                   Closure{+}[X, Y: R_step(X, Y)] and (R_tc(Y, Z) || R_step(Z, X)) and Y == Z]]];)",
            R"(main: fields(X, Y) := X.nw_dst == 10.0.0.0/8 or X.eth_src == 02:00:00:00:00:01 or
                   X.dl_vlan == 0xffff or X.vlan_vid == 0x1000/0x1000 or X.nw_src != Y.nw_dst;)",
            R"(main: bytes(X, Y) := X.h[20:24] == "0a.00.00.01" and X.d == "in" and "01" == X.w and
                   X.p == "local" implies X.t == Y.a[0:5] and X[3:5] == 63 and "0a" == "0A";)",
            R"(aux: out(X) := Exists[Y: R_tc(X, Y) and Out(Y)];
               main: served(X) := always (Event(X) implies eventually always out(X));
               main: later(X) := next In(X) until out(X);)"};
}

void Read(const SourceText& source) {
    static const verify::Network network = {
        .switches = {{.name = "border"}, {.name = "a \"b\""}, {.name = "7"}, {.name = "0a"}}};
    Specification specification = verify::spec::ParseSpecification(source);
    LookUpSwitches(specification, network);
    for (const verify::spec::Requirement& requirement : specification.requirements) {
        Require(requirement.formula.free.none(), "a requirement is closed");
        Inspect(requirement.formula, specification);
    }
}

} // namespace sdnsim::fuzz
