// Writing and reading binary records. Reads are bounds-checked, so bad bytes give an error.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace gm {

static_assert(std::endian::native == std::endian::little, "the stored formats are little-endian");

template <class T>
T load(const char* from) {
    T value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

template <class T>
void append_fixed(std::string& out, const T& value) {
    out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// Seven bits a byte, lowest first; the top bit says that more follow.
inline void append_varint(std::string& out, uint64_t value) {
    for (; value >= 0x80; value >>= 7U) out += static_cast<char>(value | 0x80U);
    out += static_cast<char>(value);
}

inline void append_text(std::string& out, std::string_view text) {
    append_varint(out, text.size());
    out += text;
}

class ByteReader {
public:
    explicit ByteReader(std::string_view bytes, const char* code = sqlstate::kDamagedIndex,
                        const char* subject = "index entry")
        : rest_(bytes), code_(code), subject_(subject) {}

    bool done() const { return rest_.empty(); }
    std::string_view rest() const { return rest_; }

    std::string_view bytes(uint64_t count) {
        if (count > rest_.size()) fail("it ends too soon");
        const std::string_view taken(rest_.data(), count);
        rest_.remove_prefix(count);
        return taken;
    }

    template <class T>
    T fixed() {
        return load<T>(bytes(sizeof(T)).data());
    }

    uint64_t varint() {
        uint64_t value = 0;
        for (unsigned shift = 0; shift < 64; shift += 7) {
            const auto byte = fixed<uint8_t>();
            value |= uint64_t{byte & 0x7FU} << shift;
            if (byte < 0x80) return value;
        }
        fail("a number is too long");
    }

    uint64_t varint_below(uint64_t bound) {
        const uint64_t value = varint();
        if (value >= bound) fail("a number is out of range");
        return value;
    }

    std::string_view text() { return bytes(varint()); }

    [[noreturn, gnu::cold, gnu::noinline]] void fail(const char* why) const {
        throw Error(code_, std::string("invalid ") + subject_ + ": " + why);
    }

private:
    std::string_view rest_;
    const char* code_;
    const char* subject_;
};

}  // namespace gm
