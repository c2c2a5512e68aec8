#include "pg/functions/named_edits.hpp"

#include <map>

#include "base/error.hpp"
#include "pg/bridge/bridge.hpp"
#include "pg/bridge/jsonb_writer.hpp"

namespace gm::pg {
namespace {

using alignment::Operation;

// The bytes of each cost as a numeric. A script has few different ones.
class Numerics {
public:
    std::string_view of(double value) {
        std::string_view& bytes = known_[value];
        if (!bytes.empty()) return bytes;
        const std::string text = number_text(value);
        guarded([&] { bytes = numeric_bytes(text); });
        return bytes;
    }

private:
    std::map<double, std::string_view> known_;
};

void write_edit(std::string& out, const alignment::GraphPair& pair, const alignment::Edit& edit,
                Numerics& numerics) {
    const bool of_node = edit.target == kNoNode;
    const bool relabels =
        edit.operation == Operation::RelabelNode || edit.operation == Operation::RelabelEdge;
    const Graph& graph = edit.operation >= Operation::InsertNode ? pair.b() : pair.a();
    const auto label_in = [&](const Graph& owner, Label label) -> OptionalText {
        if (label == kNoLabel) return std::nullopt;
        return of_node ? owner.label_text(label) : owner.edge_label_text(label);
    };

    // A jsonb has its keys in order of length, and then their values in the same order.
    JsonbWriter object(out, JB_FOBJECT, 4 + (of_node ? 0 : 1) + (relabels ? 1 : 0));
    for (const char* key : {"op", "cost", of_node ? "node" : nullptr, "label", of_node ? nullptr : "source",
                            of_node ? nullptr : "target", relabels ? "new_label" : nullptr}) {
        if (key != nullptr) object.add_text(key);
    }
    object.add_text(alignment::kOperationNames[static_cast<size_t>(edit.operation)]);
    object.add_numeric(numerics.of(edit.cost));
    if (of_node) object.add_id(graph, edit.source);
    object.add_text(label_in(graph, edit.label));
    if (!of_node) {
        object.add_id(graph, edit.source);
        object.add_id(graph, edit.target);
    }
    if (relabels) object.add_text(label_in(pair.b(), edit.new_label));
}

}  // namespace

std::string named_edits(const alignment::GraphPair& pair, std::span<const alignment::Edit> edits) {
    std::string out;
    Numerics numerics;
    JsonbWriter list(out, JB_FARRAY, edits.size());
    for (const alignment::Edit& edit : edits) {
        write_edit(out, pair, edit, numerics);
        list.end_member(JENTRY_ISCONTAINER);
    }
    return out;
}

}  // namespace gm::pg
