#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "config/config_file.hpp"
#include "config/notes.hpp"
#include "daemon/status.hpp"

namespace upmix::daemon {

/// In a device's section it holds the answer to an offer, whichever program made that.
inline constexpr std::string_view answer_key = "output.layout";

/// Decides when to offer virtual surround: once for each pair of headphones that plays plain stereo
/// and has no answer in the config file. It touches no bus and no file.
class OfferPolicy {
public:
    enum class Decision : std::uint8_t { none, show, withdraw };

    /// `offered` is what `offered()` last gave.
    explicit OfferPolicy(Notes offered) : offered_(std::move(offered)) {}

    /// `show` replaces an earlier offer.
    [[nodiscard]] Decision update(const Status& status, const Settings& settings,
                                  const ConfigFile& file);

    /// The offer has reached the desktop. Until then it does not count as made.
    void shown() { offered_.try_emplace(device_); }
    /// An offer that found no desktop to show it is made again at the next `update`.
    void desktop_started() noexcept { device_.clear(); }

    /// The section of the device that the offer is for, or empty.
    [[nodiscard]] const std::string& device() const noexcept { return device_; }
    /// By their sections' names.
    [[nodiscard]] const Notes& offered() const noexcept { return offered_; }

private:
    Notes offered_;
    std::string device_;
};

}  // namespace upmix::daemon
