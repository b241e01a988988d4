#include "tests/cli/cinema.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace upmix::test {

Cinema::Cinema() {
    Signal burst = silence(1);
    std::ranges::copy(sine(1000, 0.05, 0.5F), burst.begin() + 33'600);
    save("burst.wav", {burst, silence(1)});
}

double Cinema::burst_s(const std::string& name, int track) const {
    shell(
        fmt::format("ffmpeg -copyts -i {} -map 0:a:{} -c:a pcm_f32le"
                    " -af aresample=first_pts=0:min_comp=0.0001:min_hard_comp=0.002 heard.wav",
                    name, track));
    const Signal left = load("heard.wav").audio[0];
    const auto onset = std::ranges::find_if(left, [](float one) { return one > 0.15F; });
    return static_cast<double>(onset - left.begin()) / default_rate - picture_times(name).at(0);
}

std::vector<double> Cinema::picture_times(const std::string& name) const {
    std::istringstream lines(probe(name, "frame=pts_time -select_streams v"));
    std::vector<double> times;
    for (double time = 0; lines >> time;) {
        times.push_back(time);
    }
    return times;
}

void Cinema::check_pictures(const std::string& name, const std::string& source) const {
    const auto pictures = [this](const std::string& film) {
        return shell("ffmpeg -i " + film +
                     " -map 0:v -fps_mode passthrough -vf setpts=N/25/TB -f md5 -");
    };
    CHECK(pictures(name) == pictures(source));
    const std::vector<double> times = picture_times(name);
    REQUIRE(times.size() > 1);
    std::size_t uneven = 0;
    for (std::size_t n = 1; n < times.size(); ++n) {
        uneven += std::abs(times[n] - times[n - 1] - 0.04) > 1.5e-3 ? 1 : 0;
    }
    CHECK(uneven == 0);
}

std::string Cinema::samples(const std::string& name, int track) const {
    return shell(fmt::format("ffmpeg -i {} -map 0:a:{} -c:a pcm_s32le -f md5 -", name, track));
}

std::string Cinema::packets(const std::string& name, const std::string& maps) const {
    return shell(fmt::format("ffmpeg -copyts -i {} {} -c copy -f framemd5 -", name, maps));
}

}  // namespace upmix::test
