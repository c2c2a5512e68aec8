#include "pg/index/options.hpp"

#include <array>
#include <string>

#include "base/error.hpp"

extern "C" {
#include "access/reloptions.h"
}

namespace gm::pg {

const IndexOption kArrayBitsOption{"s_bit", "Bits in a neighbour array", 64, 1, 4096};
const IndexOption kPathLengthOption{"path_length", "Most edges in an indexed path", 4, 1, 10};
const IndexOption kMaxDistanceOption{"d_max", "Greatest distance between the nodes of an indexed pair", 3, 1,
                                     64};

namespace {

constexpr int kUnset = -1;
constexpr std::array kOptions = {&kArrayBitsOption, &kPathLengthOption, &kMaxDistanceOption};

struct ParsedOptions {
    int32 varlena_header;
    std::array<int, kOptions.size()> values;
};

relopt_kind option_kind;

}  // namespace

int IndexOption::checked(int64_t value) const {
    require_argument(value >= least && value <= most, name,
                     "between " + std::to_string(least) + " and " + std::to_string(most),
                     static_cast<double>(value));
    return static_cast<int>(value);
}

void define_index_options() {
    option_kind = add_reloption_kind();
    for (const IndexOption* option : kOptions) {
        add_int_reloption(option_kind, option->name, option->description, kUnset, option->least, option->most,
                          AccessExclusiveLock);
    }
}

bytea* parse_index_options(Datum options, bool validate) {
    std::array<relopt_parse_elt, kOptions.size()> table{};
    for (size_t i = 0; i < table.size(); ++i) {
        table[i].optname = kOptions[i]->name;
        table[i].opttype = RELOPT_TYPE_INT;
        table[i].offset = static_cast<int>(offsetof(ParsedOptions, values) + i * sizeof(int));
    }
    return static_cast<bytea*>(
        build_reloptions(options, validate, option_kind, sizeof(ParsedOptions), table.data(), table.size()));
}

int declared_option(Relation index, const IndexOption& option) {
    const auto* parsed = reinterpret_cast<const ParsedOptions*>(index->rd_options);
    int value = option.fallback;
    for (size_t i = 0; parsed != nullptr && i < kOptions.size(); ++i) {
        if (parsed->values[i] == kUnset) continue;
        if (kOptions[i] != &option) {
            throw Error(
                sqlstate::kInvalidParameter,
                "parameter " + in_quotes(kOptions[i]->name) + " does not apply to this operator class",
                std::string("Its parameter is ") + option.name + ".");
        }
        value = parsed->values[i];
    }
    return value;
}

}  // namespace gm::pg
