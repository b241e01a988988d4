#include "gui/pages/speakers_page.hpp"

#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/two_columns.hpp"

namespace upmix::gui {
namespace {

const char* advice_for(const Listening& listening) {
    if (listening.device() == nullptr) {
        return tr("No speakers are plugged in.");
    }
    if (listening.on_headphones()) {
        return tr("You are listening on headphones, so there are no speakers to adjust.");
    }
    return listening.stays_stereo() || listening.on_two_speakers()
               ? tr("A second device, such as a pair of USB speakers, can play behind you. Select "
                    "a rear speaker below, and choose what it plays on.")
               : tr("Select a speaker below to set its device, level and distance, or calibrate "
                    "with a microphone.");
}

}  // namespace

SpeakersPage::SpeakersPage(Context& context, std::function<void()> calibrate) : room_(context) {
    GtkWidget* heading = make_group(tr("Your Speakers"));
    GtkWidget* list = make_group(nullptr);
    for (const SpeakerInfo& speaker : all_speakers()) {
        adw_preferences_group_add(ADW_PREFERENCES_GROUP(list),
                                  rows_.emplace_back(context, speaker.speaker).widget());
    }
    GtkWidget* test = room_.make_test_all_button();
    GtkWidget* measure = styled(make_button(tr("_Calibrate…"), std::move(calibrate)), {"pill"});
    GtkWidget* picture =
        make_column_of(18, {room_.widget(), centred(make_row_of(12, {test, measure}))});
    page_ = make_page({make_two_columns(picture, make_column_of(6, {heading, list}))}, 1040);
    context.observe([=, &context] {
        const Listening listening = context.listening();
        set_group_text(heading, advice_for(listening));
        set_shown(list, listening.has_speakers());
        set_enabled(test, listening.device() != nullptr);
        set_enabled(measure, listening.has_speakers());
    });
}

}  // namespace upmix::gui
