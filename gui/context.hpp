#pragma once

#include <adwaita.h>

#include <cstdint>
#include <functional>
#include <string>

#include "gui/model/daemon_link.hpp"
#include "gui/model/desktop_watch.hpp"
#include "gui/model/listening.hpp"

namespace upmix::gui {

/// What every page works with. It outlives the widgets, as do the pages themselves.
class Context {
public:
    explicit Context(GtkWindow* window);

    [[nodiscard]] GtkWindow* window() const noexcept { return window_; }
    /// The widget that holds all the others, and shows the toasts.
    [[nodiscard]] AdwToastOverlay* overlay() const noexcept { return overlay_; }

    /// It holds until the main loop runs again.
    [[nodiscard]] Listening listening() const { return {daemon.state(), watch.desktop()}; }
    /// Calls `observer` at once, and whenever the daemon or the desktop may have changed.
    void observe(const std::function<void()>& observer);
    /// For the device that plays, which remembers it.
    void keep_layout(const std::string& layout);

    /// A short message, with a button if `action` is given.
    void toast(const std::string& text, const char* button = nullptr,
               std::function<void()> action = {});
    /// A toast, from which the whole of `cause` can be opened.
    void report(const std::string& cause);
    /// A dialogue with only a button to close it.
    void explain(const std::string& heading, const std::string& body) const;
    /// Calls `action` if the user chooses `verb`, which loses something.
    void confirm(const char* heading, const char* body, const char* verb,
                 std::function<void()> action) const;
    /// Runs a command, and reports its error if it fails.
    void run(const std::vector<std::string>& words, std::function<void()> ended = {});
    enum class Wanted : std::uint8_t { file, files, folder };
    /// Calls `take` with each path that the user picks.
    void choose_files(const std::string& title, Wanted wanted,
                      std::function<void(const std::string&)> take);

    DaemonLink daemon;
    DesktopWatch watch;

private:
    GtkWindow* window_;
    AdwToastOverlay* overlay_;
    Owned<AdwToast> toast_;
    Owned<GtkFileChooserNative> chooser_;
};

}  // namespace upmix::gui
