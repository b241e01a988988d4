#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace upmix {

/// What a stream says of the app that plays it.
struct AppIdentity {
    std::string name;
    std::string program{};  ///< The executable, without its folder.
    std::string role{};     ///< As `canonical_role` spells it.

    bool operator==(const AppIdentity&) const = default;
};

/// PipeWire's word for a media role in lower case, from its own word or PulseAudio's.
[[nodiscard]] std::string canonical_role(std::string_view role);
/// `canonical_role`, but throws an `InputError` for a role that neither has.
[[nodiscard]] std::string checked_role(std::string_view role);
/// Every word, in lower case, for which `canonical_role` gives `role`.
[[nodiscard]] std::vector<std::string> spellings_of_role(std::string_view role);

/// Whether `pattern`, with the wildcards of `name_matches`, is the app's name or its program.
[[nodiscard]] bool app_matches(const std::string& pattern, const AppIdentity& app);
/// Text in lower case that is part of every name that `pattern` matches. It may be empty.
[[nodiscard]] std::string fixed_part_of(std::string_view pattern);

/// A call, a screen reader or an alert: sound that must be understood, and is no programme.
[[nodiscard]] bool is_call(const AppIdentity& app);
/// In lower case. The name, the program or the role of each such app contains one.
[[nodiscard]] std::vector<std::string> words_of_calls();

}  // namespace upmix
