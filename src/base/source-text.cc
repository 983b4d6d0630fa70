#include "sdnsim/base/source-text.h"

#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <iconv.h>
#include <optional>
#include <utility>

namespace sdnsim {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid, or the system does not know the encoding.
std::optional<std::string> ConvertToUtf8(std::string_view bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<intptr_t>(converter) == -1) {
        return std::nullopt;
    }
    std::string text;
    std::array<char, 1U << 16U> chunk{};
    char* in = const_cast<char*>(bytes.data()); // iconv does not write through it
    size_t inLeft = bytes.size();
    bool valid = true;
    while (valid && inLeft > 0) {
        char* out = chunk.data();
        size_t outLeft = chunk.size();
        valid = iconv(converter, &in, &inLeft, &out, &outLeft) != SIZE_MAX || errno == E2BIG;
        text.append(chunk.data(), out);
    }
    iconv_close(converter);
    return valid ? std::optional(std::move(text)) : std::nullopt;
}

/// The encoding that a byte-order mark states, or that the zero byte of an ASCII first character
/// gives away.
const char* MarkedEncoding(std::string_view bytes) {
    if (bytes.starts_with("\xEF\xBB\xBF")) {
        return "UTF-8";
    }
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return bytes[0] == '\0' ? "UTF-32BE" : "UTF-32LE";
    }
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0')) {
        return "UTF-16BE";
    }
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) {
        return "UTF-16LE";
    }
    return nullptr;
}

/// Whether some bytes form a UTF-8 character beyond ASCII, as Windows-1252 text hardly ever does.
bool HasUtf8Character(std::string_view bytes) {
    const auto is = [&](size_t i, unsigned low, unsigned high) {
        return i < bytes.size() && static_cast<uint8_t>(bytes[i]) >= low &&
               static_cast<uint8_t>(bytes[i]) <= high;
    };
    for (size_t i = 0; i < bytes.size(); ++i) {
        if (is(i + 1, 0x80, 0xBF) &&
            (is(i, 0xC2, 0xDF) || (is(i, 0xE0, 0xF4) && is(i + 2, 0x80, 0xBF)))) {
            return true;
        }
    }
    return false;
}

/// That of <?xml version="1.0" encoding="windows-1251"?>, or empty. So it is for the names that
/// tools write whatever the text is.
std::string DeclaredEncoding(std::string_view bytes) {
    constexpr size_t MAX_DECLARATION_BYTES = 200;
    const std::string_view start = bytes.substr(0, MAX_DECLARATION_BYTES);
    const auto words = Split(start.substr(0, start.find("?>")), " \t\r\n=\"'/");
    const auto key = std::ranges::find(words, "encoding");
    const bool isDeclared = start.starts_with("<?xml") && words.end() - key > 1;
    const std::string name = isDeclared ? ToLower(key[1]) : "";
    const bool isLoose = name == "utf-8" || name == "us-ascii" || name == "iso-8859-1";
    return isLoose ? "" : name;
}

/// Western words have a few accented letters among plain ones. Those of other scripts, read as
/// Windows-1252, have nothing else.
bool HasForeignWord(std::string_view bytes) {
    constexpr size_t MOST_IN_A_ROW = 3;
    size_t run = 0;
    return std::ranges::any_of(bytes, [&](char c) {
        run = static_cast<uint8_t>(c) >= 0xC0 ? run + 1 : 0;
        return run > MOST_IN_A_ROW;
    });
}

/// For text that has no mark and is not UTF-8.
std::optional<std::string> DecodeCodePage(std::string_view bytes, const Position& origin) {
    if (bytes.find('\0') != std::string_view::npos) {
        return std::nullopt;
    }
    if (const std::string declared = DeclaredEncoding(bytes); !declared.empty()) {
        return ConvertToUtf8(bytes, declared.c_str());
    }
    if (HasUtf8Character(bytes)) {
        throw InputError(origin, "this text is partly UTF-8 and partly not, or in an East Asian "
                                 "code page; save it again as UTF-8");
    }
    if (HasForeignWord(bytes)) {
        throw InputError(origin, "this text is in a code page that does not seem to be "
                                 "Windows-1252, and nothing says which; save it as UTF-8");
    }
    return ConvertToUtf8(bytes, "WINDOWS-1252");
}

