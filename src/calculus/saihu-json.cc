#include "sdnsim/base/json.h"
#include "sdnsim/calculus/file-fields.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::calculus {
namespace {

constexpr auto SAIHU_MULTIPLEXINGS = std::to_array<Named<Multiplexing>>(
    {{"ARBITRARY", Multiplexing::Blind}, {"FIFO", Multiplexing::Fifo}});

class SaihuReader {
  public:
    explicit SaihuReader(const Value& root) : m_root(root), m_header(root.At("network")) {}

    NetworkFile Read() {
        m_root.AllowKeys({"network", "flows", "servers", "input_lines"});
        ReadHeader();
        for (const Value& server : m_root.At("servers").AsList()) {
            ReadServer(server);
        }
        if (const Value* lines = m_root.Find("input_lines")) {
            for (const Value& line : lines->AsList()) {
                line.AllowKeys({"name", "capacity", "rate_unit"});
                m_file.network.inputLines.push_back(
                    {m_lines.Add(line.At("name")), PositiveRate(line.At("capacity"), line)});
            }
        }
        for (const Value& flow : m_root.At("flows").AsList()) {
            ReadFlow(flow);
        }
        return std::move(m_file);
    }

  private:
    /// An object's own value for a key, or else the network's; with the object that gave it.
    std::pair<const Value*, const Value&> Inherited(const Value& object,
                                                    std::string_view key) const {
        const Value& owner = object.Find(key) != nullptr ? object : m_header;
        return {owner.Find(key), owner};
    }

    double Quantity(const Value& value, Dimension dimension, const Value& owner) const {
        constexpr auto UNITS = std::to_array<Named<std::string_view>>(
            {{"time_unit", "s"}, {"data_unit", "b"}, {"rate_unit", "bps"}});
        const auto& [key, baseUnit] = UNITS.at(static_cast<size_t>(dimension));
        const Value* unit = Inherited(owner, key).first;
        if (unit == nullptr) {
            return ReadQuantity(value, dimension, baseUnit);
        }
        // A wrong unit is refused where it stands, not at the number that uses it.
        ParseQuantity("1 " + unit->AsText(), dimension, unit->Where());
        return ReadQuantity(value, dimension, unit->AsText());
    }

    double PositiveRate(const Value& value, const Value& owner) const {
        return RequirePositiveRate(Quantity(value, Dimension::Rate, owner), value);
    }

    double PacketBits(const Value& flow, std::string_view key) const {
        const auto [value, owner] = Inherited(flow, key);
        return value != nullptr ? Quantity(*value, Dimension::Size, owner) : 0;
    }

    /// The number of pieces of a curve given as two lists: `key` and "rates".
    static size_t PieceCount(const Value& curve, std::string_view key) {
        curve.AllowKeys({key, "rates"});
        const size_t count = curve.At(key).AsList().size();
        if (count == 0 || count > MAX_CURVE_PIECES || count != curve.At("rates").AsList().size()) {
            curve.Fail(
                fmt::format("'{}' and 'rates' must be lists of the same length, from 1 to {}", key,
                            MAX_CURVE_PIECES));
        }
        return count;
    }

    void ReadHeader() {
        // Saihu's documentation spells the options both ways.
        m_header.AllowKeys({"name", "multiplexing", "packetizer", "analysis_option",
                            "analysis_options", "time_unit", "data_unit", "rate_unit",
                            "max_packet_length", "min_packet_length", "capacity"});
        m_file.network.name = m_header.At("name").AsText();
        if (const Value* packetizer = m_header.Find("packetizer")) {
            m_file.network.packetizer = packetizer->AsBool();
        }
        for (const std::string_view key : {"analysis_option", "analysis_options"}) {
            if (const Value* options = m_header.Find(key)) {
                for (const Value& option : OneOrMany(*options)) {
                    ApplyAnalysisOption(option.AsText(), option.Where(), m_file);
                }
            }
        }
        if (const Value* name = m_header.Find("multiplexing")) {
            m_file.multiplexing =
                FindByName(SAIHU_MULTIPLEXINGS, Trim(name->AsText()), "multiplexing", name->Where())
                    .value;
        }
    }

    ServiceCurve ReadService(const Value& server, double constantDelaySeconds) const {
        const Value& curve = server.At("service_curve");
        std::vector<RateLatency> pieces(curve.IsNull() ? 0 : PieceCount(curve, "latencies"));
        for (size_t i = 0; i < pieces.size(); ++i) {
            const Value& latency = curve.At("latencies").AsList()[i];
            pieces[i] = {PositiveRate(curve.At("rates").AsList()[i], server),
                         Quantity(latency, Dimension::Time, server) - constantDelaySeconds};
            if (pieces[i].latencySeconds < 0) {
                latency.Fail("a latency includes 'constant_delay', so it cannot be less than that");
            }
        }
        return ServiceCurve(std::move(pieces));
    }

    void ReadServer(const Value& object) {
        object.AllowKeys({"name", "service_curve", "capacity", "constant_delay", "time_unit",
                          "data_unit", "rate_unit"});
        Server server{.name = m_servers.Add(object.At("name"))};
        if (const Value* delay = object.Find("constant_delay")) {
            server.constantDelaySeconds = Quantity(*delay, Dimension::Time, object);
        }
        server.service = ReadService(object, server.constantDelaySeconds);
        const auto [capacity, owner] = Inherited(object, "capacity");
        if (capacity == nullptr) {
            server.capacityBps = server.service.LongTerm().rateBps;
        } else if (!capacity->IsNull()) {
            SetCapacity(server, Quantity(*capacity, Dimension::Rate, owner), *capacity);
        }
        m_file.network.servers.push_back(std::move(server));
    }

