#include "dsp/plan.hpp"

namespace upmix {
namespace {

Parameters bypassed(const Parameters& wanted) noexcept {
    Parameters neutral;
    neutral.bypass = true;
    neutral.latency = wanted.latency;
    neutral.bass.mode = BassMode::off;
    neutral.downmix.method = DownmixMethod::passive;
    neutral.output.keep_alive = wanted.output.keep_alive;
    return neutral;
}

// The listener's levels stay, and all that protects a speaker. What a preset does to loudness goes.
Parameters made_plain(const Parameters& wanted) noexcept {
    Parameters neutral;
    neutral.plain = true;
    neutral.latency = wanted.latency;
    neutral.bass = wanted.bass;
    neutral.downmix.method = wanted.downmix.method;
    neutral.output = wanted.output;
    neutral.speakers = wanted.speakers;
    return neutral;
}

// Five speakers for the upmix, and a place for each channel of real surround.
const Layout* virtual_speakers(const Layout& input) noexcept {
    if (input.count(Zone::surround) > 2 || input.count(Zone::top) > 0) {
        return &input;
    }
    return find_layout(input.has(Speaker::lfe) ? "5.1" : "5.0");
}

bool can_upmix(const Layout& input, const Layout& speakers, const Parameters& wanted) noexcept {
    if (is_unmixed(wanted) || !speakers.has(Speaker::front_left)) {
        return false;
    }
    if (input.size() == 1) {
        return wanted.mono_width > 0 || wanted.surround.direct > 0;
    }
    return input.size() == 2 || wanted.upmix_input != UpmixInput::never;
}

}  // namespace

Plan Plan::choose(const Layout& input, const Layout& output, const Parameters& wanted) noexcept {
    Parameters parameters = wanted.bypass  ? bypassed(wanted)
                            : wanted.plain ? made_plain(wanted)
                                           : wanted;
    const bool binaural = output.binaural && !is_unmixed(wanted);
    const Layout* speakers = binaural ? virtual_speakers(input) : &output;
    const bool upmix = can_upmix(input, *speakers, wanted);

    // A turn of the head waits for a hop and fades over the next, and these hops are too long.
    if (output.binaural && wanted.headphones.pose && wanted.latency == Latency::high) {
        parameters.latency = Latency::normal;
    }
    if (!upmix) {
        parameters.upmix_input = UpmixInput::never;
    }
    // Ears have no subwoofer, no distances and no downmix to null.
    if (output.binaural) {
        parameters.bass.mode = BassMode::off;
        parameters.speakers = {};
        parameters.downmix.exact = false;
        // A virtual centre is never too small, and with a phantom beside it would make a comb.
        parameters.voice.detect = false;
    }
    // A BS.775 downmix would not see the bass that was redirected.
    if (parameters.downmix.exact && parameters.bass.mode == BassMode::redirect) {
        parameters.bass.mode = BassMode::send;
    }
    return {parameters, speakers, binaural, upmix, !upmix || input.size() > 2};
}

}  // namespace upmix
