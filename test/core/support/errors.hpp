#pragma once

#include <string>

#include "base/error.hpp"

namespace gm::test {

// "SQLSTATE: message" of the error that `work` raises, or "no error".
template <class Work>
std::string error_of(Work work) {
    try {
        work();
    } catch (const Error& error) {
        return error.code + (": " + error.message);
    }
    return "no error";
}

}  // namespace gm::test
