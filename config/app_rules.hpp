#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "config/config_file.hpp"
#include "config/presets.hpp"

namespace upmix {

/// Whether a setting concerns what is played, so that each app can have its own value. The others
/// concern the speakers, the device or the graph, which all apps share.
[[nodiscard]] bool concerns_source(const Setting& setting);

/// How one app is to sound.
struct AppSound {
    enum class Origin : std::uint8_t {
        general,  ///< As every other app.
        call,     ///< Plain, as it `is_call` and has no rule.
        rule,
    };

    Origin origin = Origin::general;
    Parameters parameters{};
    std::string preset{};  ///< The one that its rule names, or empty.
};

/// The sections of `apps`, with all that it takes to apply them. Plain data.
///
/// For an app, the last wins: the general settings, the preset of its rule, which replaces the
/// general preset, and the rule's own keys. A call starts from the defaults instead. The general
/// `plain` and `bypass` switch off the upmix of every app.
class AppRules {
public:
    AppRules() = default;
    /// `layers` are what made `general`, less its preset. `presets` has those of the sections.
    AppRules(std::vector<AppSection> sections, PresetsByName presets, Assignments layers,
             Settings general);

    [[nodiscard]] AppSound sound_of(const AppIdentity& app) const;
    /// Of every call that has no rule.
    [[nodiscard]] Parameters for_calls() const;
    [[nodiscard]] const std::vector<AppSection>& sections() const noexcept { return sections_; }
    /// In lower case. Unless an app's name, program or role contains one, it sounds as all others.
    [[nodiscard]] const std::set<std::string>& telltale_words() const noexcept { return words_; }

private:
    [[nodiscard]] std::set<std::string> gather_words() const;

    std::vector<AppSection> sections_;
    PresetsByName presets_;
    Assignments layers_;
    Settings general_;
    std::set<std::string> words_ = gather_words();
};

}  // namespace upmix
