#include "pg/bridge/kept_graph.hpp"

#include <cstring>
#include <utility>

#include "base/memory.hpp"
#include "pg/bridge/datum.hpp"

extern "C" {
#include "access/detoast.h"
#include "tcop/utility.h"
}

namespace gm::pg {
namespace {

// A smaller graph is fetched in about a millisecond.
constexpr size_t kLeastKeptBytes = size_t{2} << 20U;
constexpr size_t kKeptMemoryParts = 4;
// Enough for the headers of a graph and of its properties.
constexpr int32 kComparedBytes = 128;

varatt_external address_of(Datum value) {
    varatt_external address;
    VARATT_EXTERNAL_GET_POINTER(address, DatumGetPointer(value));
    return address;
}

struct Slot : KeptGraph {
    Slot() = default;
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    ~Slot() {
        if (memory != nullptr) MemoryContextDelete(memory);
    }

    bool holds(Datum value) const {
        const varatt_external other = address_of(value);
        if (std::memcmp(&address, &other, sizeof address) != 0) return false;
        const varlena* head = guarded([&] { return PG_DETOAST_DATUM_SLICE(value, 0, kComparedBytes); });
        return graph.bytes().starts_with({VARDATA_ANY(head), VARSIZE_ANY_EXHDR(head)});
    }

    varatt_external address{};
    MemoryContext memory = nullptr;
};

// Never destroyed, since PostgreSQL's memory must not be touched while the process exits.
auto& last_kept = *new std::shared_ptr<Slot>();

ProcessUtility_hook_type earlier_utility_hook = nullptr;

// No C++ object lives here, so PostgreSQL's errors may pass through.
void process_utility(PlannedStmt* statement, const char* text, bool read_only_tree,
                     ProcessUtilityContext context, ParamListInfo parameters, QueryEnvironment* environment,
                     DestReceiver* destination, QueryCompletion* completion) {
    const auto* node = statement->utilityStmt;
    if (node->type == T_DiscardStmt && reinterpret_cast<const DiscardStmt*>(node)->target == DISCARD_ALL)
        drop_kept_graph();
    (earlier_utility_hook != nullptr ? earlier_utility_hook : standard_ProcessUtility)(
        statement, text, read_only_tree, context, parameters, environment, destination, completion);
}

}  // namespace

void drop_kept_graph() {
    last_kept.reset();
}

void install_discard_hook() {
    earlier_utility_hook = std::exchange(ProcessUtility_hook, process_utility);
}

bool is_worth_keeping(Datum value) {
    if (!VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(value))) return false;
    const auto size = static_cast<size_t>(address_of(value).va_rawsize);
    return size >= kLeastKeptBytes && size <= memory_limit() / kKeptMemoryParts;
}

std::shared_ptr<KeptGraph> kept_graph(Datum value) {
    if (!is_worth_keeping(value)) return nullptr;
    if (last_kept != nullptr && last_kept->holds(value)) return last_kept;
    drop_kept_graph();

    // The memory belongs to the call until nothing more can fail.
    const auto slot = std::make_shared<Slot>();
    MemoryContext memory = guarded([] {
        return AllocSetContextCreate(CurrentMemoryContext, "graphmatch kept graph", ALLOCSET_SMALL_SIZES);
    });
    MemoryContext outer = MemoryContextSwitchTo(memory);
    const std::string_view bytes = bytes_from(value);
    MemoryContextSwitchTo(outer);
    slot->graph.open(bytes);
    slot->properties.reset(slot->graph);
    slot->address = address_of(value);
    MemoryContextSetParent(slot->memory = memory, TopMemoryContext);
    return last_kept = slot;
}

}  // namespace gm::pg
