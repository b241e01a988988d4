#pragma once

#include <span>
#include <string_view>

namespace upmix {

/// Of the estimators of the stereo image.
struct EstimatorTuning {
    /// The narrow average's width. Less parts close partials better, and takes more of a room for
    /// sources.
    float narrow_erbs = 0.055F;
    /// The wide average's width. More flutters less, and lets a source's reverb pass for more of
    /// that source.
    float wide_erbs = 1.2F;
    float wide_least_bins = 5;
    float wide_most_hz = 300;
    /// The narrow average's time constant, as a part of the wide one's.
    float narrow_memory = 0.125F;
    /// How many times chance the narrow points must stray before they count at all.
    /// More flutters less on noise, and separates less.
    float chance_margin = 3.5F;
    /// The weight of a point against its neighbours, so that a weak source in noise is found.
    float own_weight = 0.65F;
    /// How far the lasting point follows the narrow one. More keeps dialogue out of the surrounds,
    /// and lets the dry sound of a reverberant recording into them.
    float lasting_confidence = 0.65F;
    /// Up to the first spread all is room, and from the second all is sources. Higher fills the
    /// surrounds more, with reverb and with instruments alike.
    float room_spread = 0.07F;
    float sources_spread = 0.24F;
    /// How long a band remembers who sounded in it: about one phrase.
    float phrase_ms = 1500;
    /// A point this near the rim is a lone source, which is panned rather than parted.
    float lone_rim = 0.01F;
    /// How much a pair counts against a room. More keeps sources out of the surrounds, and
    /// reverb. Where there are matrix surrounds, the pair wins outright.
    float pair_over_room = 0.27F;
    /// Of what lies off the dominant source, the part that a phase difference does not explain. Up
    /// to the first it is one dry source, and from the second it can be room. Higher keeps a source
    /// with a phase shift in front under more noise, and takes the room from held notes.
    float dry_residue = 0.05F;
    float room_residue = 0.3F;
    /// The width of the single average: comparable to the patent's 46 bands of half a critical
    /// band.
    float band_erbs = 0.3F;
    float band_least_bins = 0.8F;
    float band_most_hz = 600;
    /// Gains that vary over less than this ring for more than a millisecond around an attack.
    float attack_band_hz = 300;
    /// The leap or the drop in power that halves the memory. Lower follows an onset sooner, frees
    /// an ended note's reverb sooner, and flutters more.
    float event_ratio = 18;
    /// How much of an attack the steady sound's statistics see. More makes its ring follow it to
    /// the same speaker, and drags more of the background along just before it.
    float attack_weight = 0.5F;
};

/// Of the search for the two sources that share a band.
struct PairTuning {
    /// The prior weight of a speaker that has been silent, where one that sounded alone has 1.
    float newcomer_weight = 0.01F;
    /// Added to each residue, so that a faint second source does not decide the pair by its noise.
    float least_residue = 0.016F;
    /// Added to the surrounds' residues in plain stereo. More keeps it in front, and misses more of
    /// a surround source that is too faint or too brief to be noticed.
    float absent_rear_residue = 0.14F;
    /// Higher costs time, and finds little: few partials up there hold their pitch to part of a
    /// bin.
    float resolved_hz = 2600;
    /// The past of a split bin fades by this, about as long as a partial holds its pitch. Longer
    /// resolves held notes better, and smears voices.
    float steady_ms = 60;
};

/// Of the search for matrix-encoded surround sources.
struct RearPresenceTuning {
    /// A band counts for a surround when cancelling that leaves less than this of its power. More
    /// finds a source under a louder bed, and takes more reverb for one.
    float most_residue = 0.025F;
    /// One frame lies anywhere by chance, so a band counts fully only once it holds this many.
    float settled_frames = 4;
    /// Longer bridges a source's pauses, and is slower to notice it.
    float presence_ms = 250;
    /// The share of the spectrum's amplitude at which presence starts, and at which it is sure.
    float first_share = 0.001F;
    float sure_share = 0.0045F;
};

/// Of the search for a delay between the channels.
struct AlignerTuning {
    /// Little that is recorded lies above this, and empty bins only dilute the evidence.
    float highest_heeded_hz = 8000;
    float delay_memory_ms = 300;
    /// Until the memory is this full it searches at every hop, so that a first word is in time.
    float early_evidence = 0.2F;
    /// The share of bins that must agree on the delay. Chance reaches a quarter of this, and both
    /// grow with the root of the evidence.
    float least_agreement = 0.08F;
    /// How far the peak must stand over its rivals.
    float least_contrast = 1.5F;
    /// The share of bins that must agree on an echo before it holds the surrounds back, and at
    /// which it silences them. Lower keeps a doubled source in front under more of a band, and that
    /// band's room too.
    float first_echo_agreement = 0.12F;
    float sure_echo_agreement = 0.3F;
};

/// Of the verdict that someone is speaking or singing.
struct PresenceTuning {
    /// How fast the evidence follows the model up. Shorter is in time for more of a first
    /// syllable, and believes more false alarms.
    float onset_ms = 120;
    /// And down. Longer bridges a longer pause, and is later to give the music back.
    float release_ms = 2500;
    /// The evidence at which steering starts to follow a voice, and at which it does so wholly.
    /// Lower misses fewer singers, and takes more instruments for one.
    float first_evidence = 0.02F;
    float likely_evidence = 0.15F;
    /// The same for the lowering of the background.
    float strong_evidence = 0.3F;
    float sure_evidence = 0.5F;
};

/// Of the steering by the voice model.
struct VoiceTuning {
    /// The share of a centred instrument's power that plays from the centre speaker, above the
    /// bass. Less spreads the band, and makes a singer whom the model loses move further.
    float instrument_share = 0.85F;
    /// Under this the centre speaker gives up 12 dB an octave. Higher keeps more of a bass line out
    /// of it, and more of a deep voice over that line.
    float bass_hz = 124;
    /// Bass with this much of the voice's power halves that slope, as it may be the voice's own.
    float bass_masking = 0.6F;
    /// The width over which a voice's share of the power is averaged. More rings less around an
    /// attack, and takes more of the band to the centre with the voice.
    float erbs = 2;
    /// The memory of that average. Longer flutters less, and is slower to notice a voice that is no
    /// louder than the band.
    float memory_ms = 300;
    /// This much of diffuse and panned sound counts as centred. Less finds a faint voice among wide
    /// instruments, and magnifies the model's errors there.
    float least_centred = 0.3F;
    /// The share of deep bass and off-centre sound from which a centred sound is not alone.
    float least_accompaniment = 0.1F;
    /// The share of off-centre power at which a mix starts to count as wide, and at which it does
    /// wholly. Lower gives the centre speaker more soloists, and more singers whom the model
    /// misses.
    float first_width = 0.38F;
    float sure_width = 0.48F;
    float width_ms = 4000;
    /// The image's detail in a band that is all voice, and that of a wide mix without a voice. More
    /// parts sources better, and flutters.
    float voice_detail = 0.6F;
    float wide_detail = 0.38F;
    /// How much of the voice's share of a band is withheld from the ambience. More keeps dialogue
    /// out of the surrounds, and makes them breathe with it.
    float ambience_duck = 0.5F;
};

/// Of the decoders, which turn the stereo image into a mix.
struct DecoderTuning {
    /// Keeps the inverse finite for a lone source, and is about what leaks from its speaker: -66
    /// dB.
    float least_diffuse = 0.0005F;
    /// The weight of the power that no source explains. Less hands more of a mixed band to its
    /// sources: dialogue stays out of the sides, and more of the room joins it in the centre.
    float diffuse_weight = 0.65F;
    /// The same for what lies towards one front speaker.
    float side_weight = 0.28F;
    /// Diffuse power assumed wherever a band is mixed. It stops sources cancelling on shaky
    /// evidence.
    float diffuse_floor = 0.07F;
    /// Unrelated sources correlate by chance. This much of what chance could give is not believed.
    /// More keeps plain stereo out of the surrounds, and separates matrix mixes less.
    float rear_bias = 0.5F;
    /// The same for the centre. More keeps it purer, and leaves more dialogue in the sides.
    float centre_bias = 0.115F;
    /// Like `side_weight`, in a band that holds a pair of sources.
    float paired_side_weight = 0.7F;
    /// Diffuse power assumed there. Less parts the two further, and raises the noise between them.
    float paired_diffuse = 0.017F;
    /// The dominant source is cancelled wholly from the ambience once its point is this far out.
    /// Less keeps a faint source out of the surrounds, and takes more of the room with it.
    float cancelled_radius = 0.28F;
    /// Half of a room lies in the direction of the dominant source, and is cancelled with it. This
    /// much of that half is made up by raising the other. More fills the surrounds on narrow
    /// records, and lets more dialogue into them, so it applies only with `voice.detect`.
    float masked_ambience = 1.8F;
    /// The point's radius from which all of that is made up. Less also raises plain diffuse sound.
    float masking_radius = 0.6F;
    /// The biased coherence under which `correlation` steering pulls a band to the front: μ₀ of
    /// EP 2 162 882, which gives no value and wants it small. There the pull takes in diffuse sound
    /// too. Here it is weighted by the balance, so it can be large enough to hold panned sources.
    float pull_threshold = 0.85F;
};

/// Of the live detector of attacks.
struct AttackTuning {
    /// Above it the weighting rises 6 dB an octave. Lower hears hi-hats better, higher kick drums.
    float emphasis_hz = 1000;
    /// The leap in power that starts a region. Lower finds soft attacks, and more false ones.
    float onset_ratio = 4;
    /// A region ends once its power is within this of the background.
    float release_ratio = 1.5F;
    /// The memory of that background. Shorter follows a crescendo, and misses slower attacks.
    float background_ms = 20;
    /// Shorter finds a weak hit sooner after a strong one, but takes a low voice for a drum roll.
    float peak_ms = 8;
    /// What sounds for longer is a note, and goes back to the steady signal.
    float longest_region_ms = 30;
    /// The last part of the longest region, over which it fades.
    float fading_part = 0.5F;
};

/// Of the subband reverb and its level stage.
struct ReverbTuning {
    /// The all-pass coefficients fall with frequency, so the treble dies away first, as in a room.
    float bass_depth = 0.78F;
    float treble_depth = 0.55F;
    float depth_corner_hz = 4000;
    /// Long enough to bridge the pitch pulses of a low voice, which are not attacks.
    float fast_envelope_ms = 4;
    /// What an attack is compared with. Longer ducks the start of a note for longer.
    float slow_envelope_ms = 30;
    /// An attack is a fast power this many times the slow one. Less starts to duck steady noise.
    float attack_ratio = 8;
    /// The tail is ducked once its power is this many times the input's. Less ends it sooner, and
    /// takes power from staccato music.
    float tail_ratio = 20;
};

/// Of the mono widener.
struct WidenerTuning {
    /// A slot with this many times the recent power starts a new segment. Less cuts steady bass
    /// into segments too short to measure.
    float border_ratio = 8;
    float recent_level_ms = 50;
    /// The rise of one transient makes one border.
    float shortest_segment_ms = 20;
    /// Without a transient, a segment forgets what is older than this.
    float longest_segment_ms = 300;
    /// A band counts as narrow only by more than so many standard errors of its measured width.
    /// Otherwise chance would widen material that is wide already.
    float standard_errors = 3;
    /// Long enough for a step in width or at a border not to click.
    float copy_glide_ms = 12;
    /// Of the gain that keeps the power. Shorter pumps when narrow and wide sounds take turns.
    float loudness_ms = 400;
};

/// Of the spill from an overloaded centre. The times are for the whole way.
struct SpillTuning {
    /// Shorter where a hop starts too near a peak. Longer is smoother, and is cut short more often.
    float attack_ms = 5;
    /// About a beat, so that the image holds still through a loud passage.
    float hold_ms = 300;
    /// Shorter gives the centre back sooner, and moves the image more audibly.
    float release_ms = 600;
};

/// The constants that were fitted to measurements, each with what it trades. They are no settings:
/// the product always runs with these values, and a search program passes in others.
struct Tuning {
    EstimatorTuning estimator;
    PairTuning pairs;
    RearPresenceTuning rear_presence;
    AlignerTuning aligner;
    PresenceTuning presence;
    VoiceTuning voice;
    DecoderTuning decoder;
    AttackTuning attacks;
    ReverbTuning reverb;
    WidenerTuning widener;
    SpillTuning spill;
};

/// One member of `Tuning`. Any mix of values within the ranges is safe to run.
struct TuningConstant {
    std::string_view name;  ///< As the member is spelt: "decoder.rear_bias".
    float& (*member)(Tuning&);
    float min;
    float max;
};

[[nodiscard]] std::span<const TuningConstant> tuning_constants() noexcept;

}  // namespace upmix
