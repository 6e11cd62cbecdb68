#include "devices/operation.hpp"

namespace islet {
namespace {

constexpr double tolerance_kw = 2e-4; // Well inside what the audit allows.

/// A straight line in the input.
struct Piece {
    double at_zero_kw, slope;
    double at(double kw) const { return at_zero_kw + slope * kw; }
};

/// The pieces of the largest convex function below the loss, from no load up.
std::vector<Piece> convex_envelope(Converter const& converter) {
    constexpr int intervals = 256; // Between two, a cubic is straight to within the tolerance.
    std::vector<std::pair<double, double>> hull;
    auto const slope = [](auto const& a, auto const& b) {
        return (b.second - a.second) / (b.first - a.first);
    };
    for (int point = 0; point <= intervals; ++point) {
        double const kw = converter.rating_kw * point / intervals;
        std::pair const next{kw, loss_kw(converter, kw)};
        while (hull.size() > 1 && slope(hull[hull.size() - 2], hull.back()) >= slope(hull.back(), next))
            hull.pop_back();
        hull.push_back(next);
    }
    std::vector<Piece> pieces;
    for (std::size_t i = 1; i < hull.size(); ++i)
        pieces.push_back(
            {hull[i].second - slope(hull[i - 1], hull[i]) * hull[i].first, slope(hull[i - 1], hull[i])});
    return pieces;
}

/// A loss that depends on the loading need not be convex. Cuts bound it by its convex envelope, and a plan is
/// made exact by pinning each loss to its tangent.
class ConverterLosses : public Refiner {
public:
    ConverterLosses(Scope const& scope, Converter const& converter)
        : scope_{scope}, converter_{converter}, envelope_{convex_envelope(converter)} {
        constexpr int points = 256;
        for (int point = 0; point <= points; ++point)
            worst_share_ =
                std::max(worst_share_, 1 - efficiency_at(converter, converter.rating_kw * point / points));
    }

    Expr add(Var input, int period) {
        Flow& flow = flows_.emplace_back(
            Flow{input, scope_.variable("loss_kw", period, {-converter_.rating_kw, converter_.rating_kw}),
                 period});
        flow.cuts.push_back(scope_.require("most_loss", period, flow.loss <= worst_share_ * input));
        add_cut(flow, envelope_.front());
        scope_.model().tie_break += flow.loss;
        return flow.loss;
    }

    Misfit refine(RefineRequest const& request) override {
        Misfit misfit;
        for (auto& flow : flows_) {
            double const kw = std::max(0.0, request.solution[flow.input]),
                         claimed_kw = request.solution[flow.loss];
            double const missing_kw = loss_kw(converter_, kw) - claimed_kw;
            Piece const& support =
                *std::ranges::max_element(envelope_, {}, [kw](Piece const& piece) { return piece.at(kw); });
            misfit.exact = misfit.exact && std::abs(missing_kw) <= tolerance_kw;
            if (double const below_kw = support.at(kw) - claimed_kw;
                !flow.is_pinned && below_kw > least_shown * converter_.rating_kw) {
                for (RowId const cut : flow.cuts)
                    misfit.cost += below_kw * std::abs(request.solution.dual(cut));
                add_cut(flow, support);
            } else if (request.allow_local_rows && std::abs(missing_kw) > tolerance_kw / 2) {
                // Only a loss that was invented, because wasting power pays, misleads the choice of integers.
                flow.was_invented =
                    flow.was_invented ||
                    (!flow.is_pinned && missing_kw < -negligible_share * converter_.rating_kw);
                pin(flow, kw, request.penalty);
            }
            misfit.has_local_rows = misfit.has_local_rows || flow.is_pinned;
            misfit.leans_on_local_rows =
                misfit.leans_on_local_rows ||
                (flow.is_pinned && flow.was_invented &&
                 std::abs(request.solution.dual(flow.pin)) > request.negligible_price);
        }
        return misfit;
    }

    bool approximates() const override { return true; }

    void drop_local_rows() override {
        for (auto& flow : flows_)
            if (flow.is_pinned)
                set_pinned(flow, flow.was_invented = false);
    }

    void spell_out() override {
        for (auto& flow : flows_)
            for (std::size_t piece = envelope_.size() - 1; !flow.is_pinned && piece > 0;
                 piece -= std::min<std::size_t>(piece, 16))
                add_cut(flow, envelope_[piece]);
    }

