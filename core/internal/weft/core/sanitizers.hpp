// Which sanitizers this build has. gcc and clang say so in different ways.
#pragma once

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define WEFT_ADDRESS_SANITIZER
#elif __has_feature(thread_sanitizer)
#define WEFT_THREAD_SANITIZER
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define WEFT_ADDRESS_SANITIZER
#elif defined(__SANITIZE_THREAD__)
#define WEFT_THREAD_SANITIZER
#endif
