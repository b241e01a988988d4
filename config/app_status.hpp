#pragma once

#include <cstdint>
#include <string>

namespace upmix {

/// One stream of an app, or a rule that no stream matches now. It is an item of the D-Bus property
/// `Apps`, which `systemd/org.upmixd.Upmix1.xml` describes.
struct AppStatus {
    std::uint32_t id = 0;  ///< PipeWire's. 0 is a rule whose app is closed.
    std::string name{};
    std::string program{};
    std::string icon{};
    std::string role{};
    std::string title{};  ///< What it plays.
    bool playing = false;
    std::string format{};     ///< "mono", "stereo", "5.1", "4 channels".
    std::string treatment{};  ///< upmixed, surround, plain, call, filtered, direct or closed.
    std::string preset{};     ///< Its own. Empty if it follows the general one.
    bool has_rule = false;

    bool operator==(const AppStatus&) const = default;
};

/// Calls `visit` with each member of an `AppStatus`, after its name on D-Bus and in JSON.
void for_each_field(auto& app, const auto& visit) {
    visit("id", app.id);
    visit("name", app.name);
    visit("program", app.program);
    visit("icon", app.icon);
    visit("role", app.role);
    visit("title", app.title);
    visit("playing", app.playing);
    visit("format", app.format);
    visit("treatment", app.treatment);
    visit("preset", app.preset);
    visit("has_rule", app.has_rule);
}

}  // namespace upmix
