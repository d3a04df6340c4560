// The linker binds the newest version of a symbol, which would tie the packed addon to systems as new as its builder.
// These older versions serve as well, and are on every Linux that Node runs on. test/install/run finds any further one.
#pragma once

#include <condition_variable>

#if defined(__GLIBC__) && defined(__GLIBCXX__) && defined(__x86_64__) && !defined(__SANITIZE_THREAD__)
asm(".symver pthread_mutex_trylock, pthread_mutex_trylock@GLIBC_2.2.5");
// std::condition_variable::wait
asm(".symver _ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE,"
    "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE@GLIBCXX_3.4.11");
#endif
