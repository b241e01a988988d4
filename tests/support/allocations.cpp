#include "tests/support/allocations.hpp"

#include <cerrno>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define UPMIX_SANITIZER_OWNS_HEAP
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define UPMIX_SANITIZER_OWNS_HEAP
#endif
#endif

namespace {
thread_local std::size_t heap_call_count = 0;
}  // namespace

std::size_t upmix::test::heap_calls() noexcept {
    return heap_call_count;
}

// NOLINTBEGIN(readability-identifier-naming): these names belong to the run-time libraries.
#if defined(UPMIX_SANITIZER_OWNS_HEAP)

// A sanitizer has its own allocator, which reports to hooks.
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*on_allocate)(const volatile void*,
                                                                             std::size_t),
                                                         void (*on_free)(const volatile void*));

namespace {
[[maybe_unused]] const int hooks_installed = __sanitizer_install_malloc_and_free_hooks(
    [](const volatile void*, std::size_t) { ++heap_call_count; },
    [](const volatile void*) { ++heap_call_count; });
}  // namespace

#else

// These take the place of glibc's functions in the whole program, and pass each call on.
extern "C" {

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);

void* malloc(std::size_t size) noexcept {
    ++heap_call_count;
    return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    ++heap_call_count;
    return __libc_calloc(count, size);
}

void* realloc(void* memory, std::size_t size) noexcept {
    ++heap_call_count;
    return __libc_realloc(memory, size);
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
    ++heap_call_count;
    return __libc_memalign(alignment, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    return memalign(alignment, size);
}

int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept {
    *memory = memalign(alignment, size);
    return *memory == nullptr ? ENOMEM : 0;
}

void free(void* memory) noexcept {
    heap_call_count += memory == nullptr ? 0 : 1;
    __libc_free(memory);
}
}

#endif
// NOLINTEND(readability-identifier-naming)
