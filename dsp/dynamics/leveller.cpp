#include "dsp/dynamics/leveller.hpp"

#include <algorithm>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// `dynamics.range_db` is what two scenes this far apart lose of their difference.
constexpr float reference_range_db = 30;
/// The loudness that keeps its level: about that of a film's dialogue.
constexpr float pivot_lufs = -27;
/// Quieter scenes than this get no more gain.
constexpr float quietest_lufs = -51;

/// Gain sets in over this span above the gate. Steady sound may be hiss, so its gate is higher.
constexpr float gate_lufs = -66;
constexpr float steady_gate_lufs = -54;
constexpr float gate_width_db = 6;
/// Sound counts as steady up to the first modulation, and as programme from the second.
constexpr float steady_modulation_db = 2;
constexpr float programme_modulation_db = 5;

/// Shorter times follow a cut between scenes sooner, and begin to follow single words.
constexpr float gain_attack_ms = 200;
constexpr float gain_release_ms = 700;
/// After this much silence the gain is back at 0 dB.
constexpr float settling_ms = 10'000;
/// A fall of the gain by more than this within a hop is made in the hop's first slot.
constexpr float sudden_fall_db = 3;

/// Bass is what passes through walls. The shelf is this deep for each dB of `dynamics.range_db`.
constexpr float bass_shelf_per_db = -0.4F;
constexpr double lowered_bass_hz = 150;

float bass_change_of(float range_db) noexcept {
    return db_to_gain(bass_shelf_per_db * range_db) - 1;
}

}  // namespace

Leveller::Leveller(const Timing& timing, const Layout& layout, float range_db, Simd simd)
    : simd_(simd),
      range_db_(range_db),
      slot_(timing.slot),
      attack_factor_(forgetting_factor(timing.hop_ms(), gain_attack_ms)),
      release_factor_(forgetting_factor(timing.hop_ms(), gain_release_ms)),
      settling_hops_(timing.frames(settling_ms) / timing.hop),
      bass_filters_(layout.size() + 1,
                    BiquadPair({Biquad::first_order_low_pass(lowered_bass_hz), Biquad::identity()},
                               timing.rate(), simd)),
      bass_change_(timing, bass_change_of(range_db)),
      bass_(timing.hop),
      meter_(timing, layout, simd),
      scenes_(timing) {}

void Leveller::process(Block& speakers, std::span<float> bass) noexcept {
    const auto row = [&](std::size_t number) {
        return number < speakers.channels() ? speakers[number] : bass;
    };
    // The subwoofer's sound gets the same shelf as the mains, so that they stay in phase.
    const Glide change = bass_change_.next();
    for (std::size_t number = 0; number < bass_filters_.size(); ++number) {
        bass_filters_[number].process(row(number), bass_);
        add_scaled(row(number), bass_, change, simd_);
    }

    // A rumble in the subwoofer alone must not pass for a quiet scene.
    const LoudnessMeter::Powers powers = meter_.process(speakers);
    const float gain_db = next_gain_db(scenes_.process(greater(powers.mains, powers.lfe)));

    const Glide gain{db_to_gain(gain_db_), db_to_gain(gain_db)};
    const std::size_t glide_frames =
        gain_db < gain_db_ - sudden_fall_db ? slot_ : speakers.frames();
    for (std::size_t number = 0; number < bass_filters_.size(); ++number) {
        scale(row(number).first(glide_frames), gain, simd_);
        scale(row(number).subspan(glide_frames), Glide::steady(gain.to), simd_);
    }
    gain_db_ = gain_db;
    hops_to_settle_ = settling_hops_;
}

void Leveller::rest() noexcept {
    bass_change_.finish();
    if (hops_to_settle_ > 0) {
        gain_db_ = --hops_to_settle_ > 0 ? next_gain_db(scenes_.process(0)) : 0;
    }
}

float Leveller::curve_db(float loudness_lufs) const noexcept {
    return range_db_ / reference_range_db * (pivot_lufs - greater(loudness_lufs, quietest_lufs));
}

float Leveller::next_gain_db(const SceneTracker::Scene& scene) const noexcept {
    const float programme =
        rising(scene.modulation_db, steady_modulation_db, programme_modulation_db);
    const float gate = steady_gate_lufs + programme * (gate_lufs - steady_gate_lufs);
    const float target_db =
        curve_db(scene.loudness_lufs) * rising(scene.loudness_lufs, gate, gate + gate_width_db);
    const float factor = target_db < gain_db_ ? attack_factor_ : release_factor_;
    return std::min({target_db + factor * (gain_db_ - target_db), curve_db(scene.onset_lufs),
                     highest_gain_db_});
}

void Leveller::set_range(float range_db) noexcept {
    range_db_ = range_db;
    bass_change_.set_target(bass_change_of(range_db));
}

void Leveller::reset() noexcept {
    for (BiquadPair& filter : bass_filters_) {
        filter.reset();
    }
    bass_change_.finish();
    meter_.reset();
    scenes_.reset();
    gain_db_ = 0;
    hops_to_settle_ = 0;
}

}  // namespace upmix
