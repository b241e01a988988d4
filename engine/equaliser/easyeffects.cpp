#include "engine/equaliser/easyeffects.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/lsp_band.hpp"
#include "engine/equaliser/other_formats.hpp"
#include "engine/equaliser/scanner.hpp"

namespace upmix {
namespace {

constexpr int most_bands = 32;
/// Below this, the matched Z transform and the bilinear one give much the same curve.
constexpr double transforms_differ_from_hz = 2'000;

double gain_db_of(const JsonValue& value) {
    return value.number(0, eq_limits::lowest_gain_db, eq_limits::highest_gain_db);
}

LspBand band_of(const JsonValue& band, double pitch_semitones) {
    if (!band["frequency"].exists()) {
        throw EqFault(fmt::format("{} is missing", band["frequency"].name()));
    }
    const std::string slope = band["slope"].text("x1");
    if (slope.size() != 2 || slope[0] != 'x' || slope[1] < '1' || slope[1] > '4') {
        throw EqFault(
            fmt::format("{} is {}; it must be from x1 to x4", band["slope"].name(), cite(slope)));
    }
    // The defaults are those of EasyEffects.
    return {band["type"].text("Bell"),
            band["mode"].text("RLC (BT)"),
            slope[1] - '0',
            band["frequency"].number(0, eq_limits::lowest_hz, eq_limits::highest_hz) *
                std::exp2(pitch_semitones / 12),
            gain_db_of(band["gain"]),
            band["q"].number(4.36, 0, eq_limits::highest_q),
            band["width"].number(4, 0, 12)};
}

/// The speakers on the right, or all the others.
EqAssembler::Channels speakers_on(bool right) {
    EqAssembler::Channels channels;
    for (const SpeakerInfo& speaker : all_speakers()) {
        if (speaker.label.ends_with('R') == right) {
            channels.emplace_back(speaker.speaker);
        }
    }
    return channels;
}

class PresetReader {
public:
    PresetReader(const std::string& path, EqAssembler& assembler) noexcept
        : path_(path), assembler_(assembler) {}

    void add_equaliser(const JsonValue& equaliser) {
        const EqCurve left = side_of(equaliser, false);
        const EqCurve right = side_of(equaliser, true);
        if (left == right) {
            assembler_.add(left);
            return;
        }
        const EqAssembler::Channels outside = assembler_.chosen();
        if (!outside.empty()) {
            throw EqFault("it has a curve for each side, so no Channel line may come before it");
        }
        for (const bool on_right : {false, true}) {
            assembler_.choose(speakers_on(on_right));
            assembler_.add(on_right ? right : left);
        }
        assembler_.choose(outside);
    }

    void add_gains(const JsonValue& effect) {
        EqCurve curve;
        curve.gain_db = gain_db_of(effect["input-gain"]) + gain_db_of(effect["output-gain"]);
        assembler_.add(curve);
    }

private:
    EqCurve side_of(const JsonValue& equaliser, bool right) {
        const bool own_bands = right && equaliser["split-channels"].flag(false);
        const JsonValue side = equaliser[own_bands ? "right" : "left"];
        const double pitch = equaliser[right ? "pitch-right" : "pitch-left"].number(0, -120, 120);
        std::vector<JsonValue> bands;
        const JsonValue count = equaliser["num-bands"];
        for (int n = 0; n < count.number(most_bands, 0, most_bands); ++n) {
            JsonValue band = side[fmt::format("band{}", n)];
            if (band.exists() || count.exists() || n == 0) {
                bands.push_back(std::move(band));
            }
        }
        const auto is_solo = [](const JsonValue& band) { return band["solo"].flag(false); };
        const bool has_solo = std::ranges::any_of(bands, is_solo);

        EqCurve curve;
        for (const JsonValue& band : bands) {
            if (!band["mute"].flag(false) && has_solo == is_solo(band)) {
                add_band(band_of(band, pitch), band.name(), curve);
            }
        }
        const double turned_away = equaliser["balance"].number(0, -100, 100) * (right ? -1 : 1);
        // Well within the limit of a gain, whatever else lowers this side.
        constexpr double least_balance_gain = 1e-4;
        curve.gain_db = 20 * std::log10(std::clamp(1 - turned_away / 100, least_balance_gain, 1.0));
        return curve;
    }

    void add_band(const LspBand& band, const std::string& name, EqCurve& curve) {
        const std::size_t before = curve.filters.size();
        try {
            std::ranges::copy(filters_of(band), std::back_inserter(curve.filters));
        } catch (const EqFault& fault) {
            throw EqFault(fmt::format("{}: {}", name, fault.what()));
        }
        if (curve.filters.size() == before) {
            return;
        }
        if (band.mode.ends_with("(MT)") && band.hz > transforms_differ_from_hz) {
            assembler_.warn(path_,
                            "bands in an MT mode play as in BT, which is narrower in the treble");
        }
        if (band.type == "Allpass" && band.q > 0 &&
            (band.mode.starts_with("BWC") || band.mode.starts_with("LRX"))) {
            assembler_.warn(path_, "the Q of an all-pass band in a BWC or LRX mode is left out");
        }
    }

    const std::string& path_;
    EqAssembler& assembler_;
};

/// Version 7 began to number the effects, and its first presets did so only in places.
JsonValue effect_named(const JsonValue& chain, const std::string& name, const std::string& kind) {
    for (const std::string& key : {name, name + "#0", kind}) {
        if (chain[key].exists()) {
            return chain[key];
        }
    }
    return chain[name];
}

}  // namespace

void add_easyeffects_preset(const JsonValue& preset, const std::string& path,
                            const ImpulseReader& read_impulse, EqAssembler& assembler) {
    const JsonValue chain = preset["output"];
    if (!chain.exists()) {
        throw EqFault(preset["pipeline"].exists() || preset["filters"].exists()
                          ? std::string(camilladsp_advice)
                      : preset["input"].exists()
                          ? "this EasyEffects preset is for a microphone; name one for output"
                          : "this is JSON, but no EasyEffects preset: it has no \"output\"");
    }
    PresetReader reader(path, assembler);
    std::vector<std::string> left_out;
    bool any_read = false;
    for (const JsonValue& entry : chain["plugins_order"].items()) {
        const std::string name = entry.text();
        const std::string kind = name.substr(0, name.find('#'));
        const JsonValue effect = effect_named(chain, name, kind);
        const bool is_read = kind == "equalizer" || kind == "convolver";
        any_read = any_read || is_read;
        // Under its old name, PulseEffects, it listed every effect, and gave each a state.
        if (effect["bypass"].flag(false) || !effect["state"].flag(true)) {
            continue;
        }
        if (!is_read) {
            left_out.push_back(kind);
        } else if (!effect.exists()) {
            throw EqFault(fmt::format("{} is missing", effect.name()));
        } else if (kind == "equalizer") {
            reader.add_gains(effect);
            reader.add_equaliser(effect);
        } else if (auto kernel = easyeffects_kernel(effect, path, read_impulse)) {
            reader.add_gains(effect);
            assembler.add(std::move(*kernel));
        }
    }
    const std::string others = fmt::format("{}", fmt::join(left_out, ", "));
    if (!any_read && !left_out.empty()) {
        throw EqFault("this EasyEffects preset has no equaliser or convolver, only: " + others);
    }
    if (!left_out.empty()) {
        assembler.warn(
            path, "only equalisers and convolvers are read from an EasyEffects preset; left out: " +
                      others);
    }
}

}  // namespace upmix
