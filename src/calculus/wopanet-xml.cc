// WOPANet describes nodes and links. Each output port with a service curve becomes a server; one
// without, as a station's usually is, adds no delay.
#include "sdnsim/base/xml.h"
#include "sdnsim/calculus/file-fields.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::calculus {
namespace {

void AllowChildren(const XmlElement& element, std::initializer_list<std::string_view> names) {
    for (const XmlElement& child : element.children) {
        const auto isThis = [&](std::string_view name) {
            return EqualIgnoringCase(name, child.name);
        };
        if (std::ranges::none_of(names, isThis)) {
            throw InputError(child.Where(),
                             names.size() == 0
                                 ? fmt::format("a {} holds no elements", Quote(element.name))
                                 : UnknownNameMessage("element", child.name, names));
        }
    }
}

void RefuseOtherXml(const XmlElement& root) {
    if (EqualIgnoringCase(root.name, "graphml")) {
        throw InputError(root.Where(), "this is a GraphML topology, which has no flows to bound; "
                                       "name it in a scenario, as 'topology: {file: ...}'");
    }
    const auto isHeader = [](const XmlElement& child) {
        return EqualIgnoringCase(child.name, "network");
    };
    if (!EqualIgnoringCase(root.name, "elements") &&
        std::ranges::none_of(root.children, isHeader)) {
        throw InputError(root.Where(),
                         fmt::format("this is not WOPANet XML, whose root is 'elements', not {}",
                                     Quote(root.name)));
    }
}

/// The analyses count a multicast flow once where its paths of servers start alike. That is true
/// only if the targets' paths of nodes do too: ports without service could hide a parting.
class CopyTracker {
  public:
    void StartTarget() { m_walk = m_servedWalk = 0; }

    /// False if an earlier target came through the same servers to `server`, but another way.
    bool Step(size_t node, std::optional<size_t> server) {
        m_walk = m_walks.try_emplace({m_walk, node}, m_walks.size() + 1).first->second;
        if (!server) {
            return true;
        }
        m_servedWalk = m_servedWalks.try_emplace({m_servedWalk, *server}, m_walk).first->second;
        return m_servedWalk == m_walk;
    }

  private:
    /// Walks from the source are numbered. These lead on from one by a node, and by a server.
    std::map<std::pair<size_t, size_t>, size_t> m_walks;
    std::map<std::pair<size_t, size_t>, size_t> m_servedWalks;
    size_t m_walk = 0;
    /// Up to its last server.
    size_t m_servedWalk = 0;
};

class WopanetReader {
  public:
    NetworkFile Read(const XmlElement& root) {
        RefuseOtherXml(root);
        AllowChildren(root, {"network", "station", "switch", "link", "flow"});
        const auto readAll = [&](std::string_view name, auto read) {
            for (const XmlElement& element : root.children) {
                if (EqualIgnoringCase(element.name, name)) {
                    (this->*read)(element);
                }
            }
        };
        readAll("network", &WopanetReader::ReadHeader);
        if (m_header == nullptr) {
            throw InputError(root.Where(), "a 'network' element is missing here");
        }
        readAll("station", &WopanetReader::ReadNode);
        readAll("switch", &WopanetReader::ReadNode);
        readAll("link", &WopanetReader::ReadLink);
        readAll("flow", &WopanetReader::ReadFlow);
        return std::move(m_file);
    }

  private:
    /// The attribute of the first of these elements that has it, or else the network's.
    const Value* Setting(std::string_view key, std::initializer_list<const Value*> owners) const {
        for (const Value* owner : owners) {
            if (const Value* value = owner->Find(key)) {
                return value;
            }
        }
        return m_header->Find(key);
    }

    static double Bits(const Value* value) {
        return value != nullptr ? ReadQuantity(*value, Dimension::Size, "B") : 0;
    }

    static double Bps(const Value& value) { return ReadQuantity(value, Dimension::Rate, "bps"); }

    void ReadHeader(const XmlElement& element) {
        if (m_header != nullptr) {
            throw InputError(element.Where(), "this is a second 'network' element; keep one");
        }
        AllowChildren(element, {});
        m_header = &element.attributes;
        m_header->AllowKeys({"name", "technology", "overhead", "service-latency", "service-rate",
                             "transmission-capacity", "maximum-packet-size",
                             "minimum-packet-size"});
        m_file.network.name = m_header->At("name").AsText();
        if (const Value* technology = m_header->Find("technology")) {
            for (const std::string_view option : Split(technology->AsText(), "+")) {
                ApplyAnalysisOption(option, element.Where(), m_file);
            }
        }
        if (Bits(m_header->Find("overhead")) > 0) {
            m_header->Fail("'overhead' must be 0; count it in the bursts, rates and packet sizes");
        }
    }

    void ReadNode(const XmlElement& element) {
        AllowChildren(element, {});
        element.attributes.AllowKeys(
            {"name", "service-latency", "service-rate", "transmission-capacity"});
        m_nodeNames.Add(element.attributes.At("name"));
        m_nodes.push_back(&element.attributes);
    }

