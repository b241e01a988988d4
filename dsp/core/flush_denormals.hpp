#pragma once

#include <cstdint>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace upmix {

/// While it lives, this thread's arithmetic takes denormal numbers as zero. Every decaying filter
/// passes through them, and they can be a hundred times slower: silence would cost more than music.
class FlushDenormals {
public:
    FlushDenormals() noexcept { write(saved_ | flush_bits); }
    ~FlushDenormals() { write(saved_); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
#if defined(__SSE2__)
    using Register = unsigned;
    static constexpr Register flush_bits = 0x8040;  // MXCSR: flush to zero, denormals are zero
    static Register read() noexcept {
        return _mm_getcsr();
    }
    static void write(Register value) noexcept {
        _mm_setcsr(value);
    }
#elif defined(__aarch64__)
    using Register = std::uint64_t;
    static constexpr Register flush_bits = 1U << 24;  // FPCR: flush to zero
    static Register read() noexcept {
        Register value = 0;
        asm volatile("mrs %0, fpcr" : "=r"(value));
        return value;
    }
    static void write(Register value) noexcept {
        asm volatile("msr fpcr, %0" : : "r"(value) : "memory");
    }
#else
    using Register = unsigned;
    static constexpr Register flush_bits = 0;
    static Register read() noexcept {
        return 0;
    }
    static void write(Register /*value*/) noexcept {}
#endif

    Register saved_ = read();
};

}  // namespace upmix
