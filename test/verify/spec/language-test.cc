// The language on networks whose answers are plain, the thesis's examples, and the errors.
#include "sdnsim/verify/spec/requirements.h"
#include "support/test-support.h"
#include "verify/random-network.h"

#include <fmt/core.h>

namespace sdnsim::verify::test {
namespace {

using sdnsim::test::Refuses;

/// Each switch sends IP from port 1 and 2 on to port 63, which leads to port 2 of the next.
Network Procession(size_t switches) {
    Network network;
    for (SwitchIndex node = 0; node < switches; ++node) {
        Switch& device = network.switches.emplace_back(SwitchOf(
            fmt::format("s{}", node), 2, node == 0 ? "ip,actions=63" : "in_port=2,ip,actions=63"));
        device.ports.push_back({63});
        if (node > 0) {
            network.links.push_back({{node - 1, 63}, {node, 2}});
        }
    }
    return network;
}

std::vector<Property> VerdictsOn(Network network, const SourceText& source,
                                 Bytes memory = DEFAULT_MEMORY) {
    Verifier verifier(std::move(network), memory);
    const spec::Specification specification = spec::ParseSpecification(source);
    RefuseRequirementsOfRuns(specification);
    AddRequirements(verifier, specification);
    std::vector<Property> properties;
    properties.reserve(verifier.PropertyCount());
    for (size_t index = 0; index < verifier.PropertyCount(); ++index) {
        properties.push_back(verifier.Report(index));
    }
    return properties;
}

Property VerdictOn(Network network, const std::string& formula, Bytes memory = DEFAULT_MEMORY) {
    return VerdictsOn(std::move(network), SourceText("a.spec", "main: f() := " + formula + ";"),
                      memory)
        .at(0);
}

/// "+" for each that holds.
std::string SignsOfExample(Network network, const std::string& file) {
    std::string signs;
    for (const Property& property :
         VerdictsOn(std::move(network),
                    SourceText::Read(sdnsim::test::SourcePath("scenarios/verify/" + file)))) {
        signs += property.holds ? '+' : '-';
    }
    return signs;
}

TEST(ThesisExamples, TellOneFlowOnALinkFromMany) {
    Network network = Procession(17);
    EXPECT_EQ(SignsOfExample(network, "tour.spec"), "+--");
    network.switches[0].tables =
        SwitchOf("s0", 0,
                 "ip,eth_dst=02:00:00:00:00:01,eth_src=02:00:00:00:00:00/ff:00:00:00:00:00,"
                 "actions=63")
            .tables;
    EXPECT_EQ(SignsOfExample(network, "tour.spec"), "+++");
}

TEST(ThesisExamples, FindADetourOfEightStepsUnlessItPassesSwitch16) {
    for (const SwitchIndex detour : {15, 16}) {
        Network network = Procession(17);
        network.links.resize(6);
        network.switches[8].tables = {};
        network.links.push_back({{6, 63}, {detour, 2}});
        network.links.push_back({{detour, 63}, {7, 2}});
        EXPECT_EQ(SignsOfExample(network, "tour.spec"), detour == 16 ? "+++" : "++-");
    }
}

TEST(ThesisExamples, CountTheSwitchesOfAPath) {
    EXPECT_EQ(SignsOfExample(Procession(3), "path-length.spec"), "+");
    EXPECT_EQ(SignsOfExample(Procession(4), "path-length.spec"), "-");
}

TEST(ThesisExamples, TellLoopsOfStatesFromLoopsOfSwitches) {
    Network network = Procession(3);
    EXPECT_EQ(SignsOfExample(network, "loops.spec"), "++");
    network.links.push_back({{2, 63}, {1, 1}});
    EXPECT_EQ(SignsOfExample(network, "loops.spec"), "+-");
    network.links.back().to.port = 2;
    EXPECT_EQ(SignsOfExample(network, "loops.spec"), "--");
}

TEST(Formulas, HaveAWitnessWithTheRulesAndRewritesOfItsPath) {
    Network network = Procession(3);
    network.switches[1].tables =
        SwitchOf("s1", 0, "\nin_port=2,ip,nw_dst=10.0.0.0/8,actions=mod_nw_dst:1.2.3.4,63").tables;
    const Property property =
        VerdictOn(network, "not Exists[X: In(X) & Exists[Y: R_tc(X, Y) & Out(Y)]]");
    const Witness witness = property.witness.value();
    ASSERT_EQ(witness.path.size(), 3U);
    EXPECT_EQ(FormatPacket(witness.path[0].header), "ip,nw_dst=10.0.0.0");
    EXPECT_EQ(witness.path[1].rules.at(0).where.Line(), 2U);
    EXPECT_EQ(FormatPacket(witness.path[2].header), "ip,nw_dst=1.2.3.4");
    EXPECT_EQ(witness.ending, "leaves by s2:63 as Y");
    EXPECT_EQ(property.headers.value().prefixes, std::vector<std::string>{"ip,nw_dst=10.0.0.0/8"});

    const Property lost = VerdictOn(network, "Forall[X: In(X) & X.w == \"s0\" & X.nw_dst == "
                                             "11.0.0.1 => Exists[Y: R_tc(X, Y) & Out(Y)]]");
    EXPECT_EQ(lost.witness.value().ending, "arrives at s1:2 and is dropped (table-miss)");
    EXPECT_EQ(VerdictOn(network, "Exists[X: In(X) & Out(X)]").notes,
              std::vector<std::string>{"no state will do for X"});
}

TEST(Formulas, MeanWhatTheManualSays) {
    for (const char* truth : {
             "True() or False() and False()",
             "False() implies False() implies False()",
             "\"0a.ff\" == \"0A.FF\" /* a comment */ && !False() // another\n",
             "Forall[X: X.eth_dst == 02:00:00:00:00:aa => X.h[5:6] == \"aa\"]",
             "Forall[X: X.nw_dst == 10.1.0.0/16 => X.h[20:22] == \"0a.01\" & X.eth_type == 0x800]",
             R"(Forall[X: X.w == "s1" & X.p == 63 & X.d == "in" => X.t == "00.01.01.00.3f"])",
             "Forall[X: Forall[Y: X.r == Y.r & X.w == Y.w => X == Y]]",
             "Exists[X: X.eth_type == 0x806 & X.nw_dst != 0.0.0.0/0]",
             "not Exists[X: X.tcp_dst == 80 & X.udp_dst == 80]",
             "not Exists[X: X.p == 3]",
             "Exists[X: X.nw_dst == 10.0.0.0/24 & Exists[Y: Y.nw_src == X.nw_dst]]",
         }) {
        EXPECT_TRUE(VerdictOn(Procession(2), truth).holds) << truth;
        EXPECT_FALSE(VerdictOn(Procession(2), fmt::format("not ({})", truth)).holds) << truth;
    }
}

TEST(Formulas, ThatAreTooLargeEndWithTheirNameAndTheLimit) {
    try {
        VerdictOn(Procession(2), "Exists[X: X.eth_src == X.eth_dst]", Bytes{4'000'000});
        FAIL();
    } catch (const TooLarge& error) {
        EXPECT_TRUE(std::string(error.what()).starts_with("a.spec:1:7: 'f' is too large"));
        EXPECT_NE(std::string(error.what()).find("memory limit"), std::string::npos)
            << error.what();
    }
    EXPECT_TRUE(VerdictOn(Procession(2), "Exists[X: In(X)]").holds);
}

TEST(Specifications, AreRefusedWithAPosition) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"Exists[X: In(Y)]", "1:27: unknown variable 'Y'"},
        {"Exists[X: in(X)]", "1:24: unknown definition 'in'; did you mean 'In'?"},
        {"f()", "1:14: unknown definition 'f'"},
        {"Exists[X: R_tc(X)]", "1:24: 'R_tc' takes 2 arguments, not 1"},
        {"Exists[X: X.nw_dts == 1]", "1:26: unknown field 'nw_dts'; did you mean 'nw_dst'?"},
        {"Exists[X: X.nw_dst == 10.0.0.256]", "1:36: "},
        {"Exists[X: X.nw_dst == \"10.20.30.40\"]", "1:36: write a value of nw_dst without quotes"},
        {"Exists[X: X.w == \"s7\"]", "1:31: unknown switch 's7'"},
        {"Exists[X: X.w == \"07\"]", "1:31: there is no switch '07'"},
        {"Exists[X: X.w == X.h]", "1:28: the left side has 2 bytes and the right side 47 bytes"},
        {"Exists[X: X.h[3:48] == 1]", "1:28: a slice runs from"},
        {"Exists[X: Exists[Y: Closure{3:1}[X, Y: True()]]]", "1:42: this range is empty"},
        {"Exists[X: In(X)", "1:29: expected ']', not ';'"},
        {"True() /* and", "1:21: this comment never ends"},
        {"True() # why", "1:21: '#' has no meaning here"},
        {"always True()", "1:7: 'f' speaks of a run"},
        {std::string(5000, '(') + "True()", "formulas nest more than 200 deep"},
    };
    for (const auto& entry : cases) {
        EXPECT_TRUE(Refuses([&] { VerdictOn(Procession(2), entry.first); }, entry.second));
    }
}

