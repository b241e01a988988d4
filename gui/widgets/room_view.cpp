#include "gui/widgets/room_view.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/widgets/palette.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/room_picture.hpp"

namespace upmix::gui {
namespace {

/// The daemon's levels are means over a tenth of a second, so more frames would show little more.
constexpr std::chrono::milliseconds frame_period{100};
/// While an app plays silence.
constexpr std::chrono::milliseconds silent_period{500};
/// A screen reader needs the time to speak a description.
constexpr std::chrono::seconds description_period{2};
constexpr int least_picture_width = 300;
constexpr int picture_height = 370;

GtkWidget* make_key(const char* name, const GdkRGBA& colour) {
    GtkWidget* dot =
        make_picture(name, [colour](cairo_t* cairo, double w, double h, const GdkRGBA&) {
            cairo_arc(cairo, w / 2, h / 2, w / 2, 0, 2 * std::numbers::pi);
            set_colour(cairo, colour);
            cairo_fill(cairo);
        });
    gtk_widget_set_size_request(dot, 10, 10);
    return make_row_of(6, {centred(dot), styled(gtk_label_new(name), {"caption"})});
}

bool same_speakers(const std::vector<SpeakerLevels>& a, const std::vector<SpeakerLevels>& b) {
    return std::ranges::equal(a, b, [](const SpeakerLevels& one, const SpeakerLevels& other) {
        return one.label == other.label && one.azimuth_deg == other.azimuth_deg;
    });
}

}  // namespace

RoomView::RoomView(Context& context)
    : context_(context),
      picture_(make_picture(tr("Where the Sound Is Sent"), std::bind_front(&RoomView::draw, this))),
      overlay_(gtk_overlay_new()),
      next_frame_([this] {
          context_.daemon.fetch_sound_field(std::bind_front(&RoomView::take_levels, this));
          each_frame_();
      }) {
    gtk_widget_set_size_request(picture_, least_picture_width, picture_height);
    gtk_overlay_set_child(GTK_OVERLAY(overlay_), picture_);
    on(overlay_, "get-child-position", [this](GtkWidget* button, GdkRectangle* place) -> gboolean {
        const auto speaker = std::ranges::find(buttons_, button) - buttons_.begin();
        const Point middle = place_of(speakers_.at(speaker), gtk_widget_get_width(overlay_),
                                      gtk_widget_get_height(overlay_));
        GtkRequisition size;
        gtk_widget_get_preferred_size(button, &size, nullptr);
        const int side = std::max({speaker_size, size.width, size.height});
        *place = {static_cast<int>(std::lround(middle.x - side / 2.0)),
                  static_cast<int>(std::lround(middle.y - side / 2.0)), side, side};
        return TRUE;
    });
    GtkWidget* keys = make_row_of(
        18, {make_key(tr("Voice"), voice_colour), make_key(tr("Instruments"), direct_colour),
             make_key(tr("Ambience"), ambience_colour)});
    GtkWidget* hint = make_row_of(6, {gtk_image_new_from_icon_name("audio-speakers-symbolic"),
                                      gtk_label_new(tr("Click a speaker to test it"))});
    card_ = styled(make_column_of(6, {centred(hint), overlay_, centred(keys)}), {"card", "room"});
    context.daemon.observe([this](const DaemonState& state) {
        if (!same_speakers(state.speakers, speakers_)) {
            show_speakers(state.speakers);
        }
        gtk_widget_queue_draw(picture_);
    });
}

void RoomView::show_speakers(const std::vector<SpeakerLevels>& speakers) {
    for (GtkWidget* button : std::exchange(buttons_, {})) {
        gtk_overlay_remove_overlay(GTK_OVERLAY(overlay_), button);
    }
    speakers_ = speakers;
    for (const SpeakerLevels& speaker : speakers) {
        const std::string name = tr("Test {}", speaker_title(speaker.label));
        GtkWidget* button = gtk_button_new_with_label(speaker.label.c_str());
        gtk_widget_set_tooltip_text(button, name.c_str());
        gtk_widget_set_cursor_from_name(button, "pointer");
        on(button, "clicked", [this, speaker] { test({speaker}); });
        buttons_.push_back(named(styled(button, {"circular", "speaker"}), name));
        gtk_overlay_add_overlay(GTK_OVERLAY(overlay_), button);
    }
}

void RoomView::take_levels(std::vector<SpeakerLevels> levels) {
    const bool sounded = shows_sound(speakers_);
    const bool playing = context_.daemon.state().status.state == "playing";
    if (playing && same_speakers(levels, speakers_)) {
        speakers_ = std::move(levels);
    } else {
        for (SpeakerLevels& speaker : speakers_) {
            speaker.level_db = speaker.voice_db = silence_db;
            speaker.direct_db = speaker.ambience_db = silence_db;
        }
    }
    if (!described_lately_.running() || sounded != shows_sound(speakers_)) {
        described_lately_.start(description_period);
        describe(picture_, describe_room(speakers_));
    }
    if (playing || sounded) {
        gtk_widget_queue_draw(picture_);
    }
}

void RoomView::draw(cairo_t* cairo, double width, double height, const GdkRGBA& ink) {
    draw_room(cairo, width, height, ink, speakers_, context_.listening().on_headphones());
    if (!next_frame_.running()) {
        next_frame_.start(shows_sound(speakers_) ? frame_period : silent_period);
    }
}

GtkWidget* RoomView::make_test_all_button() {
    test_all_ = make_button(tr("_Test All"), [this] { test_ ? end_test() : test(speakers_); });
    return styled(test_all_, {"pill"});
}

void RoomView::test(const std::vector<SpeakerLevels>& speakers) {
    std::vector<std::string> words{"upmix", "test"};
    for (const SpeakerLevels& speaker : speakers) {
        words.push_back(speaker.label);
    }
    const auto ended = [this](const Command::Outcome& outcome) {
        if (!outcome.succeeded) {
            context_.report(outcome.messages);
        }
        end_test();
    };
    // Each line starts with the label of the speaker that is about to sound.
    const auto said = [this](const std::string& line) {
        highlight(line.substr(0, line.find(' ')));
    };
    test_.emplace(words, Command::Handlers{.ended = ended, .said = said});
    highlight(speakers.empty() ? "" : speakers.front().label);
    if (test_all_ != nullptr) {
        set_button_label(test_all_, tr("S_top Test"));
    }
}

void RoomView::highlight(const std::string& label) const {
    for (std::size_t i = 0; i < buttons_.size(); ++i) {
        set_highlighted(buttons_[i], speakers_[i].label == label);
    }
}

void RoomView::end_test() {
    test_.reset();
    highlight("");
    if (test_all_ != nullptr) {
        set_button_label(test_all_, tr("_Test All"));
    }
}

}  // namespace upmix::gui
