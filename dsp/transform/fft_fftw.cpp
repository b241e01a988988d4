#include <fftw3.h>

#include <mutex>
#include <new>

#include "dsp/core/samples.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {
namespace {

// FFTW's planner is not thread-safe. Running a plan is, and takes no lock.
std::mutex planner_mutex;

/// FFTW's own split transforms are slower than interleaving for it.
class FftwPlan final : public SplitFft::Plan {
public:
    FftwPlan(std::size_t size, Simd simd) : simd_(simd), input_(2 * size), output_(2 * size) {
        const std::scoped_lock lock(planner_mutex);
        // An estimated plan is the same in every run, and an unbuffered one never allocates.
        plan_ = fftwf_plan_dft_1d(static_cast<int>(size),
                                  reinterpret_cast<fftwf_complex*>(input_.data()),
                                  reinterpret_cast<fftwf_complex*>(output_.data()), FFTW_FORWARD,
                                  FFTW_ESTIMATE | FFTW_NO_BUFFERING);
        if (plan_ == nullptr) {
            throw std::bad_alloc();
        }
    }
    FftwPlan(const FftwPlan&) = delete;
    FftwPlan& operator=(const FftwPlan&) = delete;
    ~FftwPlan() override {
        const std::scoped_lock lock(planner_mutex);
        fftwf_destroy_plan(plan_);
    }

    void run(Split<const float> in, Split<float> out) noexcept override {
        vectorised(simd_, [&] {
            interleave(in, input_.data(), input_.size() / 2);
            fftwf_execute(plan_);
            deinterleave(output_.data(), out, output_.size() / 2);
        });
    }

private:
    Simd simd_;
    Samples input_;
    Samples output_;
    fftwf_plan plan_ = nullptr;
};

}  // namespace

SplitFft::SplitFft(std::size_t size, Simd simd)
    : size_(size), plan_(std::make_unique<FftwPlan>(size, simd)) {}

std::string_view SplitFft::back_end() noexcept {
    return "FFTW";
}

}  // namespace upmix
