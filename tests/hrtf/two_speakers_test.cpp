// Virtual surround from two speakers, at the ears of a head that its filters know nothing of.

#include <doctest/doctest.h>

#include "engine/hrtf/load.hpp"
#include "tests/hrtf/seat.hpp"
#include "tests/support/render.hpp"

namespace upmix::test {
namespace {

const HrirSet& listener() {
    static const std::shared_ptr<const HrirSet> head = load_hrirs("", default_rate);
    return *head;
}

Audio played_for(Seat seat, const Audio& input, std::string_view layout) {
    Parameters parameters;
    parameters.transaural.span_deg = seat.span_deg;
    return render(input, parameters, format_of(layout, "virtual"));
}

TEST_CASE("from two speakers, a surround is heard far outside them") {
    for (const auto& [seat, name, speaker] : {std::tuple{laptop_seat, "5.1", Speaker::rear_left},
                                              {desk_seat, "7.1.4", Speaker::side_left}}) {
        const Layout& layout = layout_named(name);
        CAPTURE(layout.name);
        Audio input(layout.size(), silence(0.5));
        input[layout.channel_of(speaker).value()] = pink_noise(0.5, 1);
        const Audio speakers = played_for(seat, input, name);
        const Audio ears = seat.hear(listener(), speakers);
        const double plain_db =
            level_difference_db(seat.hear(listener(), stereo(pink_noise(0.5, 1), 1, 0)));
        CHECK(level_difference_db(ears) > plain_db + 2);
        CHECK(time_difference_us(ears) > 600);
        CHECK(time_difference_us(ears) < 850);
        for (const float aside_m : {-0.05F, 0.05F}) {
            CHECK(level_difference_db(seat.hear(listener(), speakers, aside_m)) > plain_db + 1);
        }
    }
}

TEST_CASE("from two speakers, ambience surrounds the listener and keeps its colour") {
    const Audio room = diffuse_noise(2, 2);
    const Audio speakers = played_for(laptop_seat, room, "2.0");
    const Audio ears = laptop_seat.hear(listener(), speakers);
    const Audio plain = laptop_seat.hear(listener(), room);
    CHECK(interaural_correlation(ears) < 0.8 * interaural_correlation(plain));
    CHECK(colouring_db(ears, plain) < 2);
    CHECK(colouring_db(speakers, room) < 3);
}

}  // namespace
}  // namespace upmix::test
