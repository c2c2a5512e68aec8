#include "formats/options.hpp"

#include "formats/text/scan.hpp"

namespace gm::formats {

const Options& Options::none() {
    static const OptionList empty;
    static const Options options(empty);
    return options;
}

void Options::allow_only(std::string_view accepted, std::string_view format) const {
    std::vector<std::string_view> names;
    while (!trim(accepted).empty()) names.push_back(take_word(accepted));
    std::sort(names.begin(), names.end());
    for (const auto& [name, value] : given_) {
        // graphmatch-load passes this one for any file. It is no choice of a user, so the hint leaves it out.
        if (std::binary_search(names.begin(), names.end(), name) || name == "suggest_chemistry") continue;
        throw Error(sqlstate::kInvalidParameter,
                    "unknown option " + in_quotes(name) + " for the format " + std::string(format),
                    "Its options are " + joined(names) + ".");
    }
}

bool Options::has_any(std::string_view names) const {
    while (!names.empty()) {
        if (text(take_word(names))) return true;
    }
    return false;
}

bool Options::mentions(std::string_view part) const {
    return std::ranges::any_of(given_, [&](const auto& option) {
        return option.second && option.second->find(part) != std::string::npos;
    });
}

OptionalText Options::text(std::string_view name) const {
    for (const auto& [key, value] : given_) {
        if (key == name) return value;
    }
    return std::nullopt;
}

std::optional<bool> Options::flag(std::string_view name) const {
    const OptionalText value = text(name);
    if (!value) return std::nullopt;
    if (!is_one_of(*value, {"true", "false"})) reject(name, "true or false");
    return equal_ignoring_case(*value, "true");
}

std::optional<double> Options::number(std::string_view name) const {
    const OptionalText value = text(name);
    if (!value) return std::nullopt;
    const std::optional<double> number = parse_number(*value);
    if (!number) reject(name, "a number");
    return number;
}

std::optional<PropertyValue> Options::exact_number(std::string_view name) const {
    return number(name) ? number_value(*text(name)) : std::nullopt;
}

std::vector<std::string_view> Options::list(std::string_view name) const {
    std::vector<std::string_view> items;
    std::string_view rest = text(name).value_or("");
    const bool exact = rest.starts_with('\0');
    if (exact) rest.remove_prefix(1);
    while (!rest.empty()) items.push_back(exact ? take_until(rest, '\0') : trim(take_until(rest, ',')));
    return items;
}

void Options::reject(std::string_view name, const std::string& rule) const {
    throw Error(
        sqlstate::kInvalidParameter,
        "option " + in_quotes(name) + " must be " + rule + ", not " + in_quotes(text(name).value_or("")),
        "Change its value, or leave it out.");
}

}  // namespace gm::formats
