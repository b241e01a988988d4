#include "gui/model/listening.hpp"

namespace upmix::gui {

bool stays_stereo(const Layout& layout) {
    return !layout.is_virtual() && layout.size() - layout.count(Zone::lfe) <= 2;
}

Listening::Listening(const DaemonState& state, const Desktop& desktop)
    : state_(state),
      device_(desktop.find_device(state.status.target)),
      layout_(find_layout(state.status.layout)) {}

bool Listening::lacks_speakers() const {
    return stays_stereo() && device_ != nullptr && device_->speakers() == 2;
}

bool Listening::has_idle_speakers() const {
    return stays_stereo() && device_ != nullptr && device_->speakers() > 2 &&
           state_.settings.output_layout != nullptr;
}

bool Listening::is_due_an_offer() const {
    return lacks_speakers() && !state_.device_has_layout && !is_unmixed(state_.settings.parameters);
}

std::string Listening::layout_for(bool virtual_surround) const {
    if (virtual_surround) {
        return device_ != nullptr && device_->headphones ? "headphones" : "virtual";
    }
    // `auto` is plain on speakers, and spares headphones in their jack that turn surround on.
    const bool is_pair = device_ != nullptr && device_->ports.size() == 2;
    return is_pair && (device_->headphones || !state_.settings.headphones_auto) ? "2.0" : "auto";
}

}  // namespace upmix::gui
