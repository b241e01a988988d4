#include "dsp/stretch/resampler.hpp"

#include <soxr.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace upmix {
namespace {

constexpr std::size_t resampler_input_frames = 4096;

void check_soxr(soxr_error_t error) {
    if (error != nullptr) {
        throw std::runtime_error(std::string("resampling failed: ") + error);
    }
}

soxr_t make_soxr(std::size_t channels, double ratio) {
    const soxr_io_spec_t planar = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
    const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
    soxr_error_t error = nullptr;
    soxr_t resampler = soxr_create(1, ratio, static_cast<unsigned>(channels), &error, &planar,
                                   &quality, &one_thread);
    check_soxr(error);
    return resampler;
}

}  // namespace

Resampler::Resampler(AudioSource& source, double ratio)
    : source_(source),
      resampler_(make_soxr(source.channels(), ratio), soxr_delete),
      input_(source.channels(), resampler_input_frames) {}

std::size_t Resampler::read(Block& out) {
    std::vector<const float*> from(channels());
    std::vector<float*> to(channels());
    std::size_t given = 0;
    do {
        if (taken_ == filled_ && !drained_) {
            filled_ = source_.read(input_);
            taken_ = 0;
            drained_ = filled_ == 0;
        }
        for (std::size_t channel = 0; channel < channels(); ++channel) {
            from[channel] = input_[channel].data() + taken_;
            to[channel] = out[channel].data();
        }
        std::size_t taken = 0;
        check_soxr(soxr_process(resampler_.get(), drained_ ? nullptr : from.data(),
                                filled_ - taken_, &taken, to.data(), out.frames(), &given));
        taken_ += taken;
    } while (given == 0 && !drained_);
    return given;
}

}  // namespace upmix
