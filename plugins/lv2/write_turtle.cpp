// Writes the LV2 bundle's descriptions from the table of settings and the built-in presets.
//
//   write_turtle MANIFEST PLUGINS PRESETS

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdio>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>

#include "base/text.hpp"
#include "engine/built_in_presets.hpp"
#include "plugins/variants.hpp"

namespace upmix {
namespace {

constexpr std::string_view prefixes = R"(@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .
@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
)";

std::string capitalised(std::string_view text) {
    std::string result(text);
    result.front() = static_cast<char>(std::toupper(result.front()));
    return result;
}

/// Always with a point, or it would be an integer.
std::string decimal(float number) {
    const std::string digits = fmt::format("{}", number);
    return digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits;
}

std::string symbol_of(std::string key) {
    std::ranges::replace(key, '.', '_');
    return key;
}

/// "Voice gain" for `voice.gain_db`, and "Front left trim" for `speakers.fl.trim_db`.
std::string title_of(const SettingInfo& setting) {
    std::string title = setting.key;
    if (!setting.unit.empty()) {
        title.erase(title.rfind('_'));
    }
    for (const SpeakerInfo& speaker : all_speakers()) {
        const std::string group = "speakers." + lower_case(speaker.label);
        if (title.starts_with(group + '.')) {
            title.replace(0, group.size(), speaker.name);
        }
    }
    std::ranges::replace_if(
        title, [](char c) { return c == '.' || c == '_'; }, ' ');
    return capitalised(title);
}

std::string_view lv2_unit(std::string_view unit) {
    static const std::map<std::string_view, std::string_view> units{
        {"", "coef"}, {"dB", "db"}, {"deg", "degree"}, {"Hz", "hz"}, {"m", "m"}, {"ms", "ms"}};
    return units.at(unit);
}

/// LV2 has none for the top speakers, so those are this project's own.
std::string designation_of(Speaker speaker) {
    static const std::map<Speaker, std::string_view> standard{
        {Speaker::front_left, "left"},       {Speaker::front_right, "right"},
        {Speaker::centre, "center"},         {Speaker::lfe, "lowFrequencyEffects"},
        {Speaker::rear_left, "rearLeft"},    {Speaker::rear_right, "rearRight"},
        {Speaker::side_left, "sideLeft"},    {Speaker::side_right, "sideRight"},
        {Speaker::rear_centre, "rearCenter"}};
    const auto found = standard.find(speaker);
    return found != standard.end()
               ? fmt::format("pg:{}", found->second)
               : fmt::format("<urn:upmixd:speakers#{}>", lower_case(info(speaker).label));
}

std::string_view group_class(const Layout& layout) {
    if (layout.size() == 2) {
        return "pg:StereoGroup";
    }
    if (layout.name == "5.1") {
        return "pg:FivePointOneGroup";
    }
    return layout.name == "7.1" ? "pg:SevenPointOneGroup" : "pg:DiscreteGroup";
}

std::string port_head(const Variant& variant, std::size_t port, std::string_view classes,
                      const std::string& title) {
    return fmt::format(
        "        a {} ;\n"
        "        lv2:index {} ;\n"
        "        lv2:symbol \"{}\" ;\n"
        "        lv2:name {} ;\n",
        classes, port, symbol_of(variant.port_name(port)), quote(title));
}

std::string audio_port(const Variant& variant, std::size_t port) {
    const bool in = port < variant.first_output_port();
    const Speaker speaker =
        in ? variant.input->channels[port].speaker
           : variant.output->channels[port - variant.first_output_port()].speaker;
    return port_head(variant, port,
                     in ? "lv2:AudioPort, lv2:InputPort" : "lv2:AudioPort, lv2:OutputPort",
                     capitalised(info(speaker).name) + (in ? " in" : " out")) +
           fmt::format(
               "        pg:group <{}#{}> ;\n"
               "        lv2:designation {}\n",
               variant.uri(), in ? "in" : "out", designation_of(speaker));
}

std::string latency_port(const Variant& variant) {
    return port_head(variant, variant.latency_port(), "lv2:ControlPort, lv2:OutputPort",
                     "Latency") +
           "        lv2:designation lv2:latency ;\n"
           "        lv2:portProperty lv2:reportsLatency, lv2:integer, pprops:notOnGUI ;\n"
           "        units:unit units:frame\n";
}

std::string control_port(const Variant& variant, std::size_t port) {
    const Control& control = variant.controls[port - variant.first_control_port()];
    const SettingInfo& setting = control.info();
    std::string text =
        port_head(variant, port, "lv2:ControlPort, lv2:InputPort", title_of(setting));
    if (setting.type == SettingType::boolean) {
        text += "        lv2:portProperty lv2:toggled ;\n";
    } else if (setting.type == SettingType::choice) {
        text += "        lv2:portProperty lv2:integer, lv2:enumeration ;\n";
        for (const float step : control.extremes()) {
            text +=
                fmt::format("        lv2:scalePoint [ rdfs:label {} ; rdf:value {} ] ;\n",
                            quote(setting.choices[static_cast<std::size_t>(step)]), decimal(step));
        }
    } else {
        text += fmt::format("        units:unit units:{} ;\n", lv2_unit(setting.unit));
    }
    if (control.is_logarithmic()) {
        text += "        lv2:portProperty pprops:logarithmic ;\n";
    }
    return text + fmt::format(
                      "        lv2:default {} ;\n"
                      "        lv2:minimum {} ;\n"
                      "        lv2:maximum {} ;\n"
                      "        rdfs:comment {}\n",
                      decimal(control.default_value()), decimal(control.min()),
                      decimal(control.max()), quote(setting.help));
}

std::string plugin_description(const Variant& variant) {
    std::string ports;
    for (std::size_t port = 0; port < variant.port_count(); ++port) {
        ports += port == 0 ? "" : "    ], [\n";
        if (port < variant.latency_port()) {
            ports += audio_port(variant, port);
        } else {
            ports += port == variant.latency_port() ? latency_port(variant)
                                                    : control_port(variant, port);
        }
    }
    return fmt::format(R"(
<{0}#in>
    a pg:InputGroup, {1} ;
    lv2:symbol "in" ;
    lv2:name "Input" .

<{0}#out>
    a pg:OutputGroup, {2} ;
    lv2:symbol "out" ;
    lv2:name "Output" ;
    pg:source <{0}#in> .

<{0}>
    a lv2:Plugin, lv2:SpatialPlugin ;
    doap:name {3} ;
    doap:license <https://spdx.org/licenses/MIT> ;
    lv2:project <urn:upmixd:project> ;
    lv2:optionalFeature lv2:hardRTCapable ;
    pg:mainInput <{0}#in> ;
    pg:mainOutput <{0}#out> ;
    lv2:port [
{4}    ] .
)",
                       variant.uri(), group_class(*variant.input), group_class(*variant.output),
                       quote(variant.name), ports);
}

