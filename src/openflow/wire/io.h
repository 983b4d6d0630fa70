// A writer and a reader with the same functions, so that a structure's layout is written once, as
// a template on either. What only one of them needs does nothing in the other.
#pragma once

#include "sdnsim/base/bits.h"
#include "sdnsim/openflow/wire/codec.h"

#include <utility>

namespace sdnsim::openflow::wire {

// ofp_header, and what follows it in a multipart message.
constexpr size_t HEADER_BYTES = 8;
constexpr size_t LENGTH_OFFSET = 2;
constexpr size_t XID_OFFSET = 4;
constexpr size_t MULTIPART_HEADER_BYTES = 16;
/// The low byte of the flags.
constexpr size_t MORE_PARTS_OFFSET = 11;
constexpr uint8_t MORE_PARTS = 1;
constexpr uint8_t MULTIPART_REQUEST = 18;
constexpr uint8_t MULTIPART_REPLY = 19;

/// `message` has at least a header.
constexpr uint32_t XidOf(std::span<const uint8_t> message) {
    return static_cast<uint32_t>(BigEndian(message.subspan(XID_OFFSET, 4)));
}

class Writer {
  public:
    template <typename T>
    using Ref = const T&;

    /// Appends to `out`, which starts empty. Without it, only counts.
    Writer(Version version, Octets* out) : m_version(version), m_out(out) {}

    Version GetVersion() const { return m_version; }
    bool Is13() const { return m_version == Version::OpenFlow13; }
    bool OnlyCounts() const { return m_out == nullptr; }
    size_t Size() const { return m_size; }
    /// What the current block can still take.
    size_t Room() const { return MAX_MESSAGE_BYTES - std::min(BlockSize(), MAX_MESSAGE_BYTES); }

    void Pad(size_t count) {
        m_size += count;
        if (m_out != nullptr) {
            m_out->resize(m_size);
        }
    }
    /// An integer or enumeration, big-endian in `width` bytes.
    void Int(size_t width, const auto& value) {
        Pad(width);
        Patch(m_size - width, width, static_cast<uint64_t>(value));
    }
    /// The reader refuses a value beyond `last`.
    template <typename T>
    void Enum(size_t width, T value, T /*last*/, ErrorCode /*error*/) {
        Int(width, value);
    }
    /// Cut or padded to `width` bytes, of which the last is zero.
    void Text(size_t width, std::string_view text) {
        text = text.substr(0, width - 1);
        Append(text);
        Pad(width - text.size());
    }
    /// Bytes to the end of the block.
    void Rest(std::span<const uint8_t> bytes) { Append(bytes); }

    /// A structure that holds its own length, at the place where `code` calls Length. The reader
    /// refuses with `error` if the content is longer or shorter.
    void Block(ErrorCode /*error*/, const auto& code) {
        const Extent outer = std::exchange(m_block, {m_size, 0});
        code();
        PatchLength(BlockSize());
        m_block = outer;
    }
    void Length() {
        m_block.lengthAt = m_size;
        Pad(2);
    }
    /// Pads the block to a multiple of 8 bytes.
    void Align() { Pad(-BlockSize() % 8); }
    /// A block that is followed by padding, which its length leaves out.
    void PaddedBlock(ErrorCode error, const auto& code) {
        const size_t start = m_size;
        Block(error, code);
        Pad((start - m_size) % 8);
    }

    /// Items to the end of the block.
    template <typename Item>
    void List(const std::vector<Item>& items, const auto& code) {
        for (const Item& item : items) {
            code(item);
        }
    }
    /// The list that is the body of a multipart message. A new part begins where one is full.
    template <typename Item>
    void Entries(const std::vector<Item>& items, const auto& code) {
        for (const Item& item : items) {
            const size_t start = m_size;
            code(item);
            if (BlockSize() > MAX_MESSAGE_BYTES) {
                StartPartAt(start);
            }
        }
    }

    /// Lets the reader set a member from what it has read.
    void Restore(const auto& /*member*/, const auto& /*value*/) {}
    void Require(bool /*holds*/, ErrorCode /*error*/) {}
    /// Lets the reader pass over optional properties.
    void SkipRest() {}

  private:
    struct Extent {
        size_t start;
        size_t lengthAt;
    };

    size_t BlockSize() const { return m_size - m_block.start; }

    void Append(const auto& bytes) {
        m_size += bytes.size();
        if (m_out != nullptr) {
            m_out->insert(m_out->end(), bytes.begin(), bytes.end());
        }
    }
    void Patch(size_t offset, size_t width, uint64_t value) {
        if (m_out != nullptr) {
            WriteBigEndian(value, std::span(*m_out).subspan(offset, width));
        }
    }
    void PatchLength(size_t length);
    void StartPartAt(size_t offset);

    Version m_version;
    Octets* m_out;
    size_t m_size = 0;
    Extent m_block{};
};

/// Throws Undecodable rather than read beyond a block.
class Reader {
  public:
    template <typename T>
    using Ref = T&;

    Reader(Version version, std::span<const uint8_t> bytes)
        : m_version(version), m_bytes(bytes), m_block{0, bytes.size(), ErrorCode::BadLength} {}

    Version GetVersion() const { return m_version; }
    bool Is13() const { return m_version == Version::OpenFlow13; }
    size_t Left() const { return m_block.end - m_offset; }
    std::span<const uint8_t> Take(size_t count);
    uint64_t Next(size_t width) { return BigEndian(Take(width)); }

    void Pad(size_t count) { Take(count); }
    template <typename T>
    void Int(size_t width, T& value) {
        value = static_cast<T>(Next(width));
    }
    template <typename T>
    void Enum(size_t width, T& value, T last, ErrorCode error) {
        const uint64_t number = Next(width);
        Require(number <= static_cast<uint64_t>(last), error);
        value = static_cast<T>(number);
    }
    void Text(size_t width, std::string& text);
    void Rest(Octets& bytes);

    void Block(ErrorCode error, const auto& code) {
        const Extent outer = std::exchange(m_block, {m_offset, m_block.end, error});
        code();
        Require(Left() == 0, error);
        m_block = outer;
    }
    void Length() { Limit(Next(2)); }
    /// Ends the block `length` bytes after its start.
    void Limit(size_t length);
    void Align() { Pad((m_block.start - m_offset) % 8); }
    void PaddedBlock(ErrorCode error, const auto& code) {
        const size_t start = m_offset;
        Block(error, code);
        Pad((start - m_offset) % 8);
    }

    template <typename Item>
    void List(std::vector<Item>& items, const auto& code) {
        items.clear();
        while (Left() > 0) {
            code(items.emplace_back());
        }
    }
    template <typename Item>
    void Entries(std::vector<Item>& items, const auto& code) {
        List(items, code);
    }

    void Restore(auto& member, const auto& value) { member = value; }
    static void Require(bool holds, ErrorCode error);
    void SkipRest() { Take(Left()); }

  private:
    struct Extent {
        size_t start;
        size_t end;
        ErrorCode error;
    };

    Version m_version;
    std::span<const uint8_t> m_bytes;
    size_t m_offset = 0;
    Extent m_block;
};

/// `const T&` for a Writer, and `T&` for a Reader.
template <typename Io, typename T>
using Ref = typename Io::template Ref<T>;

} // namespace sdnsim::openflow::wire
