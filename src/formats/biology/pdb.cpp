// The PDB format, in which each atom is a line of fixed columns. Only the first model is read.
#include "formats/biology/chains.hpp"
#include "formats/readers.hpp"
#include "formats/text/limits.hpp"

namespace gm::formats {
namespace {

bool is_atom_record(std::string_view line) {
    return line.starts_with("ATOM ") || line.starts_with("HETATM");
}

// Calcium is CA too, but is a residue of its own.
bool is_alpha_carbon(std::string_view line) {
    return columns(line, 13, 16) == "CA" && columns(line, 18, 20) != "CA" &&
           !is_one_of(columns(line, 77, 78), {"CA"});
}

std::optional<Point> position_in(std::string_view line) {
    constexpr size_t kLastColumn = 54;
    if (line.size() < kLastColumn) return std::nullopt;
    return point_of({columns(line, 31, 38), columns(line, 39, 46), columns(line, 47, 54)});
}

class Structure {
public:
    explicit Structure(Reading& reading) : chains_(reading) {}

    void add(const Lines& lines) {
        const std::string_view line = lines.raw();
        const std::string_view record = columns(line, 1, 6);
        if (record == "HEADER") {
            emit();
            code_ = columns(line, 63, 66);
            past_first_model_ = false;
        } else if (record == "ENDMDL" || (record == "MODEL" && !chains_.empty())) {
            past_first_model_ = true;
        } else if (record == "END") {
            emit();
        } else if (record == "TITLE") {
            if (!title_.empty() && !title_.ends_with('-')) title_ += ' ';
            title_ += columns(line, 11, 80);
        } else if (record == "MODRES") {
            chains_.add_modified(columns(line, 13, 15), columns(line, 25, 27));
        } else if (record == "TER") {
            chains_.end_chain();
        } else if (is_atom_record(line) && !past_first_model_) {
            const std::optional<Point> position = position_in(line);
            if (!position) lines.fail("expected coordinates in columns 31 to 54 of " + in_quotes(line));
            if (is_alpha_carbon(line)) add_residue(line, *position);
        } else if (is_atom_record(line) && is_alpha_carbon(line)) {
            chains_.skip_later_model();
        }
    }

    void emit() {
        chains_.emit(code_, title_);
        code_ = {};
        title_.clear();
    }

    void finish(size_t line) {
        emit();
        chains_.finish(line);
    }

private:
    void add_residue(std::string_view line, const Point& position) {
        chains_.add({.id = std::string(columns(line, 23, 27)),
                     .chain = columns(line, 22, 22),
                     .number = columns(line, 23, 26),
                     .name = columns(line, 18, 20),
                     .occupancy = columns(line, 55, 60),
                     .b_factor = columns(line, 61, 66),
                     .position = position,
                     .hetero = line.starts_with("HETATM"),
                     .alternate = !columns(line, 17, 17).empty()});
    }

    Chains chains_;
    std::string_view code_;
    std::string title_;
    bool past_first_model_ = false;
};

}  // namespace

bool is_pdb(std::string_view text) {
    // The remarks above the atoms run to thousands of lines, but each starts with a word in capitals.
    constexpr size_t kMostOtherLines = 5;
    size_t others = 0;
    for (Lines lines(text.substr(0, 8 * kMegabyte)); others <= kMostOtherLines && lines.next_filled();) {
        const std::string_view line = lines.raw();
        if (is_atom_record(line) && position_in(line)) return true;
        if (line.size() < 3 || !std::all_of(line.begin(), line.begin() + 3, is_upper) ||
            line.find('\t') != std::string_view::npos)
            ++others;
    }
    Lines lines(text);
    return lines.next_filled() &&
           (lines.raw().starts_with("HEADER    ") || lines.raw().starts_with("ATOM   "));
}

void read_pdb(Reading& reading) {
    Structure structure(reading);
    Lines lines(reading.text);
    while (lines.next_filled()) structure.add(lines);
    structure.finish(lines.number());
}

}  // namespace gm::formats
