#include "dsp/transform/split_fft.hpp"

#include <doctest/doctest.h>

#include <complex>
#include <numbers>

#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

/// The real and the imaginary parts of the DFT, by its definition.
Audio dft_by_definition(const Audio& in) {
    const std::size_t size = in[0].size();
    std::vector<std::complex<double>> roots(size);
    for (std::size_t n = 0; n < size; ++n) {
        roots[n] = std::polar(
            1.0, -2 * std::numbers::pi * static_cast<double>(n) / static_cast<double>(size));
    }
    Audio out = in;
    for (std::size_t k = 0; k < size; ++k) {
        std::complex<double> sum;
        for (std::size_t n = 0; n < size; ++n) {
            sum += std::complex<double>(in[0][n], in[1][n]) * roots[n * k % size];
        }
        out[0][k] = static_cast<float>(sum.real());
        out[1][k] = static_cast<float>(sum.imag());
    }
    return out;
}

}  // namespace

TEST_CASE("the FFT is the DFT on every width of lanes and with every radix, and never allocates") {
    for (const std::size_t size : {8U, 16U, 30U, 64U, 128U, 160U, 512U, 960U, 1024U}) {
        Audio in{white_noise(0.1, 1), white_noise(0.1, 2)};
        in[0].resize(size);
        in[1].resize(size);
        const Audio expected = dft_by_definition(in);
        for (const Simd simd : supported_simd()) {
            INFO(size, " points in ", name(simd));
            SplitFft fft(size, simd);
            Audio out(2, Signal(size));
            const Split<float> parts{out[0].data(), out[1].data()};
            CHECK(heap_calls_in([&] { fft.forward({in[0].data(), in[1].data()}, parts); }) == 0);
            CHECK(error_db(out[0], expected[0]) < -125);
            CHECK(error_db(out[1], expected[1]) < -125);
            fft.inverse(parts, parts);
            CHECK(error_db(out[0], scaled(in[0], static_cast<float>(size))) < -120);
            CHECK(error_db(out[1], scaled(in[1], static_cast<float>(size))) < -120);
        }
    }
}

}  // namespace upmix::test
