// What the JSON formats share.
#pragma once

#include "formats/networks/attributed.hpp"
#include "formats/text/tree.hpp"

namespace gm::formats {

using Json = Tree::Value;

// A value as the id of a node. The numbers 2 and 2.0 are the same id.
std::string id_text(Json value);

// Offers each member of the object as an attribute. The `structural` ones never become properties.
void offer_members(Json object, Attributes& attributes, std::initializer_list<std::string_view> structural);

// Calls visit() for each element of an array, all of which must be objects.
void for_each_object(Json array, const std::function<void(Json)>& visit);

void read_node_link(Reading& reading, Json document);
void read_cytoscape(Reading& reading, Json document);

bool is_cx(Json array);
void read_cx(Reading& reading, Json array);

}  // namespace gm::formats
