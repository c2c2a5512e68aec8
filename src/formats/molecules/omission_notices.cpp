#include "formats/molecules/omission_notices.hpp"

namespace gm::formats {

void OmissionNotices::count(const chemistry::Molecule& molecule, bool stereo) {
    for (const chemistry::Omission& omission : molecule.omissions) {
        if (!stereo && omission.kind->bearing == chemistry::OmissionKind::Bearing::Stereo) continue;
        const auto tally =
            std::ranges::find(tallies_, omission.kind, [](const Tally& each) { return each.first.kind; });
        if (tally == tallies_.end()) {
            tallies_.push_back({omission, 1});
        } else {
            ++tally->molecules;
        }
    }
}

void OmissionNotices::tell(const Notify& notify) const {
    for (const auto& [first, molecules] : tallies_) {
        const std::string where =
            molecules > 1 ? " in " + counted(molecules, "molecule") + ", the first" : "";
        notify(std::string(first.kind->what) + " are dropped" + where + " at " + place_of(first),
               first.kind->effect);
    }
}

std::string place_of(const chemistry::Omission& omission) {
    return "line " + std::to_string(omission.line) +
           (omission.example.empty() ? "" : " (" + omission.example + ")");
}

}  // namespace gm::formats
