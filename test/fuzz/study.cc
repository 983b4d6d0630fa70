// Study files: their grids, of which each run can be named, and their plots.
#include "sdnsim/base/json.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/scenario/yaml.h"
#include "sdnsim/study/sweep/plots.h"
#include "sdnsim/study/sweep/study-file.h"
#include "text-fuzz.h"

#include <algorithm>
#include <set>

namespace sdnsim::fuzz {
namespace {

/// A pattern would be matched against the disk, and a long range that is within the limit is slow.
bool IsCostly(const Value& value) {
    if (value.IsList()) {
        return std::ranges::any_of(value.AsList(), IsCostly);
    }
    if (value.IsMap()) {
        return std::ranges::any_of(value.AsMap(), IsCostly, &Value::Entry::value);
    }
    if (value.IsNull()) {
        return false;
    }
    const int64_t number = ToInteger(Trim(value.AsText())).value_or(0);
    return value.AsText().find_first_of("*?[") != std::string::npos ||
           (number > 1000 && std::cmp_less_equal(number, study::MAX_STUDY_RUNS));
}

void CheckRun(const study::Study& read, size_t run) {
    const std::vector<std::string> parameters = read.Parameters();
    std::set<std::string> columns;
    for (const auto& [column, label] : read.RunAt(run).labels) {
        Require(label.IsScalar(), "a label fits in a cell");
        Require(std::ranges::count(parameters, column) == 1, "each label has its column");
        Require(columns.insert(column).second, "a run has one label in a column");
    }
    Require(NameRun(read, run).find('\n') == std::string::npos, "a run's name is one line");
}

} // namespace

std::vector<std::string_view> Samples() {
    return {R"(version: 1
title: Loss
scenario: base.yaml
set: {duration: 1s, "flows[0].queue": voice}
vary:
  control.protocol: [gen-paxos, raft]
  control.channel.loss: [0, 0.05, 2e-1]
  shaping: {off: {flows.video.shaper: null}, on: {}}
seeds: 3
time_limit: 10s
expect_failures: yes
slurm: {partition: long, time: "1:00:00", mem: 1G, pack: 4}
plots:
  - {name: loss, kind: bar, x: [control.protocol, shaping], y: acks, log: y, y_scale: 1e3}
  - x: control.channel.loss
    y: [sent, {metric: delay_max_s, label: worst, where: {flow: call}}]
    by: control.protocol
    panels: [shaping]
    where: {control.channel.loss: [0, 0.2]}
    published: {paper: [[0, 1.5], [0.05, 2]]}
  - {trace: time-series.csv, x: time_s, y: bytes, cumulative: true, x_label: t, title: Bytes}
)",
            R"(command: place
input: a.graphml
vary: {--controllers: {from: 1, to: 9, step: 2}, --objective: worst, --at: [[1, 2], [3]]}
seeds: {from: 5, to: 7}
)",
            R"(scenario: {topology: {generator: {kind: line, switches: 2}}}
points:
  - &first {labels: {depth: 2, run: a}, switches: {scheduler: drr}}
  - {<<: *first, labels: {depth: 3}}
  - {duration: 2s, --flow: call}
vary: {switches.architecture: [oq, voq]}
seeds: [0, 9223372036854775807]
)",
            R"({"command": "bounds", "vary": {"input": ["a.json", "b.json"],
                "a": {"from": 1, "to": 1000000000000}}})"};
}

void Read(const SourceText& source) {
    const Value document = scenario::ParseDocument(source);
    if (IsCostly(document)) {
        return;
    }
    const study::Study read = study::ReadStudy(document, "input");
    const size_t count = read.RunCount();
    Require(count >= 1 && count <= study::MAX_STUDY_RUNS, "the grid is within its limit");
    for (const size_t run : {size_t{0}, count / 2, count - 1}) {
        CheckRun(read, run);
    }
    MissingMetrics(read, {"sent", "acks"});
    const std::string plots = ToJson(read.plots);
    Require(ToJson(ParseJson(SourceText("the plots", plots))) == plots, "the plots read back");
}

} // namespace sdnsim::fuzz
