// sdnsim run
#include "sdnsim/base/json.h"
#include "sdnsim/base/names.h"
#include "sdnsim/base/quantity.h"
#include "sdnsim/cli/control-table.h"
#include "sdnsim/cli/scenario-input.h"
#include "sdnsim/cli/text-table.h"
#include "sdnsim/scenario/yaml.h"
#include "sdnsim/study/report.h"
#include "sdnsim/study/run.h"
#include "sdnsim/study/summary.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::cli {
namespace {

/// Of each failed check.
constexpr size_t MAX_VIOLATIONS_PRINTED = 5;

DelayUnit UnitForDelays(const scenario::Scenario& scenario, const check::Record& record) {
    double smallest = 1;
    for (scenario::FlowIndex flow = 0; flow < scenario.flows.size(); ++flow) {
        if (const auto& delay = record.flows[flow].delay;
            delay && !scenario.flows[flow].isControl) {
            smallest = std::min(smallest, delay->meanSeconds);
        }
    }
    return DelayUnit(smallest < 1 ? smallest : 1e-3);
}

TextRow MeasuredRow(const scenario::Flow& flow, const check::FlowRecord& record,
                    const DelayUnit& unit) {
    TextRow row = {flow.name, std::to_string(record.sent), std::to_string(record.delivered),
                   std::to_string(record.Dropped()),
                   ReadableRate(study::ThroughputBps(flow, record))};
    const check::DelayRecord delay = record.delay.value_or(check::DelayRecord());
    for (const double seconds :
         {delay.meanSeconds, ToSeconds(delay.p99), ToSeconds(delay.worst.delay)}) {
        row.push_back(unit.Cell(record.delay ? std::optional(seconds) : std::nullopt));
    }
    return row;
}

/// What the flow's row does not tell, a line each.
std::string RemarksOn(const scenario::Flow& flow, const check::FlowRecord& record,
                      std::optional<double> boundSeconds) {
    const std::string name = Printable(flow.name);
    std::string remarks;
    if (flow.deadline) {
        remarks +=
            fmt::format("{}: deadline of {} {}{}\n", name, Format(*flow.deadline),
                        study::DeadlineStatus(flow, record, boundSeconds),
                        record.Dropped() > 0
                            ? fmt::format(", not counting {} dropped packets", record.Dropped())
                            : "");
    }
    if (record.inFlight > 0) {
        remarks += fmt::format(
            "{}: {} packets were still in flight after 'drain', and are not in its delays\n", name,
            record.inFlight);
    }
    if (record.delay && record.delay->lastDelivery < flow.stop && flow.source &&
        flow.source->Tcp() != nullptr && flow.source->Tcp()->total) {
        remarks += fmt::format(
            "{}: its last packet arrived after {}; throughput is the mean until its stop\n", name,
            ReadableSeconds(ToSeconds(record.delay->lastDelivery - flow.start)));
    }
    return remarks;
}

std::string RemarkOnSettled(const std::string& name, const check::Record& record,
                            scenario::FlowIndex flow) {
    const std::optional<check::Witness>& worst = record.flows[flow].worstUnderBound;
    return worst ? fmt::format("{}: its bound covers {} of its packets, which took up to {}\n",
                               name, record.external->judgedPackets[flow],
                               ReadableSeconds(ToSeconds(worst->delay)))
                 : fmt::format("{}: its bound covers none of its packets\n", name);
}

void PrintFlows(const scenario::Scenario& scenario, const study::Outcome& outcome) {
    const DelayUnit unit = UnitForDelays(scenario, outcome.record);
    std::vector<TextRow> rows = {
        {"flow", "sent", "delivered", "dropped", "throughput", "mean", "p99", "max", "bound"}};
    for (const study::MethodBound& bound : outcome.bounds.flows.front().methods) {
        rows.front().push_back(bound.method);
    }
    std::string remarks;
    for (scenario::FlowIndex index = 0; index < scenario.flows.size(); ++index) {
        const scenario::Flow& flow = scenario.flows[index];
        const check::FlowRecord& record = outcome.record.flows[index];
        if (flow.isControl) {
            continue;
        }
        const bool isVoid = outcome.voidings.flows[index].from != NEVER;
        TextRow& row = rows.emplace_back(MeasuredRow(flow, record, unit));
        row.push_back(isVoid ? "void" : unit.Cell(outcome.BoundSeconds(index)));
        for (const study::MethodBound& bound : outcome.bounds.flows[index].methods) {
            row.push_back(unit.Cell(isVoid ? std::nullopt : bound.seconds));
        }
        const std::string name = Printable(flow.name);
        if (const auto reason = outcome.NoBoundReason(index)) {
            remarks += fmt::format("{}: no bound: {}\n", name, Printable(*reason));
        }
        if (outcome.record.external && outcome.BoundSeconds(index)) {
            remarks += RemarkOnSettled(name, outcome.record, index);
        }
        remarks += RemarksOn(flow, record, outcome.BoundSeconds(index));
    }
    if (rows.size() <= scenario.flows.size()) {
        remarks += "The flows of control messages are in flows.csv.\n";
    }
    PrintTable(rows);
    fmt::print("\nDelays in {}. The bound is the least of the methods beside it.\n{}", unit.Name(),
               remarks);
}

void PrintVerdicts(const std::vector<check::Verdict>& verdicts) {
    for (const check::Verdict& verdict : verdicts) {
        if (verdict.examined > 0 || !verdict.Passed()) {
            fmt::print("check {}: {} ({} examined)\n", Printable(verdict.name),
                       verdict.Passed() ? "passed" : "FAILED", verdict.examined);
        }
        const size_t printed = std::min(verdict.violations.size(), MAX_VIOLATIONS_PRINTED);
        for (const std::string& violation : std::span(verdict.violations).first(printed)) {
            for (const std::string_view line : Split(violation, "\n")) {
                fmt::print("  {}\n", Printable(line));
            }
        }
        if (printed < verdict.violations.size()) {
            fmt::print("  and {} more\n", verdict.violations.size() - printed);
        }
    }
}

void PrintWorstCase(const scenario::Scenario& scenario, const study::Outcome& outcome) {
    const scenario::FlowIndex victim = outcome.worstCase->flow;
    const std::optional<double> reached = outcome.LongestSeconds(victim);
    std::string line = reached ? "reached " + ReadableSeconds(*reached) : "no packet arrived";
    if (const std::optional<double> share = outcome.ShareOfBound(victim)) {
        line += fmt::format(", which is {:.1f}% of its bound of {}", 100 * *share,
                            ReadableSeconds(*outcome.BoundSeconds(victim)));
    } else if (reached) {
        line += ", and it has no bound";
    }
    fmt::print("worst case of {}: {}\n", Printable(scenario.flows[victim].name), line);
}

void PrintOutcome(const scenario::Scenario& scenario, const study::Outcome& outcome) {
    if (scenario.flows.empty()) {
        fmt::print("The scenario has no flows.\n");
    } else {
        PrintFlows(scenario, outcome);
    }
    for (const std::string& note : outcome.bounds.notes) {
        fmt::print("note: {}\n", Printable(note));
    }
    if (scenario.control) {
        fmt::print("\n");
        PrintControl(outcome.record);
    }
    PrintVerdicts(outcome.verdicts);
    if (outcome.worstCase) {
        PrintWorstCase(scenario, outcome);
    }
}

void ReadWorstCase(const Arguments& arguments, const scenario::Scenario& scenario,
                   study::RunRequest& request) {
    if (const auto name = arguments.Find("--worst-case")) {
        RefuseExternal(scenario, "--worst-case needs static routes");
        if (scenario.control) {
            name->Fail("the search needs static routes; leave out 'control' and 'requests'");
        }
        request.victim = IndexByName(scenario.flows, name->AsText(), "flow", name->Where());
    }
    if (const auto effort = arguments.Find("--effort")) {
        if (!request.victim) {
            effort->Fail("this is the effort of a search; give --worst-case FLOW too");
        }
        request.searchBudget = std::llround(effort->AsNumber(0.001, 1000) *
                                            static_cast<double>(adversary::DEFAULT_BUDGET));
    }
}

ExitStatus ExecuteRun(const Arguments& arguments) {
    const bool wantsJson = arguments.WantsJson();
    auto [scenario, warnings] =
        ResolveScenario(scenario::ParseDocument(SourceText::Read(arguments.operand)), arguments);
    scenario.trace.pcap = scenario.trace.pcap || arguments.Has("--pcap");
    scenario.trace.packets = scenario.trace.packets || arguments.Has("--packets");
    const std::filesystem::path folder = arguments.OutputFolder();

    study::RunRequest request{folder, arguments.commandLine, warnings};
    ReadWorstCase(arguments, scenario, request);

    const study::Outcome outcome = study::Run(scenario, request);
    const scenario::Scenario& simulated = outcome.worstCase ? outcome.worstCase->replay : scenario;
    std::ranges::for_each(outcome.record.warnings, Warn);
    std::ranges::for_each(outcome.warnings, Warn);
    if (wantsJson) {
        fmt::print("{}", ToJson(study::Summarise(simulated, outcome)));
    } else {
        PrintOutcome(simulated, outcome);
    }
    std::fflush(stdout);

    const bool wantsReport = !arguments.Has("--no-report");
    const bool hasReport = wantsReport && study::WriteReport(folder) == ExitStatus::Fine;
    fmt::print(stderr, "Results are in {}\n",
               Printable((hasReport ? folder / "report.html" : folder).string()));
    if (!outcome.Passed()) {
        return ExitStatus::CheckFailed;
    }
    return hasReport == wantsReport ? ExitStatus::Fine : ExitStatus::OtherFailure;
}

} // namespace

Command RunCommand() {
    return {"run",
            "Simulates a scenario, and checks its delays against their bounds",
            "SCENARIO",
            "A scenario file",
            {{"-o,--output", "DIR", "The results folder; by default results/NAME"},
             SeedOption(),
             SetOption(),
             {"--worst-case", "FLOW",
              "Searches for the conforming traffic that delays this flow most, and runs that"},
             {"--effort", "FACTOR", "Multiplies the budget of that search"},
             {"--pcap", "", "Captures the frames at every port, and OpenFlow"},
             {"--packets", "", "Writes a row for every packet"},
             {"--no-report", "", "Leaves out report.html and the plots"},
             FormatOption()},
            "  sdnsim run abilene.yaml\n"
            "  sdnsim run abilene.yaml -o fast --seed 2 --set topology.link.rate=1Gbps\n"
            "  sdnsim run thesis/line.yaml --worst-case video",
            ExecuteRun};
}

} // namespace sdnsim::cli
