#include "media/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace upmix::media {
namespace {

// One hole upsets several frames in a row.
constexpr double one_place_s = 0.5;

}  // namespace

std::string clock_time(double seconds) {
    const auto whole = static_cast<std::uint64_t>(std::clamp(seconds, 0.0, 1e12));
    const std::uint64_t minutes = whole / 60;
    return minutes < 60 ? fmt::format("{}:{:02}", minutes, whole % 60)
                        : fmt::format("{}:{:02}:{:02}", minutes / 60, minutes % 60, whole % 60);
}

void Warnings::add(const std::string& warning) {
    std::string line = printable(warning);
    if (std::ranges::find(lines_, line) == lines_.end()) {
        lines_.push_back(std::move(line));
    }
}

void Warnings::add_cut_short(std::uint64_t frames, std::uint64_t promised_frames) {
    add(fmt::format("it is cut short; rendered {} of the {} frames that its header promises",
                    frames, promised_frames));
}

void Warnings::add_cut_short() {
    add("it is cut short; rendered it as far as it goes");
}

void Warnings::add_damage(double seconds) {
    seconds += origin_s_;
    if (damaged_places_ == 0) {
        first_damage_s_ = seconds;
    }
    if (damaged_places_ == 0 || seconds > last_damage_s_ + one_place_s) {
        ++damaged_places_;
    }
    last_damage_s_ = seconds;
}

std::vector<std::string> Warnings::lines() const {
    std::vector<std::string> lines = lines_;
    if (damaged_places_ > 0) {
        lines.push_back(fmt::format(
            "it is damaged {}at {}; rendered all that can be decoded",
            damaged_places_ > 1 ? fmt::format("in {} places, first ", damaged_places_) : "",
            clock_time(first_damage_s_)));
    }
    return lines;
}

}  // namespace upmix::media
