#include "tests/benchmarks/benchmarks.hpp"

#include <QCoreApplication>

#include <cstdio>

/// Runs the benchmarks named on the command line, or all of them, and prints Markdown tables.
int main(int argc, char** argv) {
    QCoreApplication const application{argc, argv};
    using namespace islet::benchmark;
    try {
        for (auto const& [name, benchmark] : {std::pair{"power-flows", &power_flows},
                                              {"studies", &studies},
                                              {"fleet", &fleet},
                                              {"stopping", &stopping},
                                              {"faults", &faults},
                                              {"imports", &imports},
                                              {"reserve", &reserve},
                                              {"hybrids", &hybrids},
                                              {"planning", &planning},
                                              {"design", &design},
                                              {"reports", &reports},
                                              {"storage-search", &storage_search},
                                              {"scaling", &scaling}})
            if (argc == 1 || QCoreApplication::arguments().contains(name))
                benchmark();
        if (QCoreApplication::arguments().contains("scaling-run"))
            scaling_run();
    } catch (std::exception const& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
