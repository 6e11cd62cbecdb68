#pragma once

#include <numeric>
#include <vector>

namespace islet {

class DisjointSets {
public:
    explicit DisjointSets(int size) : leader_(size) { std::iota(leader_.begin(), leader_.end(), 0); }

    int find(int member) {
        while (leader_[member] != member)
            member = leader_[member] = leader_[leader_[member]];
        return member;
    }

    /// False if they were in one set already.
    bool join(int a, int b) {
        a = find(a);
        b = find(b);
        leader_[b] = a;
        return a != b;
    }

private:
    std::vector<int> leader_;
};

} // namespace islet