std::string plugins_file() {
    std::string text = fmt::format(R"({}
<urn:upmixd:project>
    a doap:Project ;
    doap:name "upmixd" ;
    doap:maintainer [ a foaf:Person ; foaf:name {} ] .
)",
                                   prefixes, quote(plugin_maker));
    for (const SpeakerInfo& speaker : all_speakers()) {
        if (speaker.zone == Zone::top) {
            text += fmt::format("\n{}\n    a lv2:Channel ;\n    rdfs:label {} .\n",
                                designation_of(speaker.speaker), quote(speaker.name));
        }
    }
    for (const Variant& variant : all_variants()) {
        text += plugin_description(variant);
    }
    return text;
}

std::string preset_head(const Variant& variant, const BuiltInPreset& preset) {
    return fmt::format(
        "\n<{0}#preset-{1}>\n"
        "    a pset:Preset ;\n"
        "    lv2:appliesTo <{0}> ;\n"
        "    rdfs:label \"{1}\" ;\n",
        variant.uri(), preset.name);
}

/// Each picks its preset, and returns the other controls to their defaults.
std::string presets_file() {
    std::string text(prefixes);
    for (const Variant& variant : all_variants()) {
        float number = 0;
        for (const BuiltInPreset& preset : built_in_presets()) {
            text += preset_head(variant, preset);
            for (const Control& control : variant.controls) {
                text +=
                    fmt::format("    lv2:port [ lv2:symbol \"{}\" ; pset:value {} ] ;\n",
                                symbol_of(control.info().key),
                                decimal(control.is_preset() ? number : control.default_value()));
            }
            text += fmt::format("    rdfs:comment {} .\n", quote(preset.summary));
            ++number;
        }
    }
    return text;
}

std::string manifest_file() {
    std::string text(prefixes);
    for (const Variant& variant : all_variants()) {
        text += fmt::format(
            "\n<{}>\n"
            "    a lv2:Plugin ;\n"
            "    lv2:binary <upmix.so> ;\n"
            "    lv2:minorVersion {} ;\n"
            "    lv2:microVersion {} ;\n"
            "    rdfs:seeAlso <upmix.ttl> .\n",
            variant.uri(), UPMIX_LV2_MINOR_VERSION, UPMIX_LV2_MICRO_VERSION);
        for (const BuiltInPreset& preset : built_in_presets()) {
            text += preset_head(variant, preset) + "    rdfs:seeAlso <presets.ttl> .\n";
        }
    }
    return text;
}

void write_to(const char* path, const std::string& text) {
    if (!(std::ofstream(path) << text << std::flush)) {
        throw std::runtime_error(fmt::format("cannot write {}", path));
    }
}

}  // namespace
}  // namespace upmix

int main(int argc, char** argv) try {
    if (argc != 4) {
        throw std::runtime_error("usage: write_turtle MANIFEST PLUGINS PRESETS");
    }
    upmix::write_to(argv[1], upmix::manifest_file());
    upmix::write_to(argv[2], upmix::plugins_file());
    upmix::write_to(argv[3], upmix::presets_file());
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "write_turtle: %s\n", error.what());
    return 1;
}
