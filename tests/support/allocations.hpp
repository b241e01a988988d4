#pragma once

#include <cstddef>

namespace upmix::test {

/// How often this thread has allocated or freed heap memory so far: through `new` and `delete`, or
/// through `malloc`, `free` and their relatives, from any library.
[[nodiscard]] std::size_t heap_calls() noexcept;

/// How often `action` allocates or frees on this thread.
template <typename Action>
[[nodiscard]] std::size_t heap_calls_in(const Action& action) {
    const std::size_t before = heap_calls();
    action();
    return heap_calls() - before;
}

}  // namespace upmix::test
