#include "server/base/allocator.h"

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace foureyes::server {

void ConfigureAllocator() {
#ifdef __GLIBC__
  // Left alone, both thresholds grow with the largest block ever freed, and each thread's heap then
  // keeps up to 64 MiB that malloc_trim does not reach.
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 4 << 20);
#endif
}

void ReturnFreedMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace foureyes::server
