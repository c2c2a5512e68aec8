// The Makefile puts this before every source of the library.
//
// The operator new that counts memory is private to the library, so code inside libstdc++.so never calls it.
// GCC 16 leaves members of std::string to libstdc++.so, where a block that was counted would then be freed
// without a refund. This has them compiled here instead, as earlier versions do for C++20.
#pragma once

#include <version>

#ifdef _GLIBCXX_EXTERN_TEMPLATE
#undef _GLIBCXX_EXTERN_TEMPLATE
#define _GLIBCXX_EXTERN_TEMPLATE (-1)  // NOLINT(bugprone-reserved-identifier)
#endif
