#include "exact/conditions/label_symbols.hpp"

#include "base/cancel.hpp"

#include "exact/tuning.hpp"
#include "graph/stored_form.hpp"

namespace gm::exact {

void LabelSymbols::bind(const pattern::Program& program, const Graph& target, bool of_nodes) {
    const uint32_t labels = of_nodes ? target.label_count() : target.edge_label_count();
    named_.clear();
    by_label_.resize(
        program.symbol_count() > 1 && (labels < kManyLabels || labels < program.symbol_count()) ? labels : 0);
    are_many_ = by_label_.empty() && labels >= kManyLabels;
    const auto text_of = [&](Label label) {
        return of_nodes ? target.label_text(label) : target.edge_label_text(label);
    };
    for (Label label = 1; label < by_label_.size(); ++label) {
        poll_cancel();
        by_label_[label] = program.symbol_of(text_of(label));
    }
    if (!are_many_) return;
    for (pattern::Symbol symbol = 1; symbol < program.symbol_count(); ++symbol) {
        poll_cancel();
        const std::string_view text = program.label_of(symbol);
        const Label label =
            stored::partition_point(1, labels, [&](Label each) { return text_of(each) < text; });
        if (label < labels && text_of(label) == text) named_.push_back({label, symbol});
    }
    cancellable_sort(named_, [](const Named& a, const Named& b) { return a.label < b.label; });
}

}  // namespace gm::exact
