// mmCIF. gemmi's grammar takes the text apart, and the atoms are used as they pass, so no document is built.
// Chains and residues go by the author's ids, which are those of the PDB format.
#include "base/cancel.hpp"
#include "formats/biology/chains.hpp"
#include "formats/biology/gemmi_grammar.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

namespace pegtl = gemmi::cif::pegtl;
namespace rules = gemmi::cif::rules;

// Without its quotes. The marks for an unknown value become empty.
std::string_view cif_value(std::string_view token) {
    if (token == "?" || token == ".") return {};
    const bool quoted = token.starts_with('"') || token.starts_with('\'') || token.ends_with("\n;");
    return quoted ? trim(token.substr(1, token.size() - 2)) : token;
}

class CifReader {
public:
    explicit CifReader(Reading& reading)
        : text_(reading.text), has_default_name_(reading.options.text("default_name")), chains_(reading) {}

    void take(rules::datablockname /*rule*/, std::string_view name) {
        emit();
        // Programs give every block the same name, such as "model", so it is the last resort.
        code_ = has_default_name_ ? "" : name;
    }
    void take(rules::item_tag /*rule*/, std::string_view tag) { tag_ = tag; }
    void take(rules::item_value /*rule*/, std::string_view token) {
        const std::string_view value = cif_value(token);
        if (equal_ignoring_case(tag_, "_entry.id") && !value.empty()) code_ = value;
        if (equal_ignoring_case(tag_, "_struct.title")) title_ = value;
        // A category of one row is written as items, without a loop.
        if (equal_ignoring_case(tag_, "_pdbx_struct_mod_residue.label_comp_id")) modified_ = value;
        if (equal_ignoring_case(tag_, "_pdbx_struct_mod_residue.parent_comp_id")) parent_ = value;
    }
    void take(rules::loop_tag /*rule*/, std::string_view tag) {
        const bool is_read = is_one_of(take_until(tag, '.'), {"_atom_site", "_pdbx_struct_mod_residue"});
        const auto* found =
            std::ranges::find_if(kTags, [&](auto name) { return equal_ignoring_case(name, tag); });
        loop_.push_back(is_read ? static_cast<Column>(found - kTags.begin()) : kUnused);
    }
    void take(rules::loop_value /*rule*/, std::string_view token) {
        if (token.size() > kMaxPieceBytes)
            piece_too_long(line_at(text_, token.data() - text_.data()), "a value");
        row_[loop_[column_]] = cif_value(token);
        if (++column_ < loop_.size()) return;
        column_ = 0;
        if (either(kAuthorAtom, kAtom) == "CA") add_alpha_carbon(token.data());
        if (!row_[kParent].empty()) chains_.add_modified(either(kAuthorName, kName), row_[kParent]);
    }
    void take(rules::loop /*rule*/, std::string_view loop) {
        if (column_ != 0) fail(&loop.back(), "the last row of a loop lacks values");
        loop_.clear();
        row_ = {};
    }

    void emit() {
        if (!modified_.empty()) chains_.add_modified(modified_, parent_);
        chains_.emit(code_, title_);
        title_ = modified_ = parent_ = {};
        first_model_.reset();
        has_sequence_ = false;
    }

    void finish() {
        emit();
        chains_.finish(1);
    }

    [[noreturn]] void fail(const char* at, const std::string& cause) const {
        throw Malformed(line_at(text_, at - text_.data()), cause, "Check that the file is whole.");
    }

private:
    enum Column : uint8_t {
        kRecord,
        kElement,
        kAtom,
        kAuthorAtom,
        kAlternate,
        kName,
        kAuthorName,
        kChain,
        kAuthorChain,
        kNumber,
        kAuthorNumber,
        kInsertion,
        kX,
        kY,
        kZ,
        kOccupancy,
        kBFactor,
        kModel,
        kParent,
        kUnused
    };
    static constexpr std::array<std::string_view, kUnused> kTags = {
        "group_PDB",     "type_symbol",    "label_atom_id",
        "auth_atom_id",  "label_alt_id",   "label_comp_id",
        "auth_comp_id",  "label_asym_id",  "auth_asym_id",
        "label_seq_id",  "auth_seq_id",    "pdbx_PDB_ins_code",
        "Cartn_x",       "Cartn_y",        "Cartn_z",
        "occupancy",     "B_iso_or_equiv", "pdbx_PDB_model_num",
        "parent_comp_id"};

