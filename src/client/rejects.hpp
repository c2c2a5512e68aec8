// The CSV file of the records that a load leaves out.
#pragma once

#include <fstream>
#include <string>

#include "client/connection.hpp"
#include "client/sources.hpp"

namespace gm::client {

class RejectsFile {
public:
    // Replaces the file by one with only the header. It refuses to replace one of the sources.
    RejectsFile(std::string path, const std::vector<Source>& sources);

    // The rows are those of graph_read_rejects().
    void add(const std::string& file, const Result& rows);
    long long count() const { return count_; }

private:
    void flush();

    const std::string path_;
    std::ofstream out_;
    long long count_ = 0;
};

}  // namespace gm::client
