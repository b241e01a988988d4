#pragma once

#include <functional>
#include <list>

#include "gui/pages/speaker_row.hpp"
#include "gui/widgets/room_view.hpp"

namespace upmix::gui {

/// The room, a row for each speaker that it has or could have, and the way to calibration.
class SpeakersPage {
public:
    SpeakersPage(Context& context, std::function<void()> calibrate);

    [[nodiscard]] GtkWidget* widget() const noexcept { return page_; }

private:
    RoomView room_;
    std::list<SpeakerRow> rows_;
    GtkWidget* page_;
};

}  // namespace upmix::gui
