// An edit script as jsonb, with ids and the texts of labels.
#pragma once

#include <span>
#include <string>

#include "alignment/edit/script.hpp"

namespace gm::pg {

// For JsonbBytes. Only the backend's own thread may call it.
std::string named_edits(const alignment::GraphPair& pair, std::span<const alignment::Edit> edits);

}  // namespace gm::pg