TEST(Specifications, HaveLimits) {
    const auto refuses = [](const std::string& text, std::string_view part) {
        return Refuses([&] { spec::ParseSpecification(SourceText("a.spec", text)); }, part);
    };
    std::string doubling = "aux: f0(X) := In(X);\n";
    for (int level = 1; level < 40; ++level) {
        doubling += fmt::format("aux: f{0}(X) := f{1}(X) & f{1}(X);\n", level, level - 1);
    }
    EXPECT_TRUE(refuses(doubling, "over 100000 terms"));
    EXPECT_TRUE(refuses("main: f(A, B, C, D, E, F, G, H) := T(A, B) | T(C, D) & T(E, F) & T(G, H) "
                        "& not (T(A, C) & T(E, G) & T(B, H) & T(D, F));",
                        "speaks of 8 states at once"));
    std::string parameters = "X0";
    std::string all = "In(X0)";
    for (size_t variable = 1; variable < spec::MAX_SCOPE; ++variable) {
        parameters += fmt::format(", X{}", variable);
        all += fmt::format(" & In(X{})", variable);
    }
    EXPECT_TRUE(refuses(fmt::format("aux: c(X, Y) := Closure{{+}}[X, Y: T(X, Y)];\n"
                                    "main: f({}) := c(X0, X31) -> {};",
                                    parameters, all),
                        "states at once"));
    EXPECT_TRUE(refuses("aux: f() := True();", "there is nothing to verify"));
}

} // namespace
} // namespace sdnsim::verify::test
