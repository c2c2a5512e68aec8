// The choice, at run time, between vector code for any processor and the same code for AVX2.
#pragma once

namespace gm {

enum class Kernel { Portable, Avx2 };

inline Kernel best_kernel() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2")) return Kernel::Avx2;
#endif
    return Kernel::Portable;
}

}  // namespace gm
