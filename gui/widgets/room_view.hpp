#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "gui/context.hpp"

namespace upmix::gui {

/// The live picture of the room, with a button on each speaker that tests it.
///
/// New levels are asked for only once the last have been drawn. A hidden window is not drawn, so
/// it asks for nothing.
class RoomView {
public:
    explicit RoomView(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return card_; }
    /// A button that tests one speaker after another, and stops that.
    [[nodiscard]] GtkWidget* make_test_all_button();
    /// Lets another live figure keep the picture's pace, and rest with it.
    void with_each_frame(std::function<void()> action) { each_frame_ = std::move(action); }

private:
    void show_speakers(const std::vector<SpeakerLevels>& speakers);
    void take_levels(std::vector<SpeakerLevels> levels);
    void draw(cairo_t* cairo, double width, double height, const GdkRGBA& ink);
    void test(const std::vector<SpeakerLevels>& speakers);
    void highlight(const std::string& label) const;
    void end_test();

    Context& context_;
    GtkWidget* picture_;
    GtkWidget* overlay_;
    GtkWidget* card_;
    GtkWidget* test_all_ = nullptr;
    std::vector<SpeakerLevels> speakers_;
    std::vector<GtkWidget*> buttons_;
    std::optional<Command> test_;
    std::function<void()> each_frame_ = [] {};
    Timer next_frame_;
    Timer described_lately_{[] {}};
};

}  // namespace upmix::gui