std::string Decode(std::string_view bytes, const Position& origin) {
    const char* marked = MarkedEncoding(bytes);
    auto text = ConvertToUtf8(bytes, marked != nullptr ? marked : "UTF-8");
    if (!text && marked == nullptr) {
        text = DecodeCodePage(bytes, origin);
    }
    if (!text || text->find('\0') != std::string::npos) {
        throw InputError(origin, "this is not a text file in a known encoding; save it as UTF-8");
    }
    constexpr std::string_view BYTE_ORDER_MARK = "\uFEFF";
    while (text->starts_with(BYTE_ORDER_MARK)) {
        text->erase(0, BYTE_ORDER_MARK.size());
    }
    return std::move(*text);
}

/// Works on bytes in any of the encodings, since it passes over zeros.
class WordCounter {
  public:
    void Add(std::string_view bytes) {
        for (const char c : bytes) {
            if (c == ',' || c == '[' || c == '{' || c == '<') {
                ++m_words;
                m_gap = Gap::Counted;
            } else if (c == ' ' || c == '\t' || c == '\n' || c == '\r') {
                m_lineFeeds += c == '\n' ? 1 : 0;
                m_returns += c == '\r' ? 1 : 0;
                m_gap = std::max(m_gap, Gap::Blank);
            } else if (c != '\0') {
                m_words += std::exchange(m_gap, Gap::None) == Gap::Blank ? 1 : 0;
            }
        }
    }

    size_t WordsOrLines() const { return std::max({m_words, m_lineFeeds, m_returns}); }

  private:
    /// What stands between the last word and here.
    enum class Gap { None, Blank, Counted };

    Gap m_gap = Gap::Blank;
    size_t m_words = 0;
    size_t m_lineFeeds = 0;
    size_t m_returns = 0;
};

void UnifyLineEnds(std::string& text) {
    size_t kept = 0;
    for (size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\r') {
            text[kept++] = text[i];
        } else if (text[i + 1] != '\n') {
            text[kept++] = '\n';
        }
    }
    text.resize(kept);
}

} // namespace

SourceText::SourceText(std::string name, std::string_view bytes)
    : m_origin(std::move(name)), m_text(Decode(bytes, m_origin)), m_lineStarts{0} {
    UnifyLineEnds(m_text);
    for (size_t i = 0; i < m_text.size(); ++i) {
        if (m_text[i] == '\n') {
            m_lineStarts.push_back(static_cast<uint32_t>(i + 1));
        }
    }
}

SourceText SourceText::Read(const std::filesystem::path& path, const Position& namedAt,
                            size_t maxBytes) {
    const auto failure = [&](std::string_view cause) {
        return InputError(namedAt,
                          fmt::format("cannot read '{}': {}", Printable(path.string()), cause));
    };
    const auto checkSize = [&](uintmax_t size) {
        if (size > maxBytes) {
            throw failure(fmt::format("it is larger than {} MiB", maxBytes >> 20U));
        }
    };
    std::error_code isUnknown; // as of a pipe
    if (const uintmax_t size = std::filesystem::file_size(path, isUnknown); !isUnknown) {
        checkSize(size);
    }
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    WordCounter counter;
    std::array<char, 1U << 16U> chunk{};
    while (file) {
        file.read(chunk.data(), chunk.size());
        const std::string_view read(chunk.data(), static_cast<size_t>(file.gcount()));
        checkSize(bytes.size() + read.size());
        counter.Add(read);
        if (maxBytes <= MAX_INPUT_FILE_BYTES && counter.WordsOrLines() > MAX_INPUT_FILE_WORDS) {
            throw failure(fmt::format("it has more than {} words or lines", MAX_INPUT_FILE_WORDS));
        }
        bytes += read;
    }
    if (!file.eof()) {
        throw failure(std::strerror(errno));
    }
    return {path.string(), bytes};
}

Position SourceText::PositionAt(size_t offset) const {
    offset = std::min(offset, m_text.size());
    const auto next = std::ranges::upper_bound(m_lineStarts, offset);
    return m_origin.At(static_cast<size_t>(next - m_lineStarts.begin()), offset - *(next - 1) + 1);
}

Position SourceText::PositionOf(std::string_view part) const {
    return PositionAt(static_cast<size_t>(part.data() - m_text.data()));
}

} // namespace sdnsim
