#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "dsp/layout.hpp"

namespace upmix {

enum class Latency : std::uint8_t { normal, low, high };
enum class CentreCurve : std::uint8_t { linear, reciprocal };
enum class Steering : std::uint8_t { primary, correlation };
enum class Decorrelator : std::uint8_t { reverb, chirp, off };
enum class BassMode : std::uint8_t { send, redirect, off };
enum class DownmixMethod : std::uint8_t { comb_free, passive };
enum class DownmixWeighting : std::uint8_t { linear, logistic };
/// When the front pair of a multichannel input is upmixed.
enum class UpmixInput : std::uint8_t { when_padded, always, never };
/// Where the virtual speakers of headphones stand.
enum class Room : std::uint8_t { studio, living, cinema, off };

struct VoiceParameters {
    float gain_db = 0;
    float lead_db = 0;          ///< How far a voice is kept above its background. 0 is off.
    float compensation_db = 0;  ///< Lowers the whole mix, which `gain_db` has made louder.
    bool detect = true;  ///< Keep the centre speaker for voices. Without it, position alone steers.

    bool operator==(const VoiceParameters&) const = default;
};

struct CentreParameters {
    float gain_db = 0;
    float width = 0;        ///< 0 is the centre speaker alone, 1 a phantom between the fronts.
    float impact = 1;       ///< Exponent of the extraction curve. More narrows the centre.
    float attenuation = 0;  ///< Exponent of the attenuation curve: 6 dB less centre per unit.
    float diffuseness = 0;  ///< 0 to 10. More lets diffuse sound count as centred.
    float time_ms = 400;    ///< Memory of the statistics while the sound holds steady.
    CentreCurve curve = CentreCurve::reciprocal;
    bool delay_compensation = true;  ///< Recognise a source between spaced microphones.

    bool operator==(const CentreParameters&) const = default;
};

struct SurroundParameters {
    float gain_db = 0;
    float ambience = 0.45F;  ///< Share of the ambience's power that moves to the surrounds.
    float direct = 0;        ///< How much of the front pair plays all round. At 1 all are as loud.
    float delay_ms = 12;     ///< Behind the fronts. The filter bank's own delay is the least.
    Steering steering = Steering::primary;
    Decorrelator decorrelator = Decorrelator::reverb;

    bool operator==(const SurroundParameters&) const = default;
};

struct HeightParameters {
    float gain_db = 0;
    float ambience = 0.4F;  ///< Of the ambience that leaves the fronts, the share that goes up.

    bool operator==(const HeightParameters&) const = default;
};

struct BassParameters {
    float gain_db = 0;
    float crossover_hz = 80;
    BassMode mode = BassMode::send;

    bool operator==(const BassParameters&) const = default;
};

struct TransientParameters {
    float gain_db = 0;
    bool protect = true;  ///< Steer attacks apart from the steady sound, and past the reverb.
    float noise = 0;      ///< Share of the background under an attack that noise replaces.

    bool operator==(const TransientParameters&) const = default;
};

struct DownmixParameters {
    DownmixMethod method = DownmixMethod::comb_free;
    bool exact = false;      ///< An ITU-R BS.775 downmix of the output returns the input.
    float unrelated_db = 0;  ///< Level of what the channels of a comb-free mix do not share.
    DownmixWeighting weighting = DownmixWeighting::linear;

    bool operator==(const DownmixParameters&) const = default;
};

struct DynamicsParameters {
    float range_db = 0;  ///< How much nearer two scenes 30 dB apart come. 0 is off.

    bool operator==(const DynamicsParameters&) const = default;
};

struct OutputParameters {
    float gain_db = 0;
    float ceiling_db = 0;  ///< The limiter's threshold, relative to full scale.
    bool keep_alive = false;

    bool operator==(const OutputParameters&) const = default;
};

/// How the head is turned from facing the centre speaker: by yaw, then pitch, then roll, each about
/// the head's own axis.
struct HeadPose {
    float yaw_deg = 0;    ///< Positive is to the left, as an azimuth is.
    float pitch_deg = 0;  ///< Positive is up.
    float roll_deg = 0;   ///< Positive lowers the right ear.

    bool operator==(const HeadPose&) const = default;
};

struct HeadphoneParameters {
    Room room = Room::studio;
    std::optional<HeadPose> pose;  ///< Not a setting: a head tracker gives it, while one runs.

    bool operator==(const HeadphoneParameters&) const = default;
};

/// Of surround from two speakers.
struct TransauralParameters {
    float span_deg = 40;  ///< Between the speakers, as seen from the seat.
    float strength = 1;

    bool operator==(const TransauralParameters&) const = default;
};

struct SpeakerParameters {
    float trim_db = 0;
    float distance_m = 0;  ///< From the listener; 0 is unknown. Nearer speakers are delayed.
    bool invert = false;
    float lag_ms = 0;  ///< How late its device plays it. The other speakers wait for the last.

    bool operator==(const SpeakerParameters&) const = default;
};

/// Every setting that the signal processing reads. Plain data, so the audio thread may copy it.
/// The defaults here are the product's defaults.
struct Parameters {
    bool bypass = false;
    bool plain = false;  ///< No upmix, as in `bypass`, but at the levels that the listener set.
    Latency latency = Latency::normal;
    UpmixInput upmix_input = UpmixInput::when_padded;
    bool expand_input = false;  ///< Fill the speakers that surround input leaves silent.
    float mono_width = 0;
    VoiceParameters voice;
    CentreParameters centre;
    SurroundParameters surround;
    HeightParameters height;
    BassParameters bass;
    TransientParameters transients;
    DownmixParameters downmix;
    DynamicsParameters dynamics;
    OutputParameters output;
    HeadphoneParameters headphones;
    TransauralParameters transaural;
    std::array<SpeakerParameters, speaker_count> speakers{};  ///< Indexed by `index(Speaker)`.

    bool operator==(const Parameters&) const = default;
};

/// Whether `bypass` or `plain` keeps the input on its own speakers.
[[nodiscard]] constexpr bool is_unmixed(const Parameters& parameters) noexcept {
    return parameters.bypass || parameters.plain;
}

/// `voice.compensation_db`, less what `voice.gain_db` asks beyond 10 dB. So a strong lift lowers
/// the rest, and cannot make a voice dangerously loud. It is 0 where no voice is lifted because the
/// input is unmixed.
[[nodiscard]] float source_gain_db(const Parameters& parameters) noexcept;
/// That, and `output.gain_db`.
[[nodiscard]] float master_gain_db(const Parameters& parameters) noexcept;

/// The largest `lag_ms` among the layout's speakers, which is how late they all sound.
[[nodiscard]] float longest_lag_ms(const Parameters& parameters, const Layout& layout) noexcept;

/// `from`, with those values of `to` that a running `Upmixer` can glide to.
[[nodiscard]] Parameters glided_towards(const Parameters& from, const Parameters& to) noexcept;

/// Whether an `Upmixer` built with `from` must be replaced to reach `to`. Otherwise
/// `Upmixer::set_parameters` glides there.
[[nodiscard]] bool needs_rebuild(const Parameters& from, const Parameters& to) noexcept;

}  // namespace upmix
