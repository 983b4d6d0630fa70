#include "sdnsim/study/engine.h"

#include "sdnsim/adversary/conformance.h"
#include "sdnsim/base/exit-status.h"
#include "sdnsim/base/json.h"
#include "sdnsim/base/output-file.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/scenario/reader.h"
#include "sdnsim/scenario/verification.h"
#include "sdnsim/study/installation.h"
#include "sdnsim/study/process.h"

#include <fmt/core.h>

namespace sdnsim::study {
namespace {

/// Only the engine knows ns-3's variants, and only we know where the user named them.
Value TcpVariantsOf(const scenario::Scenario& scenario) {
    Value variants = Value::List();
    for (const scenario::Flow& flow : scenario.flows) {
        if (const traffic::TcpTransfer* tcp = flow.source ? flow.source->Tcp() : nullptr) {
            variants.Append(
                Value::Map({{"name", tcp->variant}, {"where", tcp->variantPosition.Text()}}));
        }
    }
    return variants;
}

/// ns-3 takes defaults from NS_ATTRIBUTE_DEFAULT, NS_GLOBAL_VALUE and their kin while its libraries
/// load, too early for the engine to refuse them. NS_LOG goes too, as it can end the engine.
constexpr const char* NS3_VARIABLES = "NS_*";

void RequireEngineSuccess(int status) {
    if (status == PROGRAM_NOT_FOUND) {
        throw std::runtime_error("cannot start the engine, " + EnginePath().string());
    }
    if (status != 0) {
        const bool isBadInput = status == static_cast<int>(ExitStatus::BadInput);
        throw QuietExit{isBadInput ? status : static_cast<int>(ExitStatus::OtherFailure)};
    }
}

std::string AskForNs3Version() {
    const ProcessOutput reply = CaptureProcess({EnginePath(), "--ns3-version"}, {NS3_VARIABLES});
    fmt::print(stderr, "{}", reply.errors);
    RequireEngineSuccess(reply.status);
    return std::string(Trim(reply.output));
}

Value AskEngine(const scenario::Scenario& scenario, Value job, const std::filesystem::path& folder,
                const std::function<void()>& meanwhile = {}) {
    const std::filesystem::path jobFile = folder / "job.json";
    const std::filesystem::path replyFile = folder / "reply.json";
    WriteScenario(scenario, folder / "scenario.json");
    job.Add("tcp_variants", TcpVariantsOf(scenario));
    if (scenario.external) {
        job.Add("external_where", scenario.external->where.Text());
    }
    if (scenario.verification && scenario.verification->specification) {
        job.Add("specification_file", scenario.verification->specificationFile);
    }
    WriteFile(jobFile, ToJson(job));
    RequireEngineSuccess(
        RunProcess({EnginePath(), jobFile, replyFile}, meanwhile, {}, {NS3_VARIABLES}));
    Value reply = ParseJson(SourceText::Read(replyFile, {}, MAX_OWN_FILE_BYTES));
    std::filesystem::remove(jobFile);
    std::filesystem::remove(replyFile);
    return reply;
}

} // namespace

const std::string& Ns3Version() {
    static const std::string version = AskForNs3Version();
    return version;
}

check::Record Simulate(const scenario::Scenario& scenario, const Voidings& voidings,
                       const std::filesystem::path& folder,
                       const std::function<void()>& meanwhile) {
    Value job = Value::Map();
    job.Add("bounds_void_from_ps",
            Value::ListOf(voidings.flows, [](const Voiding& v) { return v.from.count(); }));
    return check::ReadRecord(AskEngine(scenario, std::move(job), folder, meanwhile));
}

adversary::Traffic SearchWorstCase(const scenario::Scenario& scenario,
                                   const adversary::Query& query,
                                   const std::filesystem::path& folder) {
    const std::filesystem::path own = folder / "search";
    std::filesystem::create_directory(own);
    adversary::Traffic traffic = adversary::ReadTraffic(
        AskEngine(scenario, Value::Map({{"worst_case", Describe(query)}}), own));
    std::filesystem::remove_all(own);
    if (const auto breaches = FindBreaches(scenario, traffic); !breaches.empty()) {
        throw std::logic_error("the search broke a limit of " + breaches.front());
    }
    return traffic;
}

} // namespace sdnsim::study
