// One notice for each kind of thing that a file says of its molecules and their graphs do not hold.
#pragma once

#include <vector>

#include "chemistry/molecule.hpp"
#include "formats/text/notify.hpp"

namespace gm::formats {

class OmissionNotices {
public:
    // Without `stereo`, what bears on stereochemistry alone is not counted.
    void count(const chemistry::Molecule& molecule, bool stereo);
    void tell(const Notify& notify) const;

private:
    struct Tally {
        chemistry::Omission first;
        size_t molecules;
    };

    std::vector<Tally> tallies_;
};

// As "line 7 (atom 3)".
std::string place_of(const chemistry::Omission& omission);

}  // namespace gm::formats
