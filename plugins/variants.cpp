#include "plugins/variants.hpp"

#include <initializer_list>

#include "base/text.hpp"

namespace upmix {
namespace {

using Keys = std::initializer_list<std::string_view>;

// Saved sessions and command lines know controls by number. So these lists never change, whatever
// the table of settings does, and a new control goes into a new list at a variant's end.
//
// A control that cannot glide multiplies the engines that every instance builds: see `EngineBank`.
const Keys common_keys{
    "preset",
    "bypass",
    "output.gain_db",
    "voice.gain_db",
    "dynamics.range_db",
    "mono.width",
    "centre.gain_db",
    "centre.attenuation",
    "centre.impact",
    "centre.diffuseness",
    "centre.time_ms",
    "transients.gain_db",
};
const Keys surround_keys{"centre.width", "surround.gain_db", "surround.ambience"};
const Keys keys_of_5_1{
    "bass.gain_db",         "speakers.fl.trim_db", "speakers.fr.trim_db", "speakers.fc.trim_db",
    "speakers.lfe.trim_db", "speakers.rl.trim_db", "speakers.rr.trim_db",
};
const Keys virtual_keys{"surround.gain_db", "surround.ambience", "virtual.span_deg",
                        "virtual.strength"};
const Keys side_keys{"speakers.sl.trim_db", "speakers.sr.trim_db"};
const Keys height_keys{
    "speakers.tfl.trim_db", "speakers.tfr.trim_db", "speakers.trl.trim_db",
    "speakers.trr.trim_db", "height.gain_db",       "height.ambience",
};
const Keys lead_keys{"voice.lead_db"};

Variant make_variant(std::string_view label, std::string_view name, std::string_view layout,
                     std::initializer_list<Keys> lists) {
    Variant variant{label, name, &layout_named("2.0"), &layout_named(layout), {}};
    for (const Keys& keys : lists) {
        for (const std::string_view key : keys) {
            variant.controls.emplace_back(key);
        }
    }
    return variant;
}

}  // namespace

std::string Variant::port_name(std::size_t port) const {
    if (port < first_output_port()) {
        return "in_" + lower_case(info(input->channels[port].speaker).label);
    }
    if (port < latency_port()) {
        return "out_" +
               lower_case(info(output->channels[port - first_output_port()].speaker).label);
    }
    return port == latency_port() ? "latency" : controls[port - first_control_port()].info().key;
}

std::span<const Variant> all_variants() {
    static const std::vector<Variant> variants{
        make_variant("upmix_5_1", "Upmix to 5.1", "5.1",
                     {common_keys, surround_keys, keys_of_5_1, lead_keys}),
        make_variant("upmix_7_1", "Upmix to 7.1", "7.1",
                     {common_keys, surround_keys, keys_of_5_1, side_keys, lead_keys}),
        make_variant("upmix_7_1_4", "Upmix to 7.1.4", "7.1.4",
                     {common_keys, surround_keys, keys_of_5_1, side_keys, height_keys, lead_keys}),
        make_variant("upmix_headphones", "Upmix to headphones", "headphones",
                     {common_keys, surround_keys, lead_keys}),
        make_variant("upmix_stereo", "Upmix dialogue and karaoke", "2.0", {common_keys, lead_keys}),
        make_variant("upmix_virtual", "Upmix to virtual surround on two speakers", "virtual",
                     {common_keys, virtual_keys, lead_keys}),
    };
    return variants;
}

}  // namespace upmix
