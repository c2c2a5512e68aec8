// From the name of a residue to the one-letter code of its amino acid.
#pragma once

#include <map>
#include <string_view>

namespace gm::formats {

class ResidueNames {
public:
    // The file says that `name` is a modified form of `parent`. Both views must outlive this object.
    void add_modified(std::string_view name, std::string_view parent) { parents_.emplace(name, parent); }
    // A modified residue has its parent's letter, and an unknown one has X.
    std::string_view letter(std::string_view name) const;

private:
    std::map<std::string_view, std::string_view> parents_;
};

}  // namespace gm::formats
