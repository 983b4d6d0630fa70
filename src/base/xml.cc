#include "sdnsim/base/xml.h"

#include "sdnsim/base/strings.h"

#include <pugixml.hpp>

namespace sdnsim {
namespace {

XmlElement ConvertElement(const pugi::xml_node& node, const SourceText& source, size_t depth) {
    const Position where = source.PositionAt(static_cast<size_t>(node.offset_debug()) - 1);
    if (depth > MAX_NESTING) {
        RefuseNesting(where);
    }
    const std::string_view name = node.name();
    XmlElement element{.name = std::string(name.substr(name.find(':') + 1)),
                       .attributes = Value(Value::Kind::Map, where)};
    for (const pugi::xml_attribute& attribute : node.attributes()) {
        element.attributes.Add(attribute.name(), {Value::Kind::Quoted, where, attribute.value()},
                               where);
    }
    std::string text;
    for (const pugi::xml_node& child : node.children()) {
        if (child.type() == pugi::node_element) {
            element.children.push_back(ConvertElement(child, source, depth + 1));
        } else {
            text += child.value();
        }
    }
    element.text = Value(Value::Kind::Quoted, where, std::move(text));
    return element;
}

} // namespace

XmlElement ParseXml(const SourceText& source) {
    pugi::xml_document document;
    const pugi::xml_parse_result result = document.load_buffer(
        source.Text().data(), source.Text().size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
        throw InputError(source.PositionAt(static_cast<size_t>(result.offset)),
                         "this is not valid XML: " + ToLower(result.description()));
    }
    return ConvertElement(document.document_element(), source, 1);
}

} // namespace sdnsim
