#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

namespace islet::benchmark {

void power_flows();
void studies();
/// Apart from the other studies, because its baseline takes minutes.
void fleet();
void stopping();
/// Fails each closed line of a real network in turn.
void faults();
void imports();
void reserve();
void hybrids();
void planning();
void design();
void reports();
/// Against exhaustive search, which takes minutes.
void storage_search();
/// Every kind of study at three sizes. It takes --kind, --buses, --time-limit and --write.
void scaling();
/// One row's run, which `scaling` starts as a process.
void scaling_run();

inline double median(std::vector<double> samples) {
    std::ranges::sort(samples);
    return samples[samples.size() / 2];
}

template <class Work>
double seconds_of(Work work) {
    auto const began = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

} // namespace islet::benchmark
