// Times the SAGA paper's three steps, as the tests keep them, for bench/saga.py.
//
// Usage: saga_three_steps GRAPHS GROUPS SECONDS QUERY
// GRAPHS has a key, a tab and a graph on each line, and GROUPS a label, a tab and a group. QUERY is a key.
// Prints the milliseconds to index and to search, and then the key and distance of each match. If the search
// takes more than SECONDS, it prints "unfinished" in place of the matches.
#include <chrono>
#include <fstream>
#include <iostream>

#include "graph/text.hpp"
#include "support/saga_reference.hpp"

namespace {

using gm::test::Sketch;
using gm::test::ThreeSteps;

std::vector<std::pair<std::string, std::string>> read_pairs(const std::string& path) {
    std::vector<std::pair<std::string, std::string>> pairs;
    std::ifstream file(path);
    for (std::string first, second; std::getline(file, first, '\t') && std::getline(file, second);)
        pairs.emplace_back(first, second);
    return pairs;
}

Sketch undirected_sketch(const gm::Graph& graph) {
    Sketch sketch;
    for (gm::Node node = 0; node < graph.node_count(); ++node)
        sketch.labels.emplace_back(graph.optional_label(node));
    for (const gm::Edge& edge : graph.edges())
        sketch.edges.push_back({static_cast<int>(edge.source), static_cast<int>(edge.target), {}});
    return sketch;
}

void measure(const std::vector<std::string>& arguments) {
    gm::test::SagaCase search;
    std::vector<std::string> keys;
    std::vector<Sketch> targets;
    for (const auto& [key, text] : read_pairs(arguments.at(0))) {
        if (key == arguments.at(3)) {
            search.query = undirected_sketch(gm::parse_graph(text));
        } else {
            keys.push_back(key);
            targets.push_back(undirected_sketch(gm::parse_graph(text)));
        }
    }
    for (const auto& [label, group] : read_pairs(arguments.at(1))) search.groups.push_back({label, group, 0});

    const auto start = ThreeSteps::Clock::now();
    const ThreeSteps steps(search, targets);
    const auto indexed = ThreeSteps::Clock::now();
    const auto answers = steps.run(indexed + std::chrono::seconds(std::stoi(arguments.at(2))));
    using Milliseconds = std::chrono::duration<double, std::milli>;
    std::cout << Milliseconds(indexed - start).count() << ' '
              << Milliseconds(ThreeSteps::Clock::now() - indexed).count() << '\n';
    if (!answers) {
        std::cout << "unfinished\n";
        return;
    }
    for (size_t i = 0; i < keys.size(); ++i) {
        if (const auto& answer = (*answers)[i]) std::cout << keys[i] << ' ' << answer->distance << '\n';
    }
}

}  // namespace

int main(int count, char** arguments) {
    try {
        measure({arguments + 1, arguments + count});
    } catch (const std::exception& error) {
        std::cerr << "saga_three_steps: " << error.what() << '\n';
        return 1;
    }
}
