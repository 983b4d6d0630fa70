// Whole numbers as bytes in network order, and as hashes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace sdnsim {

/// Of at most 8 bytes.
constexpr uint64_t BigEndian(std::span<const uint8_t> bytes) {
    uint64_t value = 0;
    for (const uint8_t byte : bytes) {
        value = value << 8U | byte;
    }
    return value;
}

/// Fills `bytes`; higher bits are left out.
constexpr void WriteBigEndian(uint64_t value, std::span<uint8_t> bytes) {
    for (size_t index = bytes.size(); index-- > 0; value >>= 8U) {
        bytes[index] = static_cast<uint8_t>(value);
    }
}

inline void AppendBigEndian(uint64_t value, size_t length, std::vector<uint8_t>& bytes) {
    bytes.resize(bytes.size() + length);
    WriteBigEndian(value, std::span(bytes).last(length));
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014): each bit of the result depends on
/// every bit given.
constexpr uint64_t MixBits(uint64_t bits) {
    bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27U) * 0x94d049bb133111eb;
    return bits ^ bits >> 31U;
}

} // namespace sdnsim
