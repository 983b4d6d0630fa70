// XML as a tree of elements that know where they were written.
#pragma once

#include "sdnsim/base/source-text.h"
#include "sdnsim/base/value.h"

#include <string>
#include <vector>

namespace sdnsim {

struct XmlElement {
    /// Without its namespace prefix.
    std::string name;
    /// A map of scalars. Its position is the element's.
    Value attributes;
    /// The text directly inside: a scalar, perhaps empty.
    Value text;
    std::vector<XmlElement> children;

    const Position& Where() const { return attributes.Where(); }
};

/// The character of a reference such as "&#233;" or "&#xE9;", from what stands between "&#" and
/// ";". Nothing if that is no character's number.
std::optional<uint32_t> CharacterCode(std::string_view reference);

/// The root element. Entities declared in the document are not expanded. Refuses malformed text
/// and nesting beyond MAX_NESTING.
XmlElement ParseXml(const SourceText& source);

} // namespace sdnsim