    std::string_view either(Column first, Column second) const {
        return row_[row_[first].empty() ? second : first];
    }

    void add_alpha_carbon(const char* at) {
        if (!first_model_) first_model_ = row_[kModel];
        const std::string_view name = either(kAuthorName, kName);
        const bool calcium = name == "CA" || is_one_of(row_[kElement], {"CA"});
        if (calcium) return;
        if (row_[kModel] != first_model_) return chains_.skip_later_model();
        const std::optional<Point> position = point_of({row_[kX], row_[kY], row_[kZ]});
        const std::string_view number = either(kAuthorNumber, kNumber);
        if (!position || number.empty()) fail(at, "an atom lacks its coordinates or its residue's number");
        has_sequence_ |= !row_[kNumber].empty();
        chains_.add({.id = std::string(number) += row_[kInsertion],
                     .chain = either(kAuthorChain, kChain),
                     .number = number,
                     .name = name,
                     .occupancy = row_[kOccupancy],
                     .b_factor = row_[kBFactor],
                     .position = *position,
                     .hetero = row_[kRecord] == "HETATM" ||
                               (row_[kRecord].empty() && has_sequence_ && row_[kNumber].empty()),
                     .alternate = !row_[kAlternate].empty(),
                     .outside_sequence = row_[kNumber].empty()});
    }

    const std::string_view text_;
    const bool has_default_name_;
    Chains chains_;
    std::string_view code_, title_, tag_, modified_, parent_;
    OptionalText first_model_;
    bool has_sequence_ = false;  // without the column of records, only the sequence can tell a ligand
    std::vector<uint8_t> loop_;  // the Column of each tag
    size_t column_ = 0;
    std::array<std::string_view, kUnused + 1> row_;
};

template <class Rule>
struct CifAction : pegtl::nothing<Rule> {};

// By exact type, since some of gemmi's rules derive from others.
template <class Rule, class... Rules>
concept AnyOf = (std::same_as<Rule, Rules> || ...);

template <AnyOf<rules::datablockname, rules::item_tag, rules::item_value, rules::loop_tag, rules::loop_value,
                rules::loop>
              Rule>
struct CifAction<Rule> {
    template <class Input>
    static void apply(const Input& input, CifReader& reader) {
        reader.take(Rule(), {input.begin(), input.size()});
    }
};

template <class Rule>
struct CifControl : pegtl::normal<Rule> {
    template <class Input>
    static void start(const Input& /*input*/, CifReader& /*reader*/) {
        poll_cancel();
    }
    template <class Input>
    [[noreturn]] static void raise(const Input& input, CifReader& reader) {
        std::string_view rest(input.current(), std::min<size_t>(input.size(1), 80));
        reader.fail(input.current(), rest.empty() ? "the file ends too soon"
                                                  : "unexpected " + in_quotes(take_until(rest, '\n')));
    }
};

}  // namespace

bool is_mmcif(std::string_view text) {
    Lines lines(text.substr(0, kMegabyte));
    if (!lines.next_uncommented("#") || !equal_ignoring_case(lines.text().substr(0, 5), "data_"))
        return false;
    return lines.next_uncommented("#") &&
           (lines.text().starts_with('_') || lines.text().starts_with("loop_"));
}

void read_mmcif(Reading& reading) {
    CifReader reader(reading);
    pegtl::memory_input<> input(reading.text.data(), reading.text.size(), "");
    pegtl::parse<rules::file, CifAction, CifControl>(input, reader);
    reader.finish();
}

}  // namespace gm::formats
