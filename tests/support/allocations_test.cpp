#include "tests/support/allocations.hpp"

#include <doctest/doctest.h>

#include <cstdlib>

#include "dsp/core/samples.hpp"

namespace upmix::test {

TEST_CASE("the allocation counter sees each way to the heap") {
    void* volatile memory = nullptr;  // volatile, or the compiler drops the calls
    CHECK(heap_calls_in([] {}) == 0);
    CHECK(heap_calls_in([&] { memory = std::malloc(16); }) == 1);
    CHECK(heap_calls_in([&] { std::free(memory); }) == 1);
    CHECK(heap_calls_in([&] { memory = ::operator new(16); }) == 1);
    CHECK(heap_calls_in([&] { ::operator delete(memory); }) == 1);
    CHECK(heap_calls_in([&] { memory = Samples(16).data(); }) == 2);
}

}  // namespace upmix::test
