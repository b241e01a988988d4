#pragma once

#include <malloc.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cstddef>
#include <memory>
#include <span>

namespace upmix {

/// PipeWire allocates megabytes for each stream and touches little of them. Two defaults would make
/// them all resident: huge pages, and glibc's habit of moving large blocks into the heap, where it
/// must clear them, once one has been freed.
inline void keep_large_buffers_sparse() noexcept {
    prctl(PR_SET_THP_DISABLE, 1UL, 0UL, 0UL, 0UL);
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 * 1024);
#endif
}

/// Gives back to the system what the allocator would keep.
inline void release_free_memory() noexcept {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

/// Gives back the pages of constant data that will not be read again. They come back if it is.
inline void release_constants(std::span<const std::byte> data) noexcept {
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    void* first = const_cast<std::byte*>(data.data());
    std::size_t size = data.size();
    if (std::align(page, page, first, size) != nullptr) {
        madvise(first, size / page * page, MADV_DONTNEED);
    }
}

}  // namespace upmix
