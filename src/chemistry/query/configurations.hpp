// The stereochemistry of a query, as conditions. The meaning is that of RDKit's useChirality: a configuration
// in the query must be in the molecule too, and where the query has none the molecule may have any.
#pragma once

#include "chemistry/query/conditions.hpp"

namespace gm::chemistry {

// Keeps from being merged the hydrogens without which a double bond's configuration could not be stated.
void spare_defining_hydrogens(const Molecule& query, std::vector<bool>& merged);

// The pattern has a node for each atom of the query that is not `merged`, in their order. At an atom that
// `may_be_unknown`, or at a double bond from it, a molecule without a configuration matches too.
void ask_for_configurations(Pattern& pattern, const Molecule& query, const std::vector<bool>& merged,
                            const std::vector<bool>& may_be_unknown = {});

bool has_configurations(const Molecule& query);

}  // namespace gm::chemistry
