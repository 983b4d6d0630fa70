// The one way in for text files: decoded to UTF-8 with "\n" line ends, and able to say where a
// byte stands.
#pragma once

#include "sdnsim/base/error.h"

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace sdnsim {

constexpr size_t MAX_INPUT_FILE_BYTES = size_t{256} << 20U;
/// Whatever the format, a reader needs memory for each word and line; see Read().
constexpr size_t MAX_INPUT_FILE_WORDS = 20'000'000;
/// For files that we wrote ourselves: all that a position can count.
constexpr size_t MAX_OWN_FILE_BYTES = UINT32_MAX;

class SourceText {
  public:
    /// Decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Anything else is
    /// read as its XML declaration says, or as Windows-1252 unless that is evidently wrong. `name`
    /// is what messages call the text.
    SourceText(std::string name, std::string_view bytes);

    /// Reads a file. If that fails, the error points at `namedAt`, where the user asked for it.
    /// A file of too many bytes, lines or words is refused before it is held whole. A word starts
    /// after a space, or at a comma or an opening bracket. A larger `maxBytes` lifts all three.
    static SourceText Read(const std::filesystem::path& path, const Position& namedAt = {},
                           size_t maxBytes = MAX_INPUT_FILE_BYTES);

    const std::string& Text() const { return m_text; }
    /// The file as a whole.
    const Position& Origin() const { return m_origin; }

    /// Where the byte at `offset` of Text() stands. Columns count bytes, as compilers do.
    Position PositionAt(size_t offset) const;
    /// Where `part`, a view into Text(), starts.
    Position PositionOf(std::string_view part) const;

  private:
    Position m_origin;
    std::string m_text;
    std::vector<uint32_t> m_lineStarts;
};

} // namespace sdnsim
