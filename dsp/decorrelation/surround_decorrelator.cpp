#include "dsp/decorrelation/surround_decorrelator.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "dsp/core/delay_line.hpp"
#include "dsp/decorrelation/subband_reverb.hpp"
#include "dsp/transform/qmf.hpp"
#include "dsp/transform/qmf_fractional_delay.hpp"

namespace upmix {
namespace {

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

class BankReverb final : public SurroundDecorrelator::Method {
public:
    BankReverb(const Timing& timing, std::size_t delay, std::size_t outputs, Simd simd)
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
            outputs_.push_back({SubbandReverb(timing, output, Attacks::bypass, simd),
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
                                           Simd simd)
    // The slot beyond the bank's delay is the one that the fractional delay looks ahead by.
    : delay_(std::max(timing.frames(parameters.delay_ms), qmf_delay(timing.slot) + timing.slot)) {
    switch (parameters.decorrelator) {
        case Decorrelator::reverb:
        case Decorrelator::chirp:
            method_ = std::make_unique<BankReverb>(timing, delay_, 2 * pairs, simd);
            break;
        case Decorrelator::off:
            method_ = std::make_unique<PlainDelay>(delay_, 2 * pairs);
            break;
    }
}

}  // namespace upmix
