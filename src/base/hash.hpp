// Hashes and checksums. Their values are stored in tables and indexes, so they can never change.
#pragma once

#include <cstdint>
#include <string_view>

namespace gm {

// SplitMix64's finaliser: a bijection in which each input bit affects each output bit.
constexpr uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9ULL;
    x = (x ^ (x >> 27U)) * 0x94D049BB133111EBULL;
    return x ^ (x >> 31U);
}

// The hash of a sequence, given the hash of all but its last element.
constexpr uint64_t hash_combine(uint64_t sequence, uint64_t element) {
    return mix(sequence * 0x9E3779B97F4A7C15ULL + element + 1);
}

// FNV-1a, mixed. Labels are short, so a byte at a time is the fast way.
constexpr uint64_t hash_text(std::string_view text) {
    uint64_t hash = 0xCBF29CE484222325ULL;
    for (const char c : text) hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001B3ULL;
    return mix(hash);
}

// Detects accidental damage, at the speed of reading memory.
uint32_t checksum(std::string_view bytes);

}  // namespace gm
