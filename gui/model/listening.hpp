#pragma once

#include <string>

#include "gui/model/daemon_link.hpp"
#include "gui/model/desktop_watch.hpp"

namespace upmix::gui {

/// Whether it has no speaker that stereo lacks, so that nothing is upmixed.
[[nodiscard]] bool stays_stereo(const Layout& layout);

/// What the listener has, and what the upmixer makes of it.
class Listening {
public:
    /// It refers to both.
    Listening(const DaemonState& state, const Desktop& desktop);

    /// The one that plays, or null.
    [[nodiscard]] const Device* device() const noexcept { return device_; }
    /// Whether the layout in force has it as a real speaker.
    [[nodiscard]] bool plays(Speaker speaker) const {
        return layout_ != nullptr && layout_->has(speaker);
    }
    /// Virtual speakers play, for headphones.
    [[nodiscard]] bool on_headphones() const { return layout_ != nullptr && layout_->binaural; }
    /// Virtual speakers play, from two real ones.
    [[nodiscard]] bool on_two_speakers() const { return layout_ != nullptr && layout_->transaural; }
    [[nodiscard]] bool has_speakers() const { return device_ != nullptr && !on_headphones(); }
    [[nodiscard]] bool is_virtual() const { return on_headphones() || on_two_speakers(); }
    [[nodiscard]] bool stays_stereo() const {
        return layout_ != nullptr && gui::stays_stereo(*layout_);
    }
    /// It stays stereo, and virtual surround is the remedy.
    [[nodiscard]] bool lacks_speakers() const;
    /// It stays stereo only because of the layout that was chosen.
    [[nodiscard]] bool has_idle_speakers() const;
    /// It lacks speakers, and its owner has not yet said whether they want virtual ones.
    [[nodiscard]] bool is_due_an_offer() const;

    /// The `output.layout` that turns this device's virtual surround on or off.
    [[nodiscard]] std::string layout_for(bool virtual_surround) const;

private:
    const DaemonState& state_;
    const Device* device_;
    const Layout* layout_;
};

}  // namespace upmix::gui
