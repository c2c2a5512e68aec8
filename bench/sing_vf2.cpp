// Times Boost's VF2. For each query it prints the milliseconds to find the graphs that contain it, and their
// number. Reading and converting the graphs is not timed.
#include <chrono>
#include <fstream>
#include <iostream>
#include <sstream>

#include "formats/read.hpp"
#include "support/vf2.hpp"

namespace {

std::vector<gm::test::Vf2Graph> read_file(const char* path) {
    std::ostringstream content;
    content << std::ifstream(path).rdbuf();
    std::vector<gm::test::Vf2Graph> graphs;
    gm::formats::read_graphs(content.str(), {},
                             [&](std::string_view, const gm::Graph& graph) { graphs.emplace_back(graph); });
    return graphs;
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 3) throw std::invalid_argument("usage: sing_vf2 GRAPHS QUERIES");
    const std::vector<gm::test::Vf2Graph> graphs = read_file(argv[1]);
    for (const gm::test::Vf2Graph& query : read_file(argv[2])) {
        const auto start = std::chrono::steady_clock::now();
        uint64_t answers = 0;
        for (const gm::test::Vf2Graph& graph : graphs) answers += query.count_in(graph, 1);
        const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
        std::cout << time.count() << ' ' << answers << '\n';
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
