#include "studies/restoration/relief.hpp"

#include "model/ratings.hpp"

#include <utility>

namespace islet {
namespace {

constexpr int most_mendings = 40;                      // Each takes a power flow, in every trial.
constexpr double mended_w = 4e-6, mended_share = 2e-5; // Fine enough to rank candidates.
/// Controls with less than this share of the strongest one's effect wait until that is used up.
constexpr double least_effect_share = 0.02;

class GreedyDispatch {
public:
    GreedyDispatch(Project const& project, Circuit const& circuit, Island const& island, Losses losses,
                   ReliefProblem& problem)
        : project_{project}, circuit_{circuit}, island_{island}, problem_{problem},
          has_grid_{island.source.is_grid()}, chosen_{project, circuit, island, losses},
          demand_kw_(island.buses.size()), demand_kvar_(demand_kw_), is_strained_(island.buses.size()),
          root_w_{has_grid_ ? island.source.v_pu * island.source.v_pu : 1},
          price_{std::min(problem.buy_price, problem.sell_price)} {}

    Relief run() {
        follow_merit_order();
        solve();
        for (int round = 0; round < most_mendings && relief_.overstrain == 0 && mend_a_limit(); ++round)
            solve();
        relief_.overstrain += network_ == &chosen_ ? 0 : 1;
        relief_.supply_kw = network_->flow().supply_kw();
        for (int place = 0; place < island_.size(); ++place)
            if (is_strained_[place])
                relief_.strained.push_back(place);
        return std::move(relief_);
    }

private:
    enum class Aim { active_balance, reactive_balance, network_limit };

    void follow_merit_order() {
        double lacking_kw = 0;
        for (auto& control : problem_.controls) {
            double const gain = price_ * control.injects_kva.real() - control.cost;
            if (control.injects_kva.real() != 0)
                control.value = gain >= 0 ? control.range.upper : control.range.lower;
            lacking_kw -= control.value * control.injects_kva.real();
            size_kva_ += control.cost < 0 ? control.range.upper : 0;
        }
        if (lacking_kw <= 0)
            return;
        Sensitivity const one_for_one{std::vector(demand_kw_.size(), 1.0),
                                      std::vector(demand_kw_.size(), 0.0)};
        if (!turn(one_for_one, lacking_kw, Aim::active_balance, has_grid_ ? problem_.buy_price : infinity))
            price_ = problem_.buy_price;
    }

    /// Where the voltage collapses, the lossless flow still says which way to go.
    void solve() {
        std::ranges::fill(demand_kw_, 0);
        std::ranges::fill(demand_kvar_, 0);
        for (auto& control : problem_.controls) {
            if (control.follows >= 0) {
                double const most_kvar = control.kvar_per_kw * problem_.controls[control.follows].value;
                control.range = {-most_kvar, most_kvar};
                control.value = std::clamp(control.value, -most_kvar, most_kvar);
            }
            demand_kw_[control.place] -= control.value * control.injects_kva.real();
            demand_kvar_[control.place] -= control.value * control.injects_kva.imag();
        }
        ++relief_.power_flows;
        network_ = &chosen_;
        if (chosen_.solve(demand_kw_, demand_kvar_, root_w_))
            return;
        lossless_.emplace(project_, circuit_, island_, Losses::ignored)
            .solve(demand_kw_, demand_kvar_, root_w_);
        network_ = &*lossless_;
    }

    /// Lowers a function by `excess`, and returns whether the controls that cost less than `dearest`
    /// sufficed.
    bool turn(Sensitivity const& slope, double excess, Aim aim, double dearest = infinity) {
        struct Offer {
            double price, effect;
            Control* control;
        };
        std::vector<Offer> offers;
        double strongest = 0;
        for (auto& control : problem_.controls) {
            double const effect = slope.per_demand_kw[control.place] * control.injects_kva.real() +
                                  slope.per_demand_kvar[control.place] * control.injects_kva.imag();
            if (effect == 0 || control.value == (effect > 0 ? control.range.upper : control.range.lower) ||
                (aim == Aim::active_balance && control.injects_kva.real() == 0))
                continue;
            double cost = effect > 0 ? control.cost : -control.cost;
            // Reactive power is free, and goes first even where shedding seems to cost nothing either.
            if (aim != Aim::active_balance)
                cost = std::max(cost - (effect > 0 ? price_ : -price_) * control.injects_kva.real(),
                                control.injects_kva.real() == 0 ? solver_tolerance
                                                                : negligible_share * (1 + std::abs(cost)));
            offers.push_back({cost / std::abs(effect), effect, &control});
            strongest = std::max(strongest, std::abs(effect));
        }
        std::erase_if(offers, [&](Offer const& offer) {
            return std::abs(offer.effect) < least_effect_share * strongest || offer.price >= dearest;
        });
        has_turned_ = !offers.empty();
        std::ranges::make_heap(offers, std::greater{}, &Offer::price);
        for (; !offers.empty(); offers.pop_back()) {
            std::ranges::pop_heap(offers, std::greater{}, &Offer::price);
            auto const [price, effect, control] = offers.back();
            double const wanted = control->value + excess / effect;
            double const reached = std::clamp(wanted, control->range.lower, control->range.upper);
            excess -= (reached - std::exchange(control->value, reached)) * effect;
            if (aim == Aim::active_balance)
                price_ = effect * control->injects_kva.real() > 0
                             ? control->cost / control->injects_kva.real()
                             : price_;
            else if (aim == Aim::network_limit || control->injects_kva.real() != 0)
                (effect > 0 ? control->range.lower : control->range.upper) =
                    reached; // No later turn may undo it.
            if (reached == wanted)
                return true;
        }
        return false;
    }

