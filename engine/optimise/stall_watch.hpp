#pragma once

#include "optimise/solver.hpp"

namespace islet {

/// Watches something that is to shrink to nothing, against the work that a solver spends on it.
class StallWatch {
public:
    /// It runs out once `most_work_s` has not brought what is left down to `gain_share` of what it was.
    StallWatch(Solver const& solver, double most_work_s, double gain_share)
        : solver_{solver}, most_work_s_{most_work_s}, gain_share_{gain_share} {}

    void note(double left) {
        if (left > 0 && left < gain_share_ * marked_) {
            marked_ = left;
            marked_work_s_ = solver_.work_s();
        }
    }

    void forget() { marked_ = infinity; }
    bool has_run_out() const {
        return marked_ < infinity && solver_.work_s() - marked_work_s_ > most_work_s_;
    }

private:
    Solver const& solver_;
    double most_work_s_, gain_share_;
    /// At the last real gain.
    double marked_ = infinity, marked_work_s_ = 0;
};

} // namespace islet