    std::vector<Preference> moving_parts() const override {
        return mapped<Preference>(flows_, [&](auto const& flow) {
            return Preference{scope_.name("steady_kw", flow.period), flow.input};
        });
    }

private:
    struct Flow {
        Var input, loss;
        int period;
        std::vector<RowId> cuts;
        RowId pin;
        Var over_pin;
        bool is_pinned = false, was_invented = false;
    };

    void add_cut(Flow& flow, Piece const& piece) {
        flow.cuts.push_back(scope_.require("loss_cut", flow.period,
                                           flow.loss >= piece.at_zero_kw + piece.slope * flow.input));
    }

    void set_pinned(Flow& flow, bool is_pinned) {
        flow.is_pinned = scope_.model().rows[flow.pin.index].active = is_pinned;
        for (RowId const cut : flow.cuts)
            scope_.model().rows[cut.index].active = !is_pinned;
    }

    /// A tangent from a concave stretch has a loss at no load, which an idle converter must be able to
    /// escape.
    void pin(Flow& flow, double kw, double penalty) {
        if (!flow.over_pin)
            flow.over_pin =
                scope_.model().add_column(scope_.name("under_pinned_loss", flow.period), {}, penalty);
        scope_.model().set_row(flow.pin, scope_.name("pinned_loss", flow.period),
                               flow.loss + flow.over_pin ==
                                   loss_kw(converter_, kw) +
                                       marginal_loss(converter_, kw) * (flow.input - kw));
        set_pinned(flow, true);
    }

    Scope scope_;
    Converter const& converter_;
    std::vector<Piece> envelope_;
    double worst_share_ = 0;
    std::vector<Flow> flows_;
};

} // namespace

void formulate(Operation& operation, Converter const& converter) {
    ElementRef const element = ref_of(converter);
    Scope const scope = operation.scope(element);
    int const from = operation.circuit.bus(converter.from), to = operation.circuit.bus(converter.to);
    int const ac_end = operation.project.buses[from].dc ? to : from;
    bool const is_curved = converter.efficiency_linear != 0 || converter.efficiency_square != 0 ||
                           converter.efficiency_cube != 0;
    ConverterLosses* losses =
        is_curved ? &operation.add_refiner(std::make_unique<ConverterLosses>(scope, converter)) : nullptr;
    std::vector<Expr> drawn(operation.periods), delivered(operation.periods), lost(operation.periods),
        q(operation.periods);

    for (int t = 0; t < operation.periods; ++t) {
        if (operation.gate(converter.id, from, t).is_zero() || operation.gate(converter.id, to, t).is_zero())
            continue;
        auto const add_way = [&](char const* meaning, Expr& entering, Expr& leaving, double sign) {
            Var const input = scope.variable(meaning, t, {0, converter.rating_kw});
            Expr const loss = losses ? losses->add(input, t) : (1 - converter.efficiency) * input;
            entering.add(input, sign);
            leaving.add(input - loss, sign);
            lost[t] += loss;
            operation.model.tie_break += 0.1 * input;
            return input;
        };
        Var const forward = add_way("forward_kw", drawn[t], delivered[t], 1);
        if (converter.two_way)
            scope.either_or("forward", t, forward, add_way("backward_kw", delivered[t], drawn[t], -1));
        operation.injection(from, t).p_kw -= drawn[t];
        operation.injection(to, t).p_kw += delivered[t];
        if (converter.inverter_kva && operation.has_reactive_power()) {
            q[t] = scope.variable("q_kvar", t, {-*converter.inverter_kva, *converter.inverter_kva});
            scope.prefer_zero("idle_kvar", t, q[t], 0.1);
            operation.injection(ac_end, t).q_kvar += q[t];
        }
        if (converter.inverter_kva)
            limit_apparent_power(scope, t, {ac_end == from ? drawn[t] : delivered[t], q[t]},
                                 *converter.inverter_kva);
    }
    operation.outputs.push_back({key_of(element, "p_kw"), std::move(drawn)});
    operation.outputs.push_back({key_of(element, "p_to_kw"), std::move(delivered)});
    operation.outputs.push_back({key_of(element, "q_kvar"), std::move(q)});
    operation.outputs.push_back({key_of(element, "loss_kw"), std::move(lost)});
}

} // namespace islet
