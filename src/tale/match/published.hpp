// TALE as published: section 5.2 and Algorithms 2 to 4.
#pragma once

#include "tale/match/workspace.hpp"

namespace gm::tale {

// Empty of pairs if no important node has a partner. The target nodes that it uses become taken.
Mapping match_as_published(Workspace& workspace);

}  // namespace gm::tale
