// A build tool: copies a template, and writes the settings table wherever it says @NAME@.
//
//   fill_template TEMPLATE [OUTPUT]

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdio>
#include <exception>
#include <string>
#include <utility>

#include "base/file_io.hpp"
#include "config/presets.hpp"
#include "config/table.hpp"

namespace upmix {
namespace {

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos;
         at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

/// Lines of at most 80 columns that each start with `prefix`.
std::string wrap(std::string_view text, std::string_view prefix) {
    const std::size_t width = 80 - prefix.size();
    std::string lines;
    while (text.size() > width) {
        const std::size_t space = text.rfind(' ', width);
        lines += fmt::format("{}{}\n", prefix, text.substr(0, space));
        text.remove_prefix(space + 1);
    }
    return lines + fmt::format("{}{}\n", prefix, text);
}

/// Joins what `describe` makes of each setting. Every speaker has the same settings, so the first
/// stands for all.
std::string for_documented_settings(const auto& describe) {
    std::string text;
    for (const Setting& setting : all_settings()) {
        if (!setting.key.starts_with("speakers.") || setting.key.starts_with("speakers.fl.")) {
            text += describe(setting);
        }
    }
    return text;
}

std::string markdown_settings() {
    return for_documented_settings([](const Setting& setting) {
        return fmt::format("| `{}` | `{}` | {} | {} |\n", setting.key,
                           to_literal(setting.default_value()), setting.range(), setting.help);
    });
}

std::string markdown_presets() {
    std::string text;
    for (const BuiltInPreset& preset : built_in_presets()) {
        const std::string settings = fmt::format("`{}`", fmt::join(preset.settings, "` `"));
        text += fmt::format("| `{}` | {} | {} |\n", preset.name, preset.summary,
                            preset.settings.empty() ? "Nothing" : settings);
    }
    return text;
}

std::string sample_settings() {
    return for_documented_settings([](const Setting& setting) {
        return fmt::format("\n{}{}#{} = {};\n", wrap(setting.help, "# "),
                           wrap("Accepts " + setting.range() + '.', "# "), setting.key,
                           to_literal(setting.default_value()));
    });
}

std::string roff_entry(std::string_view term, std::string_view text) {
    return replace_all(fmt::format(".TP\n{}\n{}", term, wrap(text, "")), "-", "\\-");
}

std::string roff_settings() {
    return for_documented_settings([](const Setting& setting) {
        return roff_entry(
            fmt::format("\\fB{}\\fR = {}", setting.key, to_literal(setting.default_value())),
            fmt::format("{} Accepts {}.", setting.help, setting.range()));
    });
}

std::string roff_presets() {
    std::string text;
    for (const BuiltInPreset& preset : built_in_presets()) {
        text += roff_entry(fmt::format(".B {}", preset.name), fmt::format("{}.", preset.summary));
    }
    return text;
}

std::string bash_keys() {
    std::string text;
    for (const Setting& setting : all_settings()) {
        text += fmt::format("        {}\n", setting.key);
    }
    return text;
}

std::string zsh_keys() {
    std::string text;
    for (const Setting& setting : all_settings()) {
        text += fmt::format("        '{}:{}'\n", setting.key,
                            replace_all(setting.help, "'", R"('\'')"));
    }
    return text;
}

/// The branches of a `case` on the key, for either shell.
std::string shell_choices() {
    std::string text;
    for (const Setting& setting : all_settings()) {
        if (!setting.choices.empty()) {
            text += fmt::format("        {}) values=('{}') ;;\n", setting.key,
                                fmt::join(setting.choices, "' '"));
        }
    }
    return text;
}

std::string fill(std::string text) {
    constexpr std::array<std::pair<std::string_view, std::string (*)()>, 8> sections{{
        {"@MARKDOWN_SETTINGS@\n", markdown_settings},
        {"@MARKDOWN_PRESETS@\n", markdown_presets},
        {"@SAMPLE_SETTINGS@\n", sample_settings},
        {"@ROFF_SETTINGS@\n", roff_settings},
        {"@ROFF_PRESETS@\n", roff_presets},
        {"@BASH_KEYS@\n", bash_keys},
        {"@ZSH_KEYS@\n", zsh_keys},
        {"@SHELL_CHOICES@\n", shell_choices},
    }};
    for (const auto& [placeholder, section] : sections) {
        text = replace_all(text, placeholder, section());
    }
    return replace_all(text, "@VERSION@", UPMIX_VERSION);
}

}  // namespace
}  // namespace upmix

int main(int argc, char** argv) {
    if (argc < 2 || argc > 3) {
        std::fputs("usage: fill_template TEMPLATE [OUTPUT]\n", stderr);
        return 2;
    }
    try {
        const auto filled = [argv] { return upmix::fill(upmix::read_file(argv[1])); };
        if (argc == 3) {
            upmix::update_file(argv[2], filled);
        } else {
            fmt::print("{}", filled());
        }
    } catch (const std::exception& error) {
        std::fprintf(stderr, "fill_template: %s\n", error.what());
        return 1;
    }
    return 0;
}
