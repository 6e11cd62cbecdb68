#pragma once

// The engine's tolerances. The audit keeps its own, so that loosening one here cannot hide a fault from it.
namespace islet {

/// What arithmetic on doubles may leave, in a figure of everyday size, and in a share of one.
inline constexpr double roundoff = 1e-9, fine_roundoff = 1e-12;
/// How far Clp lets a row be broken, and how far a solution's values and integers may then be off.
inline constexpr double row_tolerance = 1e-7, solver_tolerance = 1e-6;
/// Where an iteration ends: a hundredth of a watt, or that share of its figure.
inline constexpr double convergence = 1e-5;
/// No table or chart has the decimals to show less.
inline constexpr double least_shown = 1e-4;
/// A watt, and a thousandth: too little to change a decision, or to divide by.
inline constexpr double negligible_kw = 1e-3, negligible_share = 1e-3;
/// A voltage is past its limit once that shows in the fifth decimal.
inline constexpr double voltage_tolerance_pu = 5e-6;
/// The optimality gaps of a day's study, and of a year's or of a search that only guides another.
inline constexpr double fine_gap = 1e-4, coarse_gap = 1e-3;

} // namespace islet
