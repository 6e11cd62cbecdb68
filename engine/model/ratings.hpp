#pragma once

#include "model/elements.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <numbers>

// What an element's ratings allow.
namespace islet {

inline double tan_phi(double power_factor) {
    return std::sqrt(1 - power_factor * power_factor) / power_factor;
}

/// The three-phase voltage that carries the same power on the same current.
inline double three_phase_kv(Bus const& bus) {
    return bus.dc ? bus.kv / std::numbers::sqrt3 : bus.kv;
}

/// Plans keep to the regular octagon inside a kVA rating: along each normal, at most this share of it.
inline constexpr double octagon_share = 0.92387953251128674; // cos(π/8)
inline constexpr double half_root_two = std::numbers::sqrt2 / 2;
inline constexpr std::array<std::complex<double>, 8> octagon_normals{{
    {1, 0},
    {half_root_two, half_root_two},
    {0, 1},
    {-half_root_two, half_root_two},
    {-1, 0},
    {-half_root_two, -half_root_two},
    {0, -1},
    {half_root_two, -half_root_two},
}};

} // namespace islet
