#include "formats/property_choice.hpp"

#include "base/cancel.hpp"
#include "formats/text/scan.hpp"

namespace gm::formats {
namespace {

// As 9,500, $12 and 5%, which their writer may have meant as numbers.
bool resembles_number(std::string_view cell) {
    return std::ranges::any_of(cell, is_digit) && std::ranges::none_of(cell, is_letter) &&
           cell.find_first_of(",$%") != std::string_view::npos;
}

}  // namespace

PropertyChoice::PropertyChoice(const Options& options) {
    const OptionalText choice = options.text("properties");
    if (!choice || is_one_of(*choice, {"true", "false"})) {
        all_ = options.flag("properties").value_or(false);
        return;
    }
    for (const std::string_view name : options.list("properties")) listed_.intern(name);
    found_.resize(listed_.size());
}

bool PropertyChoice::wants(std::string_view name) {
    constexpr size_t kMostNamesInHint = 30;
    if (listed_.size() == 0) return all_;
    poll_cancel();
    if (seen_.size() < kMostNamesInHint) seen_.intern(name);
    const uint32_t number = listed_.find(name);
    if (number != StringTable::kAbsent) found_[number] = true;
    return number != StringTable::kAbsent;
}

PropertyValue PropertyChoice::number_or_text(std::string_view name, std::string_view word) {
    if (equal_ignoring_case(word, "NaN")) return {};
    return numbers.read(word, name).value_or(PropertyValue::of_text(word));
}

PropertyValue PropertyChoice::typed_value(std::string_view name, std::string_view type,
                                          std::string_view text) {
    const std::string_view word = trim(text);
    if (is_one_of(type, {"int", "integer", "long", "short", "byte", "float", "double", "real", "bigdecimal",
                         "biginteger"}))
        return word.empty() ? PropertyValue() : number_or_text(name, word);
    if (!is_one_of(type, {"boolean"})) return PropertyValue::of_text(text);
    if (word.empty()) return {};
    return is_one_of(word, {"true", "1", "false", "0"})
               ? PropertyValue::of_boolean(is_one_of(word, {"true", "1"}))
               : PropertyValue::of_text(text);
}

PropertyValue PropertyChoice::untyped_value(std::string_view name, std::string_view text,
                                            std::string_view spelling, size_t line) {
    const std::string_view cell = trim(text);
    if (cell.empty() || cell == "\\N" || is_one_of(cell, {"NaN", "NULL", "#N/A"})) return {};
    if (is_one_of(cell, {"true", "false"})) return PropertyValue::of_boolean(to_lower(cell[0]) == 't');
    std::optional<PropertyValue> number =
        has_leading_zero(cell) ? std::nullopt : numbers.read(spelling, name);
    // A whole number beyond 64 bits is an id. So it stays text, even if a double happens to hold it exactly.
    if (number && is_long_number(spelling) && spelling[0] != '-') number = PropertyValue::of_text(spelling);

    const uint32_t column = cell_names_.intern(name);
    cell_types_.resize(cell_names_.size());
    CellTypes& types = cell_types_[column];
    types.has_number |= number || resembles_number(cell);
    if (number) return *number;
    // It is how R marks a gap, but among words it may be Namibia or sodium.
    if (cell == "NA" && types.first_text.empty()) return {};
    if (types.first_text.empty()) types.first_text = in_quotes(cell) + " at line " + std::to_string(line);
    return PropertyValue::of_text(text);
}

void PropertyChoice::leave_out(std::string_view name) {
    if (left_out_.empty()) left_out_ = in_quotes(name);
}

void PropertyChoice::finish(const Notify& notify) const {
    std::vector<std::string> quoted(seen_.size());
    for (uint32_t i = 0; i < seen_.size(); ++i) quoted[i] = in_quotes(seen_[i]);
    for (uint32_t i = 0; i < listed_.size(); ++i) {
        if (found_[i]) continue;
        notify("option \"properties\" names the attribute " + in_quotes(listed_[i]) + ", which is not there",
               quoted.empty() ? "" : "The attributes are " + joined({quoted.begin(), quoted.end()}) + ".");
    }
    numbers.report(notify);
    if (!left_out_.empty()) {
        notify("left out the attributes that hold a list or an object, such as " + left_out_,
               "A property is text, a number or a boolean.");
    }
    for (uint32_t i = 0; i < cell_types_.size(); ++i) {
        if (!cell_types_[i].has_number || cell_types_[i].first_text.empty()) continue;
        notify("property " + in_quotes(cell_names_[i]) + " has values that are taken as text, such as " +
                   cell_types_[i].first_text,
               "Text is neither less nor greater than a number. Write a number as 9500.25, or set the option "
               "\"decimal\".");
    }
}

}  // namespace gm::formats
