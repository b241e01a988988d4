#include <fftw3.h>

#include <mutex>
#include <new>

#include "dsp/transform/fft.hpp"

namespace upmix {
namespace {

// FFTW's planner is not thread-safe. Running a plan is, and takes no lock.
std::mutex planner_mutex;

fftwf_plan make_plan(std::span<std::complex<float>> input, std::span<std::complex<float>> output,
                     Fft::Direction direction) {
    const std::scoped_lock lock(planner_mutex);
    // An estimated plan is the same in every run, and an unbuffered one never allocates.
    return fftwf_plan_dft_1d(static_cast<int>(input.size()),
                             reinterpret_cast<fftwf_complex*>(input.data()),
                             reinterpret_cast<fftwf_complex*>(output.data()),
                             direction == Fft::Direction::inverse ? FFTW_BACKWARD : FFTW_FORWARD,
                             FFTW_ESTIMATE | FFTW_PRESERVE_INPUT | FFTW_NO_BUFFERING);
}

void destroy_plan(void* plan) {
    const std::scoped_lock lock(planner_mutex);
    fftwf_destroy_plan(static_cast<fftwf_plan>(plan));
}

}  // namespace

Fft::Fft(std::size_t size, Direction direction)
    : input_(size), output_(size), plan_(make_plan(input_, output_, direction), destroy_plan) {
    if (!plan_) {
        throw std::bad_alloc();
    }
}

void Fft::run() noexcept {
    fftwf_execute(static_cast<fftwf_plan>(plan_.get()));
}

std::string_view Fft::back_end() noexcept {
    return "FFTW";
}

}  // namespace upmix
