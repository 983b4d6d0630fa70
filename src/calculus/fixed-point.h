// Proven bounds on quantities that depend on each other in a cycle.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace sdnsim::calculus {

/// Takes bounds on some delays or bursts and gives new bounds on the same ones. It must be
/// non-negative and non-decreasing, with map(k x) <= k map(x) for k >= 1, as minima and maxima of
/// affine functions with non-negative coefficients are. Components of its argument and result may
/// be infinite, but never NaN.
using BoundMap = std::function<std::vector<double>(const std::vector<double>&)>;

/// An upper bound on every finite q with q <= map(q), close to the least one; infinite in the
/// components for which none was found within about `maxEvaluations` calls.
///
/// Stop the sources at any time, and the true worst values are such a q. The stability test is
/// map(x) < x in every finite component of x. It proves q <= x: otherwise k = max q_i / x_i is
/// above 1, and at that i, q_i <= map(k x)_i <= k map(x)_i < k x_i = q_i.
std::vector<double> BoundFixedPoint(size_t size, const BoundMap& map, size_t maxEvaluations = 2000);

} // namespace sdnsim::calculus
