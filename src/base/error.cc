#include "sdnsim/base/error.h"

#include "sdnsim/base/strings.h"

#include <fmt/core.h>

namespace sdnsim {

Position::Position(std::string file) : m_file(std::make_shared<std::string>(std::move(file))) {}

Position Position::At(size_t line, size_t column) const {
    Position place = *this;
    place.m_line = static_cast<uint32_t>(line);
    place.m_column = static_cast<uint32_t>(column);
    return place;
}

Position Position::Shifted(size_t columns) const {
    return m_line == 0 ? *this : At(m_line, m_column + columns);
}

std::string Position::Text() const {
    const std::string file = Printable(File());
    return m_file && m_line != 0 ? fmt::format("{}:{}:{}", file, m_line, m_column) : file;
}

std::string Position::Describe(std::string_view message) const {
    return m_file ? fmt::format("{}: {}", Text(), message) : std::string(message);
}

} // namespace sdnsim
