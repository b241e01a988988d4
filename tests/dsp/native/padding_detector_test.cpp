#include <doctest/doctest.h>

#include <algorithm>

#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

constexpr int padding_rate = 16'000;

Audio padding_span(const Audio& audio, double from_s, double to_s = 1e6) {
    return excerpt(audio, from_s, to_s, padding_rate);
}

Audio centred_chord(double seconds) {
    return panned(
        mixed(sine(55, seconds, 0.1F, padding_rate), sine(130, seconds, 0.1F, padding_rate)), 0);
}

Audio render_five_one(const Audio& in, UpmixInput when = UpmixInput::when_padded) {
    Parameters parameters;
    parameters.upmix_input = when;
    return render(in, parameters, format_of(in.size() == 2 ? "2.0" : "5.1", "5.1", padding_rate));
}

}  // namespace

TEST_CASE("padded stereo is upmixed after a wait, and real surround ends that at once") {
    const Audio chord = centred_chord(4.5);
    const Audio stereo_only = padded(chord, 6);
    Audio in = stereo_only;
    // From 4 s on, a tone so low that its start is no click.
    const Signal rear = sine(40, 0.5, 0.05F, padding_rate);
    std::ranges::copy(rear, &in[4][frames_in(4, padding_rate)]);
    const Audio out = render_five_one(in);

    CHECK(padding_span(out, 0, 1.9) == padding_span(in, 0, 1.9));
    CHECK(total_error_db(padding_span(out, 3.2, 3.9),
                         padding_span(render_five_one(chord), 3.2, 3.9)) < -30);
    CHECK(padding_span(out, 4.01)[2] == padding_span(in, 4.01)[2]);
    CHECK(total_error_db(padding_span(out, 4.05), padding_span(in, 4.05)) < -80);
    CHECK(largest_kink(padding_span(out, 0.1, 4.4)) < 2e-3F);
}

TEST_CASE("padding is recognised at any volume, through dither and across a pause") {
    const Audio music = padded(centred_chord(2.2), 6);
    const Audio pause(6, silence(3, padding_rate));
    const Audio dither = scaled(unrelated_noise(6, 2.2, 1, padding_rate), 3e-4F);
    const auto upmixing_after = [](const Audio& in) {
        Upmixer upmixer(format_of("5.1", "5.1", padding_rate), {});
        static_cast<void>(feed(upmixer, in, 6));
        return upmixer.upmixing();
    };
    CHECK(upmixing_after(scaled(music, 1e-4F)));
    CHECK(upmixing_after(mixed(music, dither)));
    CHECK(upmixing_after(in_sequence(music, pause)));
    CHECK_FALSE(upmixing_after(pause));
    CHECK_FALSE(upmixing_after(scaled(mixed(music, dither, 100), 1e-4F)));
}

TEST_CASE("a setting overrides the detection of padding") {
    const Audio chord = centred_chord(3);
    CHECK(render_five_one(padded(chord, 6), UpmixInput::never) == padded(chord, 6));

    const Audio others = padded(unrelated_noise(4, 3, 1, padding_rate), 6, 2);
    CHECK(total_error_db(render_five_one(mixed(padded(chord, 6), others), UpmixInput::always),
                         mixed(render_five_one(chord), others)) < -120);
}

}  // namespace upmix::test
