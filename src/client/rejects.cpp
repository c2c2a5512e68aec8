#include "client/rejects.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>

namespace gm::client {
namespace {

std::string csv_cell(const std::string& text) {
    std::string cell = "\"";
    for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
    return cell + '"';
}

}  // namespace

RejectsFile::RejectsFile(std::string path, const std::vector<Source>& sources) : path_(std::move(path)) {
    for (const Source& source : sources) {
        for (const Source::File& file : source.files) {
            std::error_code no_such_file;
            if (std::filesystem::equivalent(file.path, path_, no_such_file))
                throw UsageError("--rejects would overwrite " + file.path + ", which is to be loaded");
        }
    }
    out_.open(path_, std::ios::binary);
    out_ << "file,line,cause,record\n";
    flush();
}

void RejectsFile::add(const std::string& file, const Result& rows) {
    for (int row = 0; row < rows.rows(); ++row, ++count_) {
        out_ << csv_cell(file) << ',' << rows.value(row, 0) << ',' << csv_cell(rows.value(row, 1)) << ','
             << csv_cell(rows.value(row, 2)) << '\n';
    }
    flush();
}

void RejectsFile::flush() {
    if (!out_.flush()) throw std::runtime_error("cannot write " + path_ + ": " + std::strerror(errno));
}

}  // namespace gm::client
