#include "formats/biology/residue_names.hpp"

#include <string>

namespace gm::formats {
namespace {

constexpr std::string_view kLetters =
    "ALA:A ARG:R ASN:N ASP:D CYS:C GLN:Q GLU:E GLY:G HIS:H ILE:I LEU:L LYS:K MET:M PHE:F PRO:P SER:S THR:T "
    "TRP:W TYR:Y VAL:V SEC:U PYL:O "
    // The names that force fields give to charged or bonded forms.
    "HID:H HIE:H HIP:H HSD:H HSE:H HSP:H CYX:C CYM:C ASH:D GLH:E LYN:K "
    // The common modifications, for files that have lost the header which names their parents.
    "AGM:R CIR:R MEN:N BFD:D IAS:D PHD:D CAF:C CAS:C CME:C CSD:C CSO:C CSS:C CSX:C OCS:C SCH:C SCY:C SMC:C "
    "SNC:C YCM:C MEQ:Q CGU:E PCA:E GL3:G SAR:G HIC:H MHS:H NEP:H MLE:L NLE:L ALY:K KCX:K KPI:K LLP:K M3L:K "
    "MLY:K MLZ:K CXM:M FME:M MHO:M MSE:M SME:M MEA:F PHI:F HYP:P OAS:S SAC:S SEP:S TPO:T TOX:W TRQ:W PTR:Y "
    "TPQ:Y TYS:Y MVA:V";

std::string_view listed_letter(std::string_view name) {
    const size_t at = name.size() == 3 ? kLetters.find(std::string(name) + ':') : std::string_view::npos;
    return at != std::string_view::npos ? kLetters.substr(at + 4, 1) : "X";
}

}  // namespace

std::string_view ResidueNames::letter(std::string_view name) const {
    const std::string_view listed = listed_letter(name);
    const auto parent = parents_.find(name);
    return listed != "X" || parent == parents_.end() ? listed : listed_letter(parent->second);
}

}  // namespace gm::formats
