// SBML, levels 1 to 3. Each species and each reaction is a node. Arcs lead from the reactants and the
// modifiers to their reaction, and on to its products.
#include <map>

#include "formats/readers.hpp"
#include "formats/text/xml.hpp"

namespace gm::formats {
namespace {

using pugi::xml_node;

// Calls visit() for each element of the parent's lists of this name.
template <class Visit>
void for_each_listed(xml_node parent, std::string_view list_name, Visit visit) {
    for_each_child(parent, list_name, [&](xml_node list) {
        for (const xml_node child : list.children()) {
            poll_cancel();
            if (child.type() == pugi::node_element && !is_one_of(local_name(child), {"notes", "annotation"}))
                visit(child);
        }
    });
}

class SbmlModel {
public:
    SbmlModel(const XmlDocument& document, Reading& reading, xml_node model)
        : document_(document),
          reading_(reading),
          model_(model),
          level_(model.parent().attribute("level").as_int(3)),
          label_edges_(reading.options.flag("edge_labels").value_or(false)),
          by_id_(reading.options.text("label") == "id") {
        if (!by_id_ && reading.options.text("label").value_or("name") != "name")
            reading.options.reject("label", "name or id");
    }

    void read() {
        for_each_listed(model_, "listOfSpecies", [&](xml_node species) { add_node(species, "species"); });
        species_count_ = graph_.node_count();
        for_each_listed(model_, "listOfReactions", [&](xml_node reaction) { add_reaction(reaction); });
        notify_of_other_parts();
        reading_.add_field("name", model_.attribute("name").value());
        reading_.emit(model_.attribute(id_attribute()).value(), graph_, true);
    }

private:
    // Level 1 has no ids, and refers to things by their names.
    const char* id_attribute() const { return level_ == 1 ? "name" : "id"; }

    Node add_node(xml_node element, std::string_view type) {
        const std::string_view id = document_.required(element, id_attribute());
        if (graph_.find_node(id) != kNoNode)
            document_.fail(element, "the id " + in_quotes(id) + " is declared twice");
        const std::string_view name = trim(element.attribute("name").value());
        const Node node = graph_.add_node(id, by_id_ || name.empty() ? id : name);
        PropertyChoice& properties = reading_.properties;
        properties.offer_for_node(graph_, node, "type", PropertyValue::of_text(type));
        if (by_id_ && !name.empty())
            properties.offer_for_node(graph_, node, "name", PropertyValue::of_text(name));
        if (const pugi::xml_attribute compartment = element.attribute("compartment"))
            properties.offer_for_node(graph_, node, "compartment",
                                      PropertyValue::of_text(compartment.value()));
        return node;
    }

    void add_reaction(xml_node element) {
        const Node reaction = add_node(element, "reaction");
        const bool reversible = !is_one_of(trim(element.attribute("reversible").value()), {"false", "0"});
        reading_.properties.offer_for_node(graph_, reaction, "reversible",
                                           PropertyValue::of_boolean(reversible));
        for (const auto& [species, amount] : participants(element, "listOfReactants"))
            join(species, reaction, "reactant", reversible, amount);
        for (const auto& [species, amount] : participants(element, "listOfProducts"))
            join(reaction, species, "product", reversible, amount);
        for (const auto& [species, amount] : participants(element, "listOfModifiers"))
            join(species, reaction, "modifier", false, {});
    }

    // With their stoichiometry. That of a species which is listed twice is the sum.
    std::map<Node, PropertyValue> participants(xml_node reaction, std::string_view list_name) {
        std::map<Node, PropertyValue> amounts;
        for_each_listed(reaction, list_name, [&](xml_node reference) {
            const std::string_view id =
                document_.required(reference, reference.attribute("specie") ? "specie" : "species");
            const Node species = graph_.find_node(id);
            if (species >= species_count_)
                document_.fail(reference,
                               "a reaction names the species " + in_quotes(id) + ", which is not declared");
            const PropertyValue amount = stoichiometry_of(reference);
            const auto [known, is_new] = amounts.emplace(species, amount);
            if (is_new) return;
            const bool are_numbers = known->second.is_number() && amount.is_number();
            known->second =
                are_numbers ? PropertyValue::of_real(known->second.real() + amount.real()) : PropertyValue();
        });
        return amounts;
    }

    // Missing where a formula gives it. Level 3 has no default.
    PropertyValue stoichiometry_of(xml_node reference) {
        bool has_formula = false;
        for_each_child(reference, "stoichiometryMath", [&](xml_node) { has_formula = true; });
        if (has_formula || !reading_.properties.wants("stoichiometry")) return {};
        const PropertyValue amount = reading_.properties.typed_value(
            "stoichiometry", "double", reference.attribute("stoichiometry").as_string(level_ < 3 ? "1" : ""));
        const int denominator = reference.attribute("denominator").as_int(1);
        return denominator > 1 && amount.is_number() ? PropertyValue::of_real(amount.real() / denominator)
                                                     : amount;
    }

    void join(Node source, Node target, std::string_view role, bool two_way, const PropertyValue& amount) {
        const OptionalText label = label_edges_ ? role : OptionalText();
        const uint32_t edge =
            two_way ? graph_.add_two_way_edge(source, target, label) : graph_.add_edge(source, target, label);
        reading_.properties.offer_for_edge(graph_, edge, "role", PropertyValue::of_text(role));
        reading_.properties.offer_for_edge(graph_, edge, "stoichiometry", amount);
    }

    // Those that hold a network of their own.
    void notify_of_other_parts() {
        const auto notify_if = [&](std::string_view list_name, std::string_view message,
                                   std::string_view hint) {
            for_each_listed(model_, list_name, [&](xml_node) { reading_.notify_once(message, hint); });
        };
        notify_if("listOfSubmodels", "the model's submodels are left out",
                  "Flatten the model first, as libSBML can.");
        notify_if("listOfTransitions", "the model's qualitative species and transitions are left out", {});
        if (graph_.node_count() == species_count_)
            notify_if("listOfRules", "the model has no reactions, and its rules give no edges", {});
    }

    const XmlDocument& document_;
    Reading& reading_;
    const xml_node model_;
    const int level_;
    const bool label_edges_, by_id_;
    GraphBuilder graph_;
    Node species_count_ = 0;  // they are the first nodes
};

}  // namespace

bool is_sbml(std::string_view text) {
    return xml_root_name(text) == "sbml";
}

void read_sbml(Reading& reading) {
    const XmlDocument document(reading.text, "sbml");
    for_each_child(document.top(), "sbml", [&](xml_node root) {
        for_each_child(root, "model", [&](xml_node model) { SbmlModel(document, reading, model).read(); });
    });
}

}  // namespace gm::formats