    void mend(StateWeight function, double excess, double limit, Aim aim) {
        turn(network_->sensitivity(std::array{function}), excess, aim);
        if (!has_turned_)
            relief_.overstrain = excess / limit;
    }

    bool mend_a_limit() { return mend_balance() || mend_voltage() || mend_rating(); }

    bool mend_balance() {
        Complex const supply = network_->flow().arriving_kva(0);
        double const tolerance_kva = (has_grid_ ? mended_share : 20 * mended_share) * size_kva_;
        if (double const beyond_kw =
                supply.real() - std::clamp(supply.real(), problem_.supply_kw.lower, problem_.supply_kw.upper);
            std::abs(beyond_kw) > tolerance_kva) {
            is_strained_[0] = is_strained_[0] || has_grid_;
            mend({.p = beyond_kw > 0 ? 1.0 : -1.0}, std::abs(beyond_kw), size_kva_, Aim::active_balance);
            return true;
        }
        if (has_grid_ || std::abs(supply.imag()) <= tolerance_kva)
            return false;
        mend({.q = supply.imag() > 0 ? 1.0 : -1.0}, std::abs(supply.imag()), size_kva_,
             Aim::reactive_balance);
        return true;
    }

    bool mend_voltage() {
        std::pair<double, int> under{-infinity, 0}, over = under;
        auto const& w = network_->flow().w();
        for (int place = 0; place < island_.size(); ++place) {
            auto const [low, high] = network_->w_limits(place);
            under = std::max(under, {low - w[place], place});
            over = std::max(over, {w[place] - high, place});
        }
        auto const [excess, place] = std::max(under, over);
        if (excess <= mended_w)
            return false;
        if (!has_grid_ && std::abs(under.first - over.first) > 100 * mended_w) {
            root_w_ = std::max(0.25, root_w_ + (under.first - over.first) / 2);
            return true;
        }
        for (int above = place; above >= 0; above = island_.parents()[above])
            is_strained_[above] = true;
        mend({.place = place, .w = under > over ? -1.0 : 1.0}, excess, 1, Aim::network_limit);
        return true;
    }

    bool mend_rating() {
        Breach worst{.excess = mended_share};
        for (auto const& breach : network_->flow().breaches(Ratings::octagon)) {
            if (breach.kind == Breach::Kind::overload && breach.excess > mended_share) {
                is_strained_[breach.place] = true;
                worst = breach.excess > worst.excess ? breach : worst;
            }
        }
        if (Complex const normal = octagon_normals.at(worst.side.side); worst)
            mend({.place = worst.place, .p = normal.real(), .q = normal.imag()}, worst.amount,
                 worst.amount / worst.excess, Aim::network_limit);
        return worst.place > 0;
    }

    Project const& project_;
    Circuit const& circuit_;
    Island const& island_;
    ReliefProblem& problem_;
    bool has_grid_;
    Evaluator chosen_;
    std::optional<Evaluator> lossless_;
    /// The one that solved last.
    Evaluator const* network_ = nullptr;
    std::vector<double> demand_kw_, demand_kvar_;
    std::vector<bool> is_strained_;
    double root_w_;
    /// Of one more kWh in the island.
    double price_;
    double size_kva_ = negligible_kw;
    bool has_turned_ = false;
    Relief relief_;
};

} // namespace

Relief relieve(Project const& project, Circuit const& circuit, Island const& island, Losses losses,
               ReliefProblem& problem) {
    return GreedyDispatch{project, circuit, island, losses, problem}.run();
}

} // namespace islet
