#include "dsp/layout.hpp"

#include <doctest/doctest.h>

#include <algorithm>

namespace upmix::test {

TEST_CASE("layouts have the masks that WAV files give them, and their channels in that order") {
    CHECK(layout_named("5.1(side)").wav_mask() == 0x60F);
    CHECK(layout_named("6.1").wav_mask() == 0x70F);
    CHECK(layout_named("5.1.2").wav_mask() == 0x503F);
    CHECK(layout_named("5.1.4").wav_mask() == 0x2D03F);
    CHECK(layout_named("7.1.2").wav_mask() == 0x563F);
    CHECK(layout_named("7.1.4").wav_mask() == 0x2D63F);
    for (const Layout& layout : all_layouts()) {
        CHECK(std::ranges::is_sorted(layout.channels, {}, [](const Placement& channel) {
            return info(channel.speaker).wav_bit;
        }));
    }
}

TEST_CASE("the table of speakers is in the order of their enumerators") {
    for (std::size_t n = 0; n < speaker_count; ++n) {
        CHECK(index(all_speakers()[n].speaker) == n);
    }
}

TEST_CASE("angles are measured along the great circle") {
    CHECK(angle_between_deg({170}, {-170}) == doctest::Approx(20));
    CHECK(angle_between_deg({45, 30}, {45}) == doctest::Approx(30));
    CHECK(angle_between_deg({0, 60}, {180, 60}) == doctest::Approx(60));
}

}  // namespace upmix::test