    ArrivalCurve ReadArrival(const Value& flow) const {
        const Value& curve = flow.At("arrival_curve");
        std::vector<Bucket> buckets(curve.IsNull() ? 0 : PieceCount(curve, "bursts"));
        for (size_t i = 0; i < buckets.size(); ++i) {
            buckets[i] = {Quantity(curve.At("bursts").AsList()[i], Dimension::Size, flow),
                          Quantity(curve.At("rates").AsList()[i], Dimension::Rate, flow)};
        }
        return ArrivalCurve(std::move(buckets));
    }

    Path ReadPath(const Value& names) const {
        Path path;
        for (const Value& name : names.AsList()) {
            path.push_back(m_servers.Find(name));
        }
        RequireSimplePath(path, m_file.network, names.Where());
        return path;
    }

    void ReadFlow(const Value& object) {
        object.AllowKeys({"name", "path", "path_name", "multicast", "arrival_curve", "input_line",
                          "max_packet_length", "min_packet_length", "time_unit", "data_unit",
                          "rate_unit"});
        Flow flow{.name = m_flows.Add(object.At("name")),
                  .path = ReadPath(object.At("path")),
                  .arrival = ReadArrival(object),
                  .maxPacketBits = PacketBits(object, "max_packet_length"),
                  .minPacketBits = PacketBits(object, "min_packet_length")};
        if (const Value* branches = object.Find("multicast")) {
            for (const Value& branch : branches->AsList()) {
                branch.AllowKeys({"name", "path"});
                flow.multicast.push_back(ReadPath(branch.At("path")));
            }
        }
        if (const Value* line = object.Find("input_line")) {
            flow.inputLine = m_lines.Find(*line);
        }
        if (m_file.network.packetizer && Inherited(object, "max_packet_length").first == nullptr) {
            object.Fail("with a packetizer, a flow or the network needs 'max_packet_length'");
        }
        m_file.network.flows.push_back(std::move(flow));
    }

    const Value& m_root;
    const Value& m_header;
    NetworkFile m_file;
    NameIndex m_servers{"server"};
    NameIndex m_lines{"input line"};
    NameIndex m_flows{"flow"};
};

Value ServerToValue(const Server& server) {
    const auto& pieces = server.service.Pieces();
    const auto latency = [&](RateLatency piece) {
        return piece.latencySeconds + server.constantDelaySeconds;
    };
    const auto rate = [](RateLatency piece) { return piece.rateBps; };
    const Value curve = Value::Map(
        {{"latencies", Value::ListOf(pieces, latency)}, {"rates", Value::ListOf(pieces, rate)}});
    Value object = Value::Map({{"name", server.name},
                               {"service_curve", pieces.empty() ? Value() : curve},
                               {"capacity", server.capacityBps}});
    if (server.constantDelaySeconds > 0) {
        object.Add("constant_delay", server.constantDelaySeconds);
    }
    return object;
}

Value ArrivalToValue(const ArrivalCurve& arrival) {
    if (!arrival.IsBounded()) {
        return {};
    }
    const auto& buckets = arrival.Buckets();
    return Value::Map({{"bursts", Value::ListOf(buckets, [](Bucket b) { return b.burstBits; })},
                       {"rates", Value::ListOf(buckets, [](Bucket b) { return b.rateBps; })}});
}

Value FlowToValue(const Flow& flow, const Network& network) {
    const auto names = [&](const Path& path) {
        return Value::ListOf(path, [&](size_t server) { return network.servers[server].name; });
    };
    Value object = Value::Map({{"name", flow.name}, {"path", names(flow.path)}});
    if (!flow.multicast.empty()) {
        object.Add("multicast", Value::ListOf(flow.multicast, [&](const Path& path) {
                       return Value::Map({{"path", names(path)}});
                   }));
    }
    object.Add("arrival_curve", ArrivalToValue(flow.arrival));
    object.Add("max_packet_length", flow.maxPacketBits);
    object.Add("min_packet_length", flow.minPacketBits);
    if (flow.inputLine) {
        object.Add("input_line", network.inputLines[*flow.inputLine].name);
    }
    return object;
}

} // namespace

NetworkFile ReadSaihuJson(const SourceText& source) {
    const Value root = ParseJson(source);
    return SaihuReader(root).Read();
}

std::string ToSaihuJson(const NetworkFile& file) {
    const Network& network = file.network;
    Validate(network);
    Value root = Value::Map(
        {{"network",
          Value::Map({{"name", network.name},
                      {"multiplexing", NameOf(SAIHU_MULTIPLEXINGS, file.multiplexing)},
                      {"packetizer", network.packetizer},
                      {"analysis_option", file.lineShaping ? Value::List({"IS"}) : Value::List()},
                      {"time_unit", "s"},
                      {"data_unit", "b"},
                      {"rate_unit", "bps"}})},
         {"flows", Value::ListOf(network.flows,
                                 [&](const Flow& flow) { return FlowToValue(flow, network); })},
         {"servers", Value::ListOf(network.servers, ServerToValue)}});
    if (!network.inputLines.empty()) {
        root.Add("input_lines", Value::ListOf(network.inputLines, [](const InputLine& line) {
                     return Value::Map({{"name", line.name}, {"capacity", line.capacityBps}});
                 }));
    }
    return ToJson(root);
}

} // namespace sdnsim::calculus
