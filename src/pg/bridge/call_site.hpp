// What a function keeps from one call to the next at one place in a query, such as a prepared matcher.
#pragma once

#include "pg/bridge/bridge.hpp"

namespace gm::pg {

// The State is made on the first call, and destroyed with the plan's memory. A function must always ask for
// the same type.
template <class State>
State& call_site_state(FunctionCallInfo fcinfo) {
    FmgrInfo* function = fcinfo->flinfo;
    if (function->fn_extra == nullptr) {
        guarded([&] {
            auto* on_reset = static_cast<MemoryContextCallback*>(
                MemoryContextAllocZero(function->fn_mcxt, sizeof(MemoryContextCallback)));
            on_reset->func = [](void* state) { delete static_cast<State*>(state); };
            MemoryContextRegisterResetCallback(function->fn_mcxt, on_reset);
            function->fn_extra = on_reset;
        });
    }
    void*& state = static_cast<MemoryContextCallback*>(function->fn_extra)->arg;
    if (state == nullptr) state = new State();
    return *static_cast<State*>(state);
}

}  // namespace gm::pg
