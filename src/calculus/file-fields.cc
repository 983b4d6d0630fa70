#include "sdnsim/calculus/file-fields.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::calculus {
namespace {

/// In seconds, bits or bit/s. Products of a few such numbers stay well within a double.
constexpr double LEAST_QUANTITY = 1e-30;
constexpr double GREATEST_QUANTITY = 1e18;

enum class AnalysisOption { Fifo, LineShaping, Packetizer, Ignored };

/// The ignored ones set the precision of xTFA, or let it use further theorems.
constexpr auto ANALYSIS_OPTIONS =
    std::to_array<Named<AnalysisOption>>({{"FIFO", AnalysisOption::Fifo},
                                          {"IS", AnalysisOption::LineShaping},
                                          {"PK", AnalysisOption::Packetizer},
                                          {"CEIL", AnalysisOption::Ignored},
                                          {"MOH", AnalysisOption::Ignored},
                                          {"TDMI", AnalysisOption::Ignored}});

} // namespace

const std::string& NameIndex::Add(const Value& name) {
    if (!m_numbers.try_emplace(name.AsText(), m_numbers.size()).second) {
        name.Fail(fmt::format("another {} is called {} too; names must differ", m_what,
                              Quote(name.AsText())));
    }
    return name.AsText();
}

size_t NameIndex::Find(const Value& name) const {
    const auto found = m_numbers.find(name.AsText());
    if (found == m_numbers.end()) {
        std::vector<std::string_view> known;
        known.reserve(m_numbers.size());
        for (const auto& entry : m_numbers) {
            known.emplace_back(entry.first);
        }
        name.Fail(UnknownNameMessage(m_what, name.AsText(), known));
    }
    return found->second;
}

double ReadQuantity(const Value& value, Dimension dimension, std::string_view unit) {
    if (!value.IsScalar()) {
        value.Fail(fmt::format("expected one number here, in {} or with its own unit", unit));
    }
    const std::string& text = value.AsText();
    const double quantity = ParseQuantity(
        ToNumber(Trim(text)) ? fmt::format("{} {}", text, unit) : text, dimension, value.Where());
    if (quantity != 0 && (quantity < LEAST_QUANTITY || quantity > GREATEST_QUANTITY)) {
        value.Fail(fmt::format("{} is out of range; give 0, or from {} to {} s, bit or bit/s",
                               Quote(text), LEAST_QUANTITY, GREATEST_QUANTITY));
    }
    return quantity;
}

double RequirePositiveRate(double rateBps, const Value& value) {
    if (rateBps == 0) {
        value.Fail("this rate must be above zero");
    }
    return rateBps;
}

void RequireSimplePath(Path path, const Network& network, const Position& where) {
    if (path.empty()) {
        throw InputError(where, "this path crosses no server; it needs at least one");
    }
    std::ranges::sort(path);
    if (const auto twice = std::ranges::adjacent_find(path); twice != path.end()) {
        throw InputError(where, fmt::format("this path crosses server {} twice; once is the limit",
                                            Quote(network.servers[*twice].name)));
    }
}

void SetCapacity(Server& server, double capacityBps, const Value& value) {
    const double serviceBps = server.service.LongTerm().rateBps;
    if (!Sustains(capacityBps, serviceBps)) {
        value.Fail(
            fmt::format("a capacity of {} cannot carry the service of {}; it needs {} or more",
                        ReadableRate(capacityBps), Quote(server.name), ReadableRate(serviceBps)));
    }
    server.capacityBps = capacityBps;
}

void ApplyAnalysisOption(std::string_view name, const Position& where, NetworkFile& file) {
    switch (FindByName(ANALYSIS_OPTIONS, Trim(name), "option", where).value) {
    case AnalysisOption::Fifo:
        file.multiplexing = Multiplexing::Fifo;
        break;
    case AnalysisOption::LineShaping:
        file.lineShaping = true;
        break;
    case AnalysisOption::Packetizer:
        file.network.packetizer = true;
        break;
    case AnalysisOption::Ignored:
        break;
    }
}

NetworkFile ReadNetworkFile(const SourceText& source) {
    return Trim(source.Text()).starts_with('<') ? ReadWopanetXml(source) : ReadSaihuJson(source);
}

} // namespace sdnsim::calculus
