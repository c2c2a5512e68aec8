#include "chemistry/elements.hpp"

#include <array>

namespace gm::chemistry {
namespace {

constexpr unsigned kMetallic = Element::kMetallic;
constexpr unsigned kUnlimited = Element::kUnlimited;

// By atomic number. The valences are those that RDKit allows, so that the same molecules are valid.
constexpr std::array<Element, 119> kTable = {{{"", 0, 0, {}},
                                              {"H", 1, 1, {1}},
                                              {"He", 4, 2, {0}},
                                              {"Li", 7, 1, {1}, kMetallic},
                                              {"Be", 9, 2, {2}, kMetallic},
                                              {"B", 11, 3, {3}, kMetallic},
                                              {"C", 12, 4, {4}},
                                              {"N", 14, 5, {3}},
                                              {"O", 16, 6, {2}},
                                              {"F", 19, 7, {1}},
                                              {"Ne", 20, 8, {0}},
                                              {"Na", 23, 1, {1}, kMetallic},
                                              {"Mg", 24, 2, {2}, kMetallic | kUnlimited},
                                              {"Al", 27, 3, {3, 6}, kMetallic},
                                              {"Si", 28, 4, {4, 6}},
                                              {"P", 31, 5, {3, 5, 7}},
                                              {"S", 32, 6, {2, 4, 6}},
                                              {"Cl", 35, 7, {1}},
                                              {"Ar", 40, 8, {0}},
                                              {"K", 39, 1, {1}, kMetallic},
                                              {"Ca", 40, 2, {2}, kMetallic | kUnlimited},
                                              {"Sc", 45, 3, {}},
                                              {"Ti", 48, 4, {}},
                                              {"V", 50, 5, {}},
                                              {"Cr", 52, 6, {}},
                                              {"Mn", 55, 7, {}},
                                              {"Fe", 56, 8, {}},
                                              {"Co", 59, 9, {}},
                                              {"Ni", 58, 10, {}},
                                              {"Cu", 63, 11, {}},
                                              {"Zn", 64, 2, {}},
                                              {"Ga", 69, 3, {3}, kMetallic},
                                              {"Ge", 74, 4, {4}, kMetallic},
                                              {"As", 75, 5, {3, 5, 7}},
                                              {"Se", 80, 6, {2, 4, 6}},
                                              {"Br", 79, 7, {1}},
                                              {"Kr", 84, 8, {0}},
                                              {"Rb", 85, 1, {1}, kMetallic},
                                              {"Sr", 88, 2, {2}, kMetallic | kUnlimited},
                                              {"Y", 89, 3, {}},
                                              {"Zr", 90, 4, {}},
                                              {"Nb", 93, 5, {}},
                                              {"Mo", 98, 6, {}},
                                              {"Tc", 97, 7, {}},
                                              {"Ru", 102, 8, {}},
                                              {"Rh", 103, 9, {}},
                                              {"Pd", 106, 10, {}},
                                              {"Ag", 107, 11, {}},
                                              {"Cd", 114, 2, {}},
                                              {"In", 115, 3, {3}, kMetallic},
                                              {"Sn", 120, 4, {2, 4}, kMetallic},
                                              {"Sb", 121, 5, {3, 5, 7}, kMetallic},
                                              {"Te", 130, 6, {2, 4, 6}},
                                              {"I", 127, 7, {1, 3, 5}},
                                              {"Xe", 132, 8, {0, 2, 4, 6}},
                                              {"Cs", 133, 1, {1}, kMetallic},
                                              {"Ba", 138, 2, {2}, kMetallic | kUnlimited},
                                              {"La", 139, 3, {}},
                                              {"Ce", 140, 4, {}},
                                              {"Pr", 141, 3, {}},
                                              {"Nd", 142, 4, {}},
                                              {"Pm", 145, 5, {}},
                                              {"Sm", 152, 6, {}},
                                              {"Eu", 153, 7, {}},
                                              {"Gd", 158, 8, {}},
                                              {"Tb", 159, 9, {}},
                                              {"Dy", 164, 10, {}},
                                              {"Ho", 165, 11, {}},
                                              {"Er", 166, 12, {}},
                                              {"Tm", 169, 13, {}},
                                              {"Yb", 174, 14, {}},
                                              {"Lu", 175, 15, {}},
                                              {"Hf", 180, 4, {}},
                                              {"Ta", 181, 5, {}},
                                              {"W", 184, 6, {}},
                                              {"Re", 187, 7, {}},
                                              {"Os", 192, 8, {}},
                                              {"Ir", 193, 9, {}},
                                              {"Pt", 195, 10, {}},
                                              {"Au", 197, 11, {}},
                                              {"Hg", 202, 2, {}},
                                              {"Tl", 205, 3, {3}, kMetallic},
                                              {"Pb", 208, 4, {2, 4}, kMetallic},
                                              {"Bi", 209, 5, {3, 5, 7}, kMetallic},
                                              {"Po", 209, 6, {2, 4, 6}},
                                              {"At", 210, 7, {1, 3, 5}},
                                              {"Rn", 211, 8, {0}},
                                              {"Fr", 223, 1, {1}, kMetallic},
                                              {"Ra", 223, 2, {2}, kMetallic | kUnlimited},
                                              {"Ac", 227, 3, {}},
                                              {"Th", 232, 4, {}},
                                              {"Pa", 231, 3, {}},
                                              {"U", 238, 4, {}},
                                              {"Np", 236, 5, {}},
                                              {"Pu", 238, 6, {}},
                                              {"Am", 241, 7, {}},
                                              {"Cm", 243, 8, {}},
                                              {"Bk", 247, 9, {}},
                                              {"Cf", 249, 10, {}},
                                              {"Es", 252, 11, {}},
                                              {"Fm", 257, 12, {}},
                                              {"Md", 258, 13, {}},
                                              {"No", 259, 14, {}},
                                              {"Lr", 262, 15, {}},
                                              {"Rf", 267, 2, {}},
                                              {"Db", 268, 2, {}},
                                              {"Sg", 271, 2, {}},
                                              {"Bh", 270, 2, {}},
                                              {"Hs", 269, 2, {}},
                                              {"Mt", 278, 2, {}},
                                              {"Ds", 281, 2, {}},
                                              {"Rg", 281, 2, {}},
                                              {"Cn", 285, 2, {}},
                                              {"Nh", 284, 2, {}},
                                              {"Fl", 289, 2, {}},
                                              {"Mc", 288, 2, {}},
                                              {"Lv", 293, 2, {}},
                                              {"Ts", 292, 2, {}},
                                              {"Og", 294, 2, {}}}};

constexpr size_t kSecondLetters = 27;

std::optional<size_t> slot_of(std::string_view symbol) {
    if (symbol.empty() || symbol.size() > 2 || symbol[0] < 'A' || symbol[0] > 'Z') return std::nullopt;
    if (symbol.size() == 2 && (symbol[1] < 'a' || symbol[1] > 'z')) return std::nullopt;
    return (symbol[0] - 'A') * kSecondLetters + (symbol.size() == 2 ? symbol[1] - 'a' + 1 : 0);
}

}  // namespace

const Element* element_numbered(int number) {
    return number >= 0 && static_cast<size_t>(number) < kTable.size() ? &kTable[number] : nullptr;
}

const Element* find_element(std::string_view symbol) {
    static const auto by_symbol = [] {
        std::array<const Element*, 26 * kSecondLetters> slots{};
        for (size_t number = 1; number < kTable.size(); ++number)
            slots[*slot_of(kTable[number].symbol)] = &kTable[number];
        return slots;
    }();
    const std::optional<size_t> slot = slot_of(symbol);
    return slot ? by_symbol[*slot] : nullptr;
}

bool may_ever_be_aromatic(const Element& element) {
    const int number = element.number();
    if (number == kAnyAtom || number == kSelenium || number == kTellurium) return true;
    return number <= kArgon && element.valences().front() > 1;
}

int Element::number() const {
    return static_cast<int>(this - kTable.data());
}

int Element::valence_shift(int charge) const {
    return (traits & kMetallic) != 0 || (number() == kCarbon && charge > 0) ? -charge : charge;
}

}  // namespace gm::chemistry
