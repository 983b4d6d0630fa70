#include "sdnsim/base/random-stream.h"

#include "sdnsim/base/bits.h"

#include <cmath>
#include <numbers>
#include <random>

namespace sdnsim {
namespace {

/// One step of SplitMix64.
uint64_t Mix(uint64_t x) {
    return MixBits(x + 0x9E3779B97F4A7C15U);
}

} // namespace

struct RandomStream::Engine : std::mt19937_64 {
    using std::mt19937_64::mt19937_64;
};

RandomStream::RandomStream(uint64_t seed, std::string_view name) : m_key(Mix(seed)) {
    for (const char c : name) {
        m_key = Mix(m_key ^ static_cast<unsigned char>(c));
    }
}

RandomStream::RandomStream(RandomStream&& other) noexcept = default;
RandomStream& RandomStream::operator=(RandomStream&& other) noexcept = default;
RandomStream::~RandomStream() = default;

uint64_t RandomStream::Bits() {
    if (!m_engine) {
        m_engine = std::make_unique<Engine>(m_key);
    }
    return (*m_engine)();
}

double RandomStream::Uniform() {
    return static_cast<double>(Bits() >> 11U) * 0x1p-53;
}

uint64_t RandomStream::Below(uint64_t count) {
    const uint64_t surplus = -count % count; // 2^64 mod count
    uint64_t bits = Bits();
    while (bits < surplus) {
        bits = Bits();
    }
    return bits % count;
}

double RandomStream::Exponential(double mean) {
    return -mean * std::log1p(-Uniform());
}

double RandomStream::Normal() {
    const double radius = std::sqrt(Exponential(2)); // Box and Muller
    return radius * std::cos(2 * std::numbers::pi * Uniform());
}

} // namespace sdnsim
