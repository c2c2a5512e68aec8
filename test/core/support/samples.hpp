// A small file in each format, with the graph that it holds. They are also the seeds of the fuzzer.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gm::test {

struct Sample {
    std::string_view format;
    std::string_view content;
    std::string_view name;   // of its first graph
    std::string_view graph;  // in the text form
    std::string_view notice{};
};

const std::vector<Sample>& samples();

std::string gzipped(std::string_view bytes);

}  // namespace gm::test
