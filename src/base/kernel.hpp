// The choice, at run time, between vector code for any processor and the same code for AVX2 or AVX-512.
#pragma once

namespace gm {

// Each has vectors twice as wide as the last, and a processor that has one has those before it.
enum class Kernel { Portable, Avx2, Avx512 };

inline Kernel best_kernel() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512bw")) return Kernel::Avx512;
    if (__builtin_cpu_supports("avx2")) return Kernel::Avx2;
#endif
    return Kernel::Portable;
}

}  // namespace gm
