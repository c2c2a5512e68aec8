#include "pg/functions/named_partners.hpp"

#include "pg/bridge/jsonb_writer.hpp"

namespace gm::pg {

// A jsonb has its keys in order of length, as ids are shown, and then their values in the same order.
std::string_view NamedPartners::jsonb(const Graph& target, LazyProperties& properties,
                                      std::span<const exact::EdgeListing::Partner> partners) {
    sorted_.assign(partners.begin(), partners.end());
    cancellable_sort(sorted_, [](const auto& a, const auto& b) { return id_text_less(a.name, b.name); });
    out_.clear();
    JsonbWriter all(out_, JB_FOBJECT, sorted_.size());
    for (const auto& partner : sorted_) all.add_text(partner.name);
    for (const auto& [name, edge] : sorted_) {
        JsonbWriter object(out_, JB_FOBJECT, 4);
        for (const char* key : {"label", "source", "target", "properties"}) object.add_text(key);
        object.add_text(target.optional_edge_label(edge.label));
        object.add_id(target, edge.source);
        object.add_id(target, edge.target);
        write_properties(properties.get().edge_columns(), edge.number);
        object.end_member(JENTRY_ISCONTAINER);
        all.end_member(JENTRY_ISCONTAINER);
    }
    numerics_.reset();
    return out_;
}

void NamedPartners::write_properties(const Columns& columns, EdgeNumber edge) {
    values_.clear();
    columns.for_each_value(edge, [&](const Column& column, const PropertyValue& value) {
        values_.emplace_back(column.name(), value);
    });
    std::ranges::sort(values_, id_text_less, &decltype(values_)::value_type::first);
    JsonbWriter object(out_, JB_FOBJECT, values_.size());
    for (const auto& [name, value] : values_) object.add_text(name);
    for (const auto& member : values_) {
        const PropertyValue& value = member.second;
        if (value.is_text()) {
            object.add_text(value.text());
        } else if (value.is_boolean()) {
            object.end_member(value.boolean() ? JENTRY_ISBOOL_TRUE : JENTRY_ISBOOL_FALSE);
        } else {
            const std::string digits = plain_text(value);
            std::string_view bytes;
            numerics_.run([&] { bytes = numeric_bytes(digits); });
            object.add_numeric(bytes);
        }
    }
}

}  // namespace gm::pg
