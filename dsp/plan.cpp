#include "dsp/plan.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace upmix {
namespace {

Parameters bypassed(const Parameters& wanted) noexcept {
    Parameters neutral;
    neutral.bypass = true;
    neutral.latency = wanted.latency;
    neutral.bass.mode = BassMode::off;
    neutral.downmix.method = DownmixMethod::passive;
    neutral.output.keep_alive = wanted.output.keep_alive;
    for (std::size_t speaker = 0; speaker < speaker_count; ++speaker) {
        neutral.speakers[speaker].lag_ms = wanted.speakers[speaker].lag_ms;
    }
    return neutral;
}

// The listener's levels stay, and all that protects a speaker. What a preset does to loudness goes.
Parameters made_plain(const Parameters& wanted) noexcept {
    Parameters neutral;
    neutral.plain = true;
    neutral.latency = wanted.latency;
    neutral.bass = wanted.bass;
    neutral.downmix.method = wanted.downmix.method;
    neutral.output = wanted.output;
    neutral.transaural = wanted.transaural;
    neutral.speakers = wanted.speakers;
    return neutral;
}

// Five speakers for the upmix, and a place for each channel of real surround.
const Layout* virtual_layout(const Layout& input) noexcept {
    if (input.count(Zone::surround) > 2 || input.count(Zone::top) > 0) {
        return &input;
    }
    return find_layout(input.has(Speaker::lfe) ? "5.1" : "5.0");
}

// A centre stays a phantom, which leaves it untouched. Crosstalk is cancelled only below the
// frequencies that tell side from rear and above, so one pair serves for all of those.
const Layout* bed_for(const Layout& output) noexcept {
    return output.transaural ? find_layout(output.has(Speaker::lfe) ? "4.1" : "4.0") : &output;
}

bool can_upmix(const Layout& input, const Layout& speakers, const Parameters& wanted) noexcept {
    if (is_unmixed(wanted) || !speakers.has(Speaker::front_left)) {
        return false;
    }
    if (input.size() == 1) {
        return wanted.mono_width > 0 || wanted.surround.direct > 0;
    }
    return input.size() == 2 || wanted.upmix_input != UpmixInput::never;
}

Parameters resolved(const Parameters& wanted, const Layout& output) noexcept {
    Parameters parameters = wanted.bypass  ? bypassed(wanted)
                            : wanted.plain ? made_plain(wanted)
                                           : wanted;
    // A turn of the head waits for a hop and fades over the next, and these hops are too long.
    if (output.binaural && wanted.headphones.pose && wanted.latency == Latency::high) {
        parameters.latency = Latency::normal;
    }
    // Ears have no subwoofer, no distances and no downmix to null.
    if (output.binaural) {
        parameters.bass.mode = BassMode::off;
        parameters.speakers = {};
        parameters.downmix.exact = false;
        // A virtual centre is never too small, and with a phantom beside it would make a comb.
        parameters.voice.detect = false;
    }
    if (output.transaural) {
        // What stays in front is narrower than in a surround set, so less of the ambience does.
        const float kept = std::pow(1 - parameters.surround.ambience, 1.5F);
        parameters.surround.ambience = wanted.transaural.strength * (1 - kept);
        // A late copy of the direct sound in its own speaker would make a comb.
        parameters.surround.direct = 0;
        parameters.downmix.exact = false;
    }
    // A BS.775 downmix would not see the bass that was redirected.
    if (parameters.downmix.exact && parameters.bass.mode == BassMode::redirect) {
        parameters.bass.mode = BassMode::send;
    }
    return parameters;
}

/// The settings of input `number`, under those of the listener and the speakers.
Parameters source_of(std::size_t number, const Parameters& wanted,
                     std::span<const Parameters> sources) noexcept {
    Parameters source = number < sources.size() ? sources[number] : wanted;
    source.bypass = wanted.bypass;
    source.latency = wanted.latency;
    source.bass = wanted.bass;
    source.downmix.exact = wanted.downmix.exact;
    source.output = wanted.output;
    source.headphones = wanted.headphones;
    source.transaural = wanted.transaural;
    source.speakers = wanted.speakers;
    return source;
}

void glide(Parameters& built, Parameters wanted, const Layout& output) noexcept {
    wanted.bypass = built.bypass;
    wanted.plain = built.plain;
    built = glided_towards(built, resolved(wanted, output));
}

/// Paths that use the same virtual speakers share them.
void place_virtual_speakers(Plan& plan) {
    const Layout* with_subwoofer = find_layout("5.1");
    const bool has_subwoofer = std::ranges::any_of(plan.paths, [&](const PathPlan& path) {
        return path.binaural && path.speakers == with_subwoofer;
    });
    for (PathPlan& path : plan.paths) {
        if (!path.binaural) {
            continue;
        }
        if (has_subwoofer && path.speakers == find_layout("5.0")) {
            path.speakers = with_subwoofer;
        }
        if (std::ranges::count(plan.virtual_speakers, path.speakers) == 0) {
            plan.virtual_speakers.push_back(path.speakers);
        }
        for (auto layout = plan.virtual_speakers.begin(); *layout != path.speakers; ++layout) {
            path.first_speaker += (*layout)->size();
        }
    }
}

}  // namespace

