#include "sigma/match/matcher.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "base/error.hpp"
#include "exact/matcher.hpp"
#include "sigma/general/general_search.hpp"
#include "sigma/match/relaxed_queries.hpp"
#include "sigma/small/small_search.hpp"

namespace gm::sigma {
namespace {

constexpr uint32_t kSmallTarget = BitSet<4>().capacity();

// What is prepared for one form of the query: with direction, or without.
struct Form {
    Form(const Query& whole, const Graph& query, bool keep_isolated)
        : symmetry(query),
          plan(query, symmetry, rarities(query, own_frequencies(query))),
          small(SmallPlan::of(query, plan)),
          relaxed(whole, query, keep_isolated) {}

    // What is common in the query tends to be common in the collection.
    static std::vector<uint32_t> own_frequencies(const Graph& query) {
        std::vector<uint32_t> frequencies{query.node_count()};
        for (Label label = 1; label < query.label_count(); ++label)
            frequencies.push_back(query.nodes_with(label).size());
        return frequencies;
    }

    Symmetry symmetry;
    Plan plan;
    std::optional<SmallPlan> small;
    RelaxedQueries relaxed;
};

}  // namespace

class Matcher::State {
public:
    State(const Query& query, Parameters parameters)
        : query_(query),
          parameters_(parameters),
          exact_(query),
          pairing_(query),
          domains_(query.graph().label_count()),
          leaves_(parameters.keep_isolated) {}

    const Match* match(const Graph& target, uint32_t at_least) {
        pairing_.bind(target);
        least_ = at_least;
        // Opposite arcs can be one edge against this target, and even then one edge must stay.
        most_ = std::min(parameters_.max_deletions, std::max(pairing_.query().edge_count(), 1U) - 1);
        std::optional<Form>& form = forms_[pairing_.direction_counts() ? 1 : 0];
        if (!form) form.emplace(query_, pairing_.query(), parameters_.keep_isolated);
        const bool is_small = most_ > 0 && form->small && target.node_count() <= kSmallTarget;
        return (is_small ? search_small(*form) : search_general(*form)) ? &match_ : nullptr;
    }

private:
    // In bit sets the tree bound is quicker than exact search, and mostly rules out budget 0, so it goes
    // first.
    bool search_small(Form& form) {
        const auto run = [&](auto& search) {
            least_ = std::max(least_, search.prepare(form.plan, *form.small, pairing_, most_));
            if (least_ > most_) return false;
            if (fits_exactly()) return true;
            find_domains();
            return deepen(search, form);
        };
        const uint32_t nodes = pairing_.target().node_count();
        if (nodes <= BitSet<1>().capacity()) return run(std::get<0>(small_));
        return nodes <= BitSet<2>().capacity() ? run(std::get<1>(small_)) : run(std::get<2>(small_));
    }

    bool search_general(Form& form) {
        if (fits_exactly()) return true;
        if (least_ > most_) return false;
        find_domains();
        least_ = std::max(least_, general_.prepare(form.symmetry, form.plan, pairing_, domains_, most_));
        return least_ <= most_ && deepen(general_, form);
    }

    // Tries budget 0, unless that is ruled out.
    bool fits_exactly() {
        if (least_ > 0) return false;
        least_ = 1;
        const Mapping* mapping = exact_.first(pairing_.target());
        if (mapping != nullptr) match_ = {*mapping, {}};
        return mapping != nullptr;
    }

    void find_domains() {
        for (Label label = 0; label < domains_.size(); ++label) domains_[label].assign(pairing_, label);
    }

    // Iterative deepening. A search costs many times more with each further deletion, so the smaller budgets
    // add little.
    template <class Search>
    bool deepen(Search& search, Form& form) {
        if (!leaves_.bind(form.plan, pairing_, domains_)) return false;
        const auto find = [&] {
            if (form.relaxed.suit(least_, pairing_.target()))
                return form.relaxed.find(least_, pairing_.target(), match_.mapping);
            return search.find(least_, leaves_, match_.mapping);
        };
        for (; least_ <= most_ && !find(); ++least_) continue;
        if (least_ > most_) return false;
        match_.missing_edges = list_missing_edges(pairing_, query_.graph(), match_.mapping);
        if (!parameters_.keep_isolated) drop_edgeless_nodes(pairing_, match_);
        return true;
    }

    const Query& query_;
    Parameters parameters_;
    exact::Matcher exact_;
    Pairing pairing_;
    std::vector<LabelDomain> domains_;
    std::array<std::optional<Form>, 2> forms_;
    GeneralSearch general_;
    std::tuple<SmallSearch<1>, SmallSearch<2>, SmallSearch<4>> small_;
    LeafAssignment leaves_;
    uint32_t least_ = 0;  // the deletions that are still possible for the present target
    uint32_t most_ = 0;
    Match match_;
};

Matcher::Matcher(const Query& query, Parameters parameters)
    : state_(std::make_unique<State>(query, parameters)) {}

Matcher::~Matcher() = default;

const Match* Matcher::match(const Graph& target, uint32_t at_least) {
    return state_->match(target, at_least);
}

void check_deletions(const Query& query, uint32_t max_deletions) {
    const uint32_t edges = (query.directed() ? query.graph() : query.undirected()).edge_count();
    if (max_deletions > 0 && max_deletions >= edges) {
        throw Error(sqlstate::kInvalidParameter,
                    "max_deletions " + std::to_string(max_deletions) +
                        " would delete every edge of the query, which has " + std::to_string(edges),
                    edges > 1 ? "Give a max_deletions of at most " + std::to_string(edges - 1) + "."
                              : "Give max_deletions => 0, or a query with more edges.");
    }
}

}  // namespace gm::sigma
