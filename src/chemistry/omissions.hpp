// What a file may say of a molecule that its graph cannot hold. Each kind gets a notice.
#pragma once

#include <string>
#include <string_view>

namespace gm::chemistry {

struct OmissionKind {
    enum class Bearing {
        Stereo,     // it matters only where stereochemistry is kept
        Label,      // it matters in a stored molecule, but a query can do without it
        Structure,  // it matters everywhere
        Variation,  // the drawing stands for several structures, so as a query it would miss rows
    };

    std::string_view what;  // a plural
    std::string_view effect;
    Bearing bearing;
};

struct Omission {
    const OmissionKind* kind;
    size_t line;
    std::string example;  // such as "atom 3"; it may be empty
};

namespace omission {
using enum OmissionKind::Bearing;

inline constexpr OmissionKind kIdleStereoMarks{
    "stereo marks that define no tetrahedral centre or double bond",
    "Such an atom is no stereocentre, or its marks are incomplete or contradict each other. Axial chirality "
    "is "
    "not kept either.",
    Stereo};
inline constexpr OmissionKind kOtherShapes{"the configurations of axial, planar and higher centres",
                                           "Only tetrahedral centres and double bonds keep theirs.", Stereo};
inline constexpr OmissionKind kStereoGroups{
    "enhanced stereo groups", "Relative and racemic centres are taken as absolute, as they are drawn.",
    Stereo};
inline constexpr OmissionKind kRemovedHydrogens{"configurations that rest on a removed hydrogen",
                                                "Leave out the option \"hydrogens\" to keep them.", Stereo};
inline constexpr OmissionKind kAtomMaps{"atom maps", "The atoms are kept without their map numbers.", Label};
inline constexpr OmissionKind kAliases{
    "atom aliases and labels", "Each atom is read as the element that lies under its text.", Structure};
inline constexpr OmissionKind kPolymers{"the brackets of polymers and mixtures",
                                        "What they enclose is read once, as it is drawn.", Structure};
inline constexpr OmissionKind kDataGroups{"data that are attached to atoms",
                                          "The atoms are kept without them.", Label};
inline constexpr OmissionKind kAttachments{"attachment points and the numbers of R-groups",
                                           "An R-group is read as the atom \"*\".", Label};
inline constexpr OmissionKind kWeakBonds{"the types of hydrogen bonds and zero-order bonds",
                                         "Each is an edge without a label, and adds nothing to a valence.",
                                         Structure};
inline constexpr OmissionKind kBondsToSeveral{"bonds to several atoms at once",
                                              "Such a bond ends at an atom \"*\" of its own.", Variation};
inline constexpr OmissionKind kLinkNodes{"link nodes", "The repeated atom is read once.", Variation};
inline constexpr OmissionKind kGroupDefinitions{"the definitions of R-groups", "Only the scaffold is read.",
                                                Variation};
inline constexpr OmissionKind kUnknown{"lines and extensions that are not understood",
                                       "The molecule is read without them.", Structure};
}  // namespace omission

}  // namespace gm::chemistry