PathPlan PathPlan::choose(const Layout& input, const Layout& output,
                          const Parameters& wanted) noexcept {
    Parameters parameters = resolved(wanted, output);
    const bool is_virtual = output.is_virtual() && !is_unmixed(wanted);
    const bool binaural = is_virtual && output.binaural;
    const Layout* speakers = binaural     ? virtual_layout(input)
                             : is_virtual ? bed_for(output)
                                          : &output;
    const bool upmix = can_upmix(input, *speakers, parameters);
    if (!upmix) {
        parameters.upmix_input = UpmixInput::never;
    }
    return {.parameters = parameters,
            .input = &input,
            .speakers = speakers,
            .binaural = binaural,
            .is_virtual = is_virtual,
            .upmix = upmix,
            .native = !upmix || input.size() > 2,
            .shows_voice = wanted.voice.detect};
}

Plan Plan::choose(const Format& format, const Parameters& wanted,
                  std::span<const Parameters> sources) {
    const std::vector<const Layout*> inputs = format.inputs();
    if (!sources.empty() && sources.size() != inputs.size()) {
        throw std::invalid_argument("each input needs settings of its own, or none does");
    }
    Plan plan{format.output, bed_for(*format.output), {}, {}, {}};
    for (std::size_t number = 0; number < inputs.size(); ++number) {
        plan.paths.push_back(
            PathPlan::choose(*inputs[number], *format.output, source_of(number, wanted, sources)));
    }
    place_virtual_speakers(plan);

    // A path that is not plain needs its room.
    Parameters shared = wanted;
    shared.plain = wanted.plain && plan.virtual_speakers.empty();
    plan.parameters = resolved(shared, *format.output);
    return plan;
}

PathPlan Plan::choose_another(const Layout& input, const Parameters& wanted,
                              const Parameters& source) const noexcept {
    Parameters own = source_of(0, wanted, {&source, 1});
    PathPlan path = PathPlan::choose(input, *output, own);
    if (!path.binaural) {
        return path;
    }
    for (const Layout* layout : virtual_speakers) {
        if (layout == path.speakers ||
            (layout == find_layout("5.1") && path.speakers == find_layout("5.0"))) {
            path.speakers = layout;
            return path;
        }
        path.first_speaker += layout->size();
    }
    own.plain = true;
    return PathPlan::choose(input, *output, own);
}

void PathPlan::glide_to(const Parameters& wanted, const Layout& output) noexcept {
    glide(parameters, wanted, output);
}

void Plan::glide_to(const Parameters& wanted, std::span<const Parameters> sources) noexcept {
    glide(parameters, wanted, *output);
    for (std::size_t number = 0; number < paths.size(); ++number) {
        paths[number].glide_to(source_of(number, wanted, sources), *output);
    }
}

}  // namespace upmix
