#include <kiss_fft.h>

#include <cstdlib>
#include <new>

#include "dsp/transform/fft.hpp"

namespace upmix {

Fft::Fft(std::size_t size, Direction direction)
    : input_(size),
      output_(size),
      plan_(kiss_fft_alloc(static_cast<int>(size), direction == Direction::inverse ? 1 : 0, nullptr,
                           nullptr),
            [](void* plan) { kiss_fft_free(plan); }) {
    if (!plan_) {
        throw std::bad_alloc();
    }
}

void Fft::run() noexcept {
    kiss_fft(static_cast<kiss_fft_cfg>(plan_.get()),
             reinterpret_cast<const kiss_fft_cpx*>(input_.data()),
             reinterpret_cast<kiss_fft_cpx*>(output_.data()));
}

std::string_view Fft::back_end() noexcept {
    return "KissFFT";
}

}  // namespace upmix