    /// The server at a link's start, if that port has a service curve.
    std::optional<size_t> AddServer(const Value& link, const Value& node) {
        const Value* rate = Setting("service-rate", {&link, &node});
        const Value* latency = Setting("service-latency", {&link, &node});
        if (rate == nullptr) {
            if (latency != nullptr) {
                link.Fail("this port has a 'service-latency', so it needs a 'service-rate' too");
            }
            return std::nullopt;
        }
        const std::string name = node.At("name").AsText() + "-" + link.At("fromPort").AsText();
        Server server{.name = m_ports.Add({Value::Kind::Quoted, link.Where(), name}),
                      .service = ServiceCurve::Of(
                          {RequirePositiveRate(Bps(*rate), *rate),
                           latency != nullptr ? ReadQuantity(*latency, Dimension::Time, "s") : 0})};
        const Value* capacity = Setting("transmission-capacity", {&link, &node});
        capacity = capacity != nullptr ? capacity : rate;
        SetCapacity(server, Bps(*capacity), *capacity);
        m_file.network.servers.push_back(std::move(server));
        return m_file.network.servers.size() - 1;
    }

    void ReadLink(const XmlElement& element) {
        AllowChildren(element, {});
        const Value& link = element.attributes;
        link.AllowKeys({"name", "from", "to", "fromPort", "toPort", "service-latency",
                        "service-rate", "transmission-capacity"});
        const std::pair ends(m_nodeNames.Find(link.At("from")), m_nodeNames.Find(link.At("to")));
        if (!m_links.try_emplace(ends, AddServer(link, *m_nodes[ends.first])).second) {
            link.Fail("another link joins these nodes the same way, and a path could mean either; "
                      "keep one");
        }
    }

    Path ReadTarget(const XmlElement& target, size_t node, CopyTracker& copies) const {
        target.attributes.AllowKeys({"name"});
        AllowChildren(target, {"path"});
        Path path;
        copies.StartTarget();
        for (const XmlElement& step : target.children) {
            AllowChildren(step, {});
            step.attributes.AllowKeys({"node"});
            const Value& name = step.attributes.At("node");
            const auto link = m_links.find({node, m_nodeNames.Find(name)});
            if (link == m_links.end()) {
                name.Fail(fmt::format("no link leads from {} to {}; add one",
                                      Quote(m_nodes[node]->At("name").AsText()),
                                      Quote(name.AsText())));
            }
            if (link->second) {
                path.push_back(*link->second);
            }
            node = link->first.second;
            if (!copies.Step(node, link->second)) {
                name.Fail("two copies of this flow come here by different ways, and would be "
                          "counted as one; make them two flows");
            }
        }
        RequireSimplePath(path, m_file.network, target.Where());
        return path;
    }

    void ReadFlow(const XmlElement& element) {
        AllowChildren(element, {"target"});
        const Value& attributes = element.attributes;
        attributes.AllowKeys({"name", "source", "arrival-curve", "lb-burst", "lb-rate",
                              "maximum-packet-size", "minimum-packet-size"});
        if (!EqualIgnoringCase(Trim(attributes.At("arrival-curve").AsText()), "leaky-bucket")) {
            attributes.Fail("the only 'arrival-curve' that can be read is 'leaky-bucket'");
        }
        const Value* largest = Setting("maximum-packet-size", {&attributes});
        if (m_file.network.packetizer && largest == nullptr) {
            attributes.Fail("with PK, a flow or the network needs 'maximum-packet-size'");
        }
        if (element.children.empty()) {
            attributes.Fail("a flow needs at least one 'target' element");
        }
        Flow flow{.name = m_flows.Add(attributes.At("name")),
                  .arrival = ArrivalCurve::Of(
                      {Bits(&attributes.At("lb-burst")), Bps(attributes.At("lb-rate"))}),
                  .maxPacketBits = Bits(largest),
                  .minPacketBits = Bits(Setting("minimum-packet-size", {&attributes}))};
        const size_t source = m_nodeNames.Find(attributes.At("source"));
        CopyTracker copies;
        for (const XmlElement& target : element.children) {
            (flow.path.empty() ? flow.path : flow.multicast.emplace_back()) =
                ReadTarget(target, source, copies);
        }
        m_file.network.flows.push_back(std::move(flow));
    }

    NetworkFile m_file;
    const Value* m_header = nullptr;
    std::vector<const Value*> m_nodes;
    NameIndex m_nodeNames{"node"};
    NameIndex m_ports{"output port"};
    NameIndex m_flows{"flow"};
    /// By the nodes at its ends: the server at its start.
    std::map<std::pair<size_t, size_t>, std::optional<size_t>> m_links;
};

} // namespace

NetworkFile ReadWopanetXml(const SourceText& source) {
    return WopanetReader().Read(ParseXml(source));
}

} // namespace sdnsim::calculus
