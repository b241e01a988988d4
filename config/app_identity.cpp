#include "config/app_identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "config/config_file.hpp"

namespace upmix {
namespace {

struct RoleWord {
    std::string_view word;
    std::string_view role;
};

constexpr auto role_words = std::to_array<RoleWord>({
    {"music", "music"},
    {"movie", "movie"},
    {"video", "movie"},
    {"animation", "movie"},
    {"game", "game"},
    {"communication", "communication"},
    {"phone", "communication"},
    {"notification", "notification"},
    {"event", "notification"},
    {"alert", "notification"},
    {"alarm", "notification"},
    {"accessibility", "accessibility"},
    {"a11y", "accessibility"},
    {"production", "production"},
    {"camera", "camera"},
    {"screen", "screen"},
    {"dsp", "dsp"},
    {"test", "test"},
});

constexpr std::array<std::string_view, 3> call_roles{"communication", "notification",
                                                     "accessibility"};

/// Names and programs whose calls or speech come with no role, or with the one that their toolkit
/// gives all sound. Browsers cannot be among them, as they play everything else too.
constexpr auto call_programs = std::to_array<const char*>({
    "*voiceengine*",
    "discord*",
    "vesktop",
    "webcord",
    "legcord",
    "zoom",
    "skype*",
    "teams",
    "teams-*",
    "microsoft teams*",
    "slack",
    "*webex*",
    "ciscocollab*",
    "signal",
    "signal-desktop*",
    "element",
    "ringrtc*",
    "jitsi*",
    "element-desktop",
    "mumble",
    "teamspeak*",
    "ts3client*",
    "linphone*",
    "jami",
    "jamid",
    "viber",
    "twinkle",
    "zoiper*",
    "baresip",
    "speech-dispatcher*",
    "sd_*",
    "orca",
    "espeak*",
});

}  // namespace

std::string canonical_role(std::string_view role) {
    const std::string word = lower_case(role);
    const auto* const known = std::ranges::find(role_words, word, &RoleWord::word);
    return known != role_words.end() ? std::string(known->role) : word;
}

std::string checked_role(std::string_view role) {
    std::vector<std::string> words;
    words.reserve(role_words.size());
    for (const RoleWord& known : role_words) {
        words.emplace_back(known.word);
    }
    if (std::ranges::count(words, lower_case(role)) == 0) {
        throw InputError(InputError::Kind::invalid_value,
                         fmt::format("role: {} is not one of {}{}", cite(role), one_of(words),
                                     did_you_mean(lower_case(role), words)));
    }
    return canonical_role(role);
}

std::vector<std::string> spellings_of_role(std::string_view role) {
    std::vector<std::string> words;
    for (const RoleWord& known : role_words) {
        if (known.role == role) {
            words.emplace_back(known.word);
        }
    }
    return words;
}

bool app_matches(const std::string& pattern, const AppIdentity& app) {
    return name_matches(pattern, app.name) || name_matches(pattern, app.program);
}

std::string fixed_part_of(std::string_view pattern) {
    pattern.remove_prefix(std::min(pattern.find_first_not_of("*?"), pattern.size()));
    // Whether another letter has a second case depends on the locale.
    const auto* const end = std::ranges::find_if(pattern, [](char c) {
        return static_cast<unsigned char>(c) > '~' || is_control(c) ||
               std::string_view("*?[\\").find(c) != std::string_view::npos;
    });
    return lower_case({pattern.begin(), end});
}

bool is_call(const AppIdentity& app) {
    return std::ranges::count(call_roles, app.role) > 0 ||
           std::ranges::any_of(call_programs,
                               [&](const char* pattern) { return app_matches(pattern, app); });
}

std::vector<std::string> words_of_calls() {
    std::vector<std::string> words(call_programs.size());
    std::ranges::transform(call_programs, words.begin(), fixed_part_of);
    for (const std::string_view role : call_roles) {
        const std::vector<std::string> spellings = spellings_of_role(role);
        words.insert(words.end(), spellings.begin(), spellings.end());
    }
    return words;
}

}  // namespace upmix
