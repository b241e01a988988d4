#include <doctest/doctest.h>

#include <cmath>
#include <string>

#include "config/configuration.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

Process with_preset(const std::string& name, std::string_view layout) {
    Configuration configuration;
    configuration.switch_preset(name);
    return [parameters = configuration.resolve().parameters, layout](const Audio& input) {
        Audio output = render(input, parameters, format_of("2.0", layout));
        if (const auto lfe = layout_named(layout).channel_of(Speaker::lfe)) {
            output[*lfe].clear();  // it only repeats the mains
        }
        return output;
    };
}

double change_db(const Audio& output, const Audio& input) {
    return ratio_db(energy(output), energy(input));
}

}  // namespace

TEST_CASE("the dialogue preset lifts a voice 6 dB over its background, at like loudness") {
    const Audio voice = panned(talker(2, 1), 0);
    const Audio music = backing(2, 2);
    for (const std::string_view layout : {"2.0", "5.1"}) {
        const Followed out(with_preset("dialogue", layout), voice, music);
        CHECK(change_db(out.part, voice) - change_db(out.rest, music) > 6);
        CHECK(std::abs(change_db(out.mix, mixed(voice, music))) < 1);
    }
}

TEST_CASE("the karaoke preset removes a centred voice from over a hard-panned instrument") {
    const Audio voice = panned(talker(2, 1), 0);
    const Audio instrument = stereo(plucked_notes(2, 2), 1, 0);
    for (const std::string_view layout : {"2.0", "5.1"}) {
        const Followed out(with_preset("karaoke", layout), voice, instrument);
        CHECK(change_db(out.part, voice) < -20);
        CHECK(std::abs(change_db(out.rest, instrument)) < 1);
    }
}

}  // namespace upmix::test
