#include "sdnsim/base/xml.h"

#include "sdnsim/base/strings.h"

#include <pugixml.hpp>

#include <charconv>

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

/// pugixml would encode any number, and so make text that is not UTF-8.
void CheckCharacterReferences(const SourceText& source) {
    const std::string_view text = source.Text();
    for (size_t at = 0; at < text.size(); ++at) {
        const std::string_view rest = text.substr(at);
        if (rest.starts_with("<!--") || rest.starts_with("<![CDATA[")) {
            at += std::min(rest.find(rest[2] == '-' ? "-->" : "]]>"), rest.size());
        } else if (rest.starts_with("&#")) {
            const size_t end = rest.find_first_not_of("x0123456789abcdefABCDEF", 2);
            if (end < rest.size() && rest[end] == ';' && !CharacterCode(rest.substr(2, end - 2))) {
                throw InputError(source.PositionAt(at),
                                 "no character has this number; write the character itself");
            }
        }
    }
}

} // namespace

std::optional<uint32_t> CharacterCode(std::string_view reference) {
    const bool isHex = reference.starts_with('x') || reference.starts_with('X');
    reference.remove_prefix(isHex ? 1 : 0);
    uint32_t code = 0;
    const char* last = std::to_address(reference.end());
    const char* end =
        std::from_chars(std::to_address(reference.begin()), last, code, isHex ? 16 : 10).ptr;
    const bool isCharacter = code > 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    return end == last && isCharacter ? std::optional(code) : std::nullopt;
}

XmlElement ParseXml(const SourceText& source) {
    CheckCharacterReferences(source);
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
