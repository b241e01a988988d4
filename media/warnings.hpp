#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace upmix::media {

/// "1:05", or "1:01:05".
[[nodiscard]] std::string clock_time(double seconds);

/// What the user should know about a file that is rendered all the same.
class Warnings {
public:
    /// The same warning again is dropped.
    void add(const std::string& warning);
    void add_cut_short(std::uint64_t frames, std::uint64_t promised_frames);
    void add_cut_short();
    /// `seconds` count from the origin.
    void add_damage(double seconds);
    void set_origin(double seconds) noexcept { origin_s_ = seconds; }

    /// Each is to follow the file's name.
    [[nodiscard]] std::vector<std::string> lines() const;

private:
    std::vector<std::string> lines_;
    double origin_s_ = 0;
    std::size_t damaged_places_ = 0;
    double first_damage_s_ = 0;
    double last_damage_s_ = 0;
};

}  // namespace upmix::media
