// The options of graph_read, by name.
#pragma once

#include <optional>
#include <string_view>

#include "formats/read.hpp"
#include "graph/numbers.hpp"

namespace gm::formats {

class Options {
public:
    explicit Options(const OptionList& given) : given_(given) {}
    static const Options& none();

    // Raises an error for any option that is not among the words of `accepted`.
    void allow_only(std::string_view accepted, std::string_view format) const;

    // Whether any of these options, apart by spaces, has a value.
    bool has_any(std::string_view names) const;
    // Whether this is part of the value of any option.
    bool mentions(std::string_view part) const;

    OptionalText text(std::string_view name) const;
    std::optional<bool> flag(std::string_view name) const;
    std::optional<double> number(std::string_view name) const;
    std::optional<PropertyValue> exact_number(std::string_view name) const;
    // Names apart by commas, or each after a NUL.
    std::vector<std::string_view> list(std::string_view name) const;

    [[noreturn]] void reject(std::string_view name, const std::string& rule) const;

private:
    const OptionList& given_;
};

}  // namespace gm::formats
