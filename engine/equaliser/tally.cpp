#include "engine/equaliser/tally.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/scanner.hpp"

namespace upmix {
namespace {

template <typename Amount>
void check_sum(Amount sum, Amount limit, std::string_view what) {
    if (sum > limit) {
        throw EqFault(fmt::format("this passes the limit of {} {} for one channel", limit, what));
    }
}

}  // namespace

void EqTally::count(const EqCurve& curve, std::span<const EqualiserFile::Channel> channels) {
    for (std::size_t speaker = 0; speaker < speaker_count; ++speaker) {
        const auto is_it = [&](const EqualiserFile::Channel& channel) {
            return std::visit([](auto one) { return static_cast<std::size_t>(one); }, channel) ==
                   speaker;
        };
        if (!channels.empty() && std::ranges::none_of(channels, is_it)) {
            continue;
        }
        Sum& sum = sums_[speaker];
        sum.filters += curve.filters.size() + curve.graphics.size() + curve.impulses.size();
        sum.delay_ms += curve.delay_ms;
        for (const GraphicEq& graphic : curve.graphics) {
            sum.graphic_points += graphic.points.size();
        }
        for (const auto& impulse : curve.impulses) {
            sum.impulse_seconds += static_cast<double>(impulse->taps.size()) / impulse->sample_rate;
        }
        check_sum(sum.filters, eq_limits::filters_per_channel, "filters");
        check_sum(sum.graphic_points, eq_limits::graphic_points_per_channel, "GraphicEQ points");
        check_sum(sum.impulse_seconds, eq_limits::impulse_seconds, "s of impulse responses");
        check_sum(sum.delay_ms, eq_limits::delay_ms, "ms of delay");
    }
}

}  // namespace upmix
