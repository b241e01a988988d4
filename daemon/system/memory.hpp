#pragma once

#include <malloc.h>
#include <sys/prctl.h>

namespace upmix::daemon {

/// PipeWire touches little of its large buffers. As huge pages they would all be resident.
inline void refuse_huge_pages() noexcept {
    prctl(PR_SET_THP_DISABLE, 1UL, 0UL, 0UL, 0UL);
}

/// Gives back to the system what the allocator would keep.
inline void release_free_memory() noexcept {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace upmix::daemon
