#pragma once

#include "model/problem.hpp"
#include "model/project.hpp"

#include <complex>
#include <limits>
#include <unordered_map>

// Solvers work with voltages in p.u. and powers in kVA. So an impedance is in p.u.² per kVA, and an
// admittance is the kVA that it draws at 1 p.u.
namespace islet {

using Complex = std::complex<double>;

/// A line or a transformer: an ideal ratio at the `from` end, then a π section.
struct Branch {
    ElementRef element;
    int from = 0;
    int to = 0;
    Switch switch_state = Switch::none;
    std::optional<double> rating_kva;
    Complex impedance;
    /// What each end of the π section draws at 1 p.u.
    Complex end_shunt_kva;
    double ratio = 1;
    double shift_deg = 0;
    /// The power that a line's rated current carries at 1 p.u.
    double ampacity_kva = std::numeric_limits<double>::infinity();
    double rating_a = 0;

    bool is_rated() const { return rating_kva || rating_a > 0; }
    /// What its ratings allow at an end with this voltage.
    double most_kva(double v_pu) const {
        double const by_current = rating_a > 0 ? ampacity_kva * v_pu : ampacity_kva;
        return std::min(rating_kva.value_or(by_current), by_current);
    }
    bool current_binds(double v_pu) const { return rating_a > 0 && most_kva(v_pu) != rating_kva; }
    /// "151.7 A" or "630 kVA": a share of the rating that binds at this voltage.
    std::string rating_text(double v_pu, double share = 1) const;
};

/// A project's network as numbers: lines first, then transformers. Its references must be valid.
class Circuit {
public:
    explicit Circuit(Project const& project);

    int bus_count() const { return static_cast<int>(shunt_kva_.size()); }
    int bus(std::string const& id) const { return bus_numbers_.at(id); }
    std::vector<Branch> const& branches() const { return branches_; }
    /// What the shunts at a bus draw at 1 p.u.
    Complex shunt_kva(int bus) const { return shunt_kva_[bus]; }
    /// A bound on what all shunts and line charging together draw or give, at up to 2 p.u.
    double largest_shunt_kva() const;
    std::vector<bool> normally_closed() const;

private:
    std::unordered_map<std::string, int> bus_numbers_;
    std::vector<Branch> branches_;
    std::vector<Complex> shunt_kva_;
};

} // namespace islet
