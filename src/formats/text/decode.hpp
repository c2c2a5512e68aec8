// From a file's bytes to the text that every reader gets: unpacked, in UTF-8, without byte-order marks,
// and with line feeds for line ends.
#pragma once

#include <string>
#include <string_view>

#include "formats/text/notify.hpp"
#include "graph/graph.hpp"

namespace gm::formats {

// Borrows the bytes, and copies them only if they need a change.
class DecodedText {
public:
    // A byte-order mark outranks `encoding`.
    DecodedText(std::string_view bytes, OptionalText encoding, const Notify& notify);
    DecodedText(const DecodedText&) = delete;
    DecodedText& operator=(const DecodedText&) = delete;

    std::string_view text() const { return text_; }
    // Turns the first bytes into blank lines, so that line numbers stay as they are.
    void blank_out(size_t length);

private:
    void replace(std::string text);
    void convert_to_utf8(OptionalText encoding, const Notify& notify);
    char* writable();
    void unify_spacing();
    void remove_fence();

    std::string owned_;
    std::string_view text_;
};

}  // namespace gm::formats
