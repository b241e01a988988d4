#include "engine/equaliser/impulse_file.hpp"

#include <fmt/format.h>
#include <sndfile.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>

#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/scanner.hpp"

namespace upmix {
namespace {

/// The end of a response is dropped while the sum of its magnitudes is this far under the peak, so
/// the curve changes by less than that at any frequency.
constexpr double negligible_tail = 1e-6;

/// libsndfile's name for each `Speaker`, as it reads them from a WAV file's mask.
constexpr std::array<int, speaker_count> sndfile_positions{SF_CHANNEL_MAP_LEFT,
                                                           SF_CHANNEL_MAP_RIGHT,
                                                           SF_CHANNEL_MAP_CENTER,
                                                           SF_CHANNEL_MAP_LFE,
                                                           SF_CHANNEL_MAP_REAR_LEFT,
                                                           SF_CHANNEL_MAP_REAR_RIGHT,
                                                           SF_CHANNEL_MAP_SIDE_LEFT,
                                                           SF_CHANNEL_MAP_SIDE_RIGHT,
                                                           SF_CHANNEL_MAP_REAR_CENTER,
                                                           SF_CHANNEL_MAP_TOP_FRONT_LEFT,
                                                           SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
                                                           SF_CHANNEL_MAP_TOP_REAR_LEFT,
                                                           SF_CHANNEL_MAP_TOP_REAR_RIGHT};

const Layout* labelled_layout(SNDFILE* file, std::size_t channels) {
    std::vector<int> positions(channels);
    if (sf_command(file, SFC_GET_CHANNEL_MAP_INFO, positions.data(),
                   static_cast<int>(channels * sizeof(int))) != SF_TRUE) {
        return nullptr;
    }
    const auto found = std::ranges::find_if(all_layouts(), [&](const Layout& layout) {
        return std::ranges::equal(layout.channels, positions, {}, [](const Placement& channel) {
            return sndfile_positions[index(channel.speaker)];
        });
    });
    return found != all_layouts().end() ? &*found : nullptr;
}

const Layout* usual_layout(std::size_t channels) {
    for (const std::string_view name :
         {"1.0", "2.0", "2.1", "4.0", "5.0", "5.1", "6.1", "7.1", "5.1.4", "7.1.4"}) {
        if (layout_named(name).size() == channels) {
            return &layout_named(name);
        }
    }
    throw EqFault(fmt::format("it has {} channels, which no layout has", channels));
}

/// libsndfile reads what there is of a WAV file that is cut short, and only notes it in its log.
bool is_cut_short(SNDFILE* file, const SF_INFO& info) {
    SF_CHUNK_INFO wanted{.id = "data", .id_size = 4, .datalen = 0, .data = nullptr};
    SF_CHUNK_ITERATOR* chunk = sf_get_chunk_iterator(file, &wanted);
    const int bytes_per_second = sf_current_byterate(file);
    if (chunk == nullptr || sf_get_chunk_size(chunk, &wanted) != 0 || bytes_per_second <= 0) {
        return false;
    }
    // A writer that cannot seek announces a huge size.
    const sf_count_t announced = sf_count_t{wanted.datalen} * info.samplerate / bytes_per_second;
    return wanted.datalen <= eq_limits::audio_bytes && announced > info.frames + 1;
}

ImpulseResponse channel_of(std::span<const float> frames, const SF_INFO& info, int channel) {
    ImpulseResponse impulse{info.samplerate, {}};
    float peak = 0;
    for (std::size_t at = channel; at < frames.size(); at += info.channels) {
        if (!std::isfinite(frames[at])) {
            throw EqFault(fmt::format("channel {} has a sample that is not a number", channel + 1));
        }
        impulse.taps.push_back(frames[at]);
        peak = std::max(peak, std::abs(frames[at]));
    }
    in_range("its peak", peak, 0, std::pow(10.0, eq_limits::highest_gain_db / 20));
    for (double dropped = 0; impulse.taps.size() > 1; impulse.taps.pop_back()) {
        dropped += std::abs(impulse.taps.back());
        if (dropped > negligible_tail * peak) {
            break;
        }
    }
    impulse.taps.shrink_to_fit();
    return impulse;
}

/// In true stereo the middle two channels are the paths from one side to the other.
bool has_weak_middle_pair(const EqualiserFile::Multichannel& file) {
    constexpr double weaker_by_2_db = 0.63;
    const auto energy = [&](std::size_t channel) { return energy_of(*file.channels[channel]); };
    return file.channels.size() == 4 &&
           std::max(energy(1), energy(2)) < weaker_by_2_db * std::min(energy(0), energy(3));
}

}  // namespace

double energy_of(const ImpulseResponse& impulse) noexcept {
    return std::inner_product(impulse.taps.begin(), impulse.taps.end(), impulse.taps.begin(), 0.0);
}

bool looks_like_audio(std::string_view start) noexcept {
    constexpr std::array<std::string_view, 8> marks{"RIFF", "RIFX", "RF64", "riff",
                                                    "fLaC", "FORM", "caff", "OggS"};
    return std::ranges::find(marks, start.substr(0, 4)) != marks.end();
}

EqualiserFile::Multichannel read_impulses(int descriptor) {
    SF_INFO info{};
    // A copy, as libsndfile closes the descriptor on some errors whatever it is told.
    const std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file(
        sf_open_fd(dup(descriptor), SFM_READ, &info, SF_TRUE), sf_close);
    if (!file) {
        throw EqFault(fmt::format("it is not a readable audio file ({})", sf_strerror(nullptr)));
    }
    const auto channels = static_cast<std::size_t>(info.channels);
    const Layout* labelled = labelled_layout(file.get(), channels);
    EqualiserFile::Multichannel result{
        {}, labelled != nullptr ? labelled : usual_layout(channels), labelled != nullptr};
    in_range("its sample rate", info.samplerate, 8'000, 768'000, " Hz");
    const double seconds = static_cast<double>(info.frames) / info.samplerate;
    if (seconds > eq_limits::impulse_seconds) {
        throw EqFault(fmt::format("it lasts {:.2f} s; the limit for an impulse response is {:g} s",
                                  seconds, eq_limits::impulse_seconds));
    }
    if (info.frames * channels * sizeof(float) > eq_limits::audio_bytes) {
        throw EqFault(
            fmt::format("its samples take more than {} MiB", eq_limits::audio_bytes >> 20));
    }
    std::vector<float> frames(info.frames * channels);
    if (sf_readf_float(file.get(), frames.data(), info.frames) != info.frames ||
        is_cut_short(file.get(), info)) {
        throw EqFault("it is cut short");
    }
    if (std::ranges::all_of(frames, [](float tap) { return tap == 0; })) {
        throw EqFault(frames.empty() ? "it holds no samples" : "it is silent");
    }
    for (int channel = 0; channel < info.channels; ++channel) {
        ImpulseResponse impulse = channel_of(frames, info, channel);
        const auto same = std::ranges::find_if(
            result.channels, [&](const auto& other) { return *other == impulse; });
        result.channels.push_back(
            same != result.channels.end()
                ? *same
                : std::make_shared<const ImpulseResponse>(std::move(impulse)));
    }
    if (std::ranges::count(result.channels, result.channels[0]) == info.channels) {
        result = {{result.channels[0]}, usual_layout(1)};
    }
    if (has_weak_middle_pair(result)) {
        result.true_stereo = EqualiserFile::Multichannel::Evidence::weak_middle_pair;
    }
    return result;
}

}  // namespace upmix
