// What the padding of a packet's last cell costs in a crossbar. Sizes are whole bytes, in bits.
#pragma once

#include <algorithm>
#include <cmath>

namespace sdnsim::queueing {

/// A `cellBits` of 0 stands for a link, which pads nothing.
inline double PaddedBits(double bits, double cellBits) {
    return cellBits > 0 ? std::ceil(bits / cellBits) * cellBits : bits;
}

/// The greatest ratio of a packet's padded size, after it has grown by `addedBits`, to its size
/// before. The ratio is monotonic within a cell and from one cell's first byte to the next's, so it
/// is greatest at an end of the range or at the first or last packet that starts a new cell.
inline double MostWorkPerBit(double minBits, double maxBits, double addedBits, double cellBits) {
    const double least = minBits + addedBits;
    const double most = maxBits + addedBits;
    double ratio = 0;
    for (const double candidate : {least, most, PaddedBits(least, cellBits) + 8,
                                   PaddedBits(most, cellBits) - cellBits + 8}) {
        const double bits = std::clamp(candidate, least, most);
        ratio = std::max(ratio, PaddedBits(bits, cellBits) / (bits - addedBits));
    }
    return ratio;
}

} // namespace sdnsim::queueing
