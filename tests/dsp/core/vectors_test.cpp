#include "dsp/core/vectors.hpp"

#include <doctest/doctest.h>

#include <numeric>
#include <vector>

namespace upmix::test {

TEST_CASE("vectors of every width part and join pairs, forwards and reversed") {
    constexpr std::size_t count = 2 * widest_vector;
    std::vector<float> pairs(2 * count);
    std::iota(pairs.begin(), pairs.end(), 0.0F);
    for (const Simd simd : supported_simd()) {
        CAPTURE(name(simd));
        std::vector<float> re(count);
        std::vector<float> im_reversed(count);
        std::vector<float> joined(2 * count);
        std::vector<float> joined_reversed(2 * count);
        float sum = 0;
        with_vectors(simd, [&](auto v) {
            for (std::size_t n = 0; n < count; n += v.width) {
                const std::size_t mirror = count - v.width - n;
                const auto values = v.load_pairs(&pairs[2 * n]);
                v.store(values.re, &re[n]);
                v.store(v.load_pairs_reversed(&pairs[2 * mirror]).im, &im_reversed[n]);
                v.store_pairs(values.re, values.im, &joined[2 * n]);
                v.store_pairs_reversed(values.re, values.im, &joined_reversed[2 * mirror]);
                sum += v.sum(values.im);
            }
        });
        CHECK(joined == pairs);
        CHECK(sum == count * count);  // the first odd numbers
        for (std::size_t n = 0; n < count; ++n) {
            const std::size_t mirror = count - 1 - n;
            CHECK(re[n] == pairs[2 * n]);
            CHECK(im_reversed[n] == pairs[2 * mirror + 1]);
            CHECK(joined_reversed[2 * n] == pairs[2 * mirror]);
            CHECK(joined_reversed[2 * n + 1] == pairs[2 * mirror + 1]);
        }
    }
}

}  // namespace upmix::test
