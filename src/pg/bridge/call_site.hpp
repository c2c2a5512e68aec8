// What a function keeps from one call to the next at one place in a query, such as a prepared matcher.
#pragma once

#include "pg/bridge/bridge.hpp"

namespace gm::pg {

// The State is made on the first call, and destroyed with `memory`, even after an error. `slot` starts as
// null and must always be asked for the same type.
template <class State>
State& state_in(MemoryContext memory, void*& slot) {
    if (slot == nullptr) {
        guarded([&] {
            auto* on_reset = static_cast<MemoryContextCallback*>(
                MemoryContextAllocZero(memory, sizeof(MemoryContextCallback)));
            on_reset->func = [](void* state) { delete static_cast<State*>(state); };
            MemoryContextRegisterResetCallback(memory, on_reset);
            slot = on_reset;
        });
    }
    void*& state = static_cast<MemoryContextCallback*>(slot)->arg;
    if (state == nullptr) state = new State();
    return *static_cast<State*>(state);
}

// It lasts as long as the plan's memory.
template <class State>
State& call_site_state(FunctionCallInfo fcinfo) {
    return state_in<State>(fcinfo->flinfo->fn_mcxt, fcinfo->flinfo->fn_extra);
}

}  // namespace gm::pg
