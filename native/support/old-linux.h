// The linker binds the newest version of a symbol, which would tie the packed addon to systems as new as its builder.
// These older versions serve as well, and are on every Linux that Node runs on. test/install/run finds any further one.
// Only the addon, which is built once for many systems, uses them: its compiler defines NAPI_VERSION. A library that is
// built where it runs needs none, and must not export the definitions below. Only pool.cc includes this file.
#pragma once

#include <condition_variable>
#include <new>

#if defined(NAPI_VERSION) && defined(__GLIBC__) && defined(__GLIBCXX__) && defined(__x86_64__) && \
    !defined(__SANITIZE_THREAD__)
asm(".symver pthread_mutex_trylock, pthread_mutex_trylock@GLIBC_2.2.5");
// std::condition_variable::wait
asm(".symver _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE,"
    "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE@GLIBCXX_3.4.11");

// These two have no older version.
#if _GLIBCXX_RELEASE >= 11
void std::__throw_bad_array_new_length() { throw std::bad_array_new_length(); }
#endif
#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
// Zero is always safe: reference counts are then atomic.
char __libc_single_threaded = 0;
#endif
#endif
