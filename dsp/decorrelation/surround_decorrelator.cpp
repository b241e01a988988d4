#include "dsp/decorrelation/surround_decorrelator.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "dsp/core/delay_line.hpp"
#include "dsp/decorrelation/chirp.hpp"
#include "dsp/decorrelation/subband_reverb.hpp"
#include "dsp/transform/convolver.hpp"
#include "dsp/transform/qmf.hpp"
#include "dsp/transform/qmf_fractional_delay.hpp"

namespace upmix {
namespace {

// The bank's own delay, and the slot that its fractional delay looks ahead by.
std::size_t least_surround_delay(const Timing& timing) noexcept {
    return qmf_delay(timing.slot) + timing.slot;
}

class PlainDelay final : public SurroundDecorrelator::Method {
public:
    PlainDelay(std::size_t delay, std::size_t outputs) : lines_(outputs, DelayLine(delay)) {}

    void process(const Block& ambience, Block& surrounds) noexcept override {
        for (std::size_t output = 0; output < lines_.size(); ++output) {
            std::ranges::copy(ambience[output % 2], surrounds[output].begin());
            lines_[output].process(surrounds[output]);
        }
    }

    void reset() noexcept override {
        for (DelayLine& line : lines_) {
            line.reset();
        }
    }

private:
    std::vector<DelayLine> lines_;
};

class ChirpFilters final : public SurroundDecorrelator::Method {
public:
    ChirpFilters(const Timing& timing, std::size_t delay, std::size_t outputs, Simd simd)
        : pre_delay_(delay - least_surround_delay(timing), 2), delayed_(2, timing.hop) {
        const std::size_t lead_in = least_surround_delay(timing);
        for (std::size_t left = 0; left < outputs; left += 2) {
            const std::array<StereoResponse, 2> responses{{
                {chirp_response(timing, left, lead_in), {}},
                {{}, chirp_response(timing, left + 1, lead_in)},
            }};
            pairs_.emplace_back(timing.hop, responses, simd);
        }
    }

    void process(const Block& ambience, Block& surrounds) noexcept override {
        pre_delay_.process(ambience, delayed_);
        for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
            pairs_[pair].process(delayed_, surrounds[2 * pair], surrounds[2 * pair + 1]);
        }
    }

    void reset() noexcept override {
        pre_delay_.reset();
        for (Convolver& pair : pairs_) {
            pair.reset();
        }
    }

private:
    PlainDelay pre_delay_;
    Block delayed_;
    std::vector<Convolver> pairs_;
};

class BankReverb final : public SurroundDecorrelator::Method {
public:
    BankReverb(const Timing& timing, std::size_t delay, std::size_t outputs, Simd simd,
               const Tuning& tuning)
        : dry_(timing.hop / timing.slot, timing.slot), wet_(dry_) {
        const std::size_t bands = timing.slot;
        const std::size_t fraction = delay % bands;
        const std::size_t in_bank = qmf_delay(bands) + (fraction == 0 ? 0 : bands + fraction);
        for (std::size_t side = 0; side < 2; ++side) {
            inputs_.push_back({QmfAnalyser(bands, timing.hop, simd, delay - in_bank), {}});
            if (fraction != 0) {
                inputs_.back().fractional_delay.emplace(bands, fraction, simd);
            }
        }
        for (std::size_t output = 0; output < outputs; ++output) {
            outputs_.push_back({SubbandReverb(timing, output, Attacks::bypass, simd, tuning),
                                QmfSynthesiser(bands, simd)});
        }
    }

    void process(const Block& ambience, Block& surrounds) noexcept override {
        for (std::size_t side = 0; side < 2; ++side) {
            Input& input = inputs_[side];
            input.analyser.process(ambience[side], dry_);
            if (input.fractional_delay) {
                input.fractional_delay->process(dry_);
            }
            for (std::size_t output = side; output < outputs_.size(); output += 2) {
                outputs_[output].reverb.process(dry_, wet_);
                outputs_[output].synthesiser.process(wet_, surrounds[output]);
            }
        }
    }

    void reset() noexcept override {
        for (Input& input : inputs_) {
            input.analyser.reset();
            if (input.fractional_delay) {
                input.fractional_delay->reset();
            }
        }
        for (Output& output : outputs_) {
            output.reverb.reset();
            output.synthesiser.reset();
        }
    }

private:
    struct Input {
        QmfAnalyser analyser;
        std::optional<QmfFractionalDelay> fractional_delay;
    };
    struct Output {
        SubbandReverb reverb;
        QmfSynthesiser synthesiser;
    };

    Subbands dry_;
    Subbands wet_;
    std::vector<Input> inputs_;
    std::vector<Output> outputs_;
};

}  // namespace

SurroundDecorrelator::SurroundDecorrelator(const Timing& timing,
                                           const SurroundParameters& parameters, std::size_t pairs,
                                           Simd simd, const Tuning& tuning)
    : delay_(std::max(timing.frames(parameters.delay_ms), least_surround_delay(timing))) {
    switch (parameters.decorrelator) {
        case Decorrelator::reverb:
            method_ = std::make_unique<BankReverb>(timing, delay_, 2 * pairs, simd, tuning);
            break;
        case Decorrelator::chirp:
            method_ = std::make_unique<ChirpFilters>(timing, delay_, 2 * pairs, simd);
            break;
        case Decorrelator::off:
            method_ = std::make_unique<PlainDelay>(delay_, 2 * pairs);
            break;
    }
}

}  // namespace upmix
