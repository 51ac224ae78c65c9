// Include this before any other Cap'n Proto header.
#pragma once

#include <kj/string.h>

// Version 0.9 relies on reversed comparisons that C++20 compilers from clang 16 on no longer make.
#if defined(__clang__) && defined(WEFT_OLD_CAPNP)
namespace kj {
inline bool operator==(const char* a, const StringPtr& b) { return b.operator==(StringPtr(a)); }
inline bool operator!=(const char* a, const StringPtr& b) { return !(a == b); }
}  // namespace kj
#endif

#include <capnp/message.h>
