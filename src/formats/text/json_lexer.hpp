// The core borrows the host's JSON scanner through this interface.
#pragma once

#include <cstddef>
#include <string_view>

namespace gm::formats {

class JsonLexer {
public:
    struct Token {
        std::string_view text;  // as it stands in the document, quotes and all; empty at the end
        bool valid;
    };

    virtual ~JsonLexer() = default;
    virtual void start(std::string_view document) = 0;
    // The next token, as if the document ended at the offset `horizon`.
    virtual Token next(size_t horizon) = 0;
};

}  // namespace gm::formats
