#include "gui/pages/sound_page.hpp"

#include <algorithm>
#include <cmath>

#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/compare_button.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/setting_row.hpp"
#include "gui/widgets/two_columns.hpp"
#include "gui/widgets/virtual_surround.hpp"

namespace upmix::gui {
namespace {

/// A figure that changed more often could not be read.
constexpr std::chrono::milliseconds voice_lead_period{400};

std::string voice_lead_text(double lowered_db) {
    const long whole_db = std::lround(lowered_db);
    return whole_db > 0 ? tr("Keeping voices clear: the background is {} dB down", whole_db)
                        : tr("Keeping voices clear: nothing needs lowering");
}

std::string summary_of(const DaemonState& state, const Listening& listening) {
    const DaemonStatus& status = state.status;
    if (status.target.empty() && state.settings.node_mode == NodeMode::sink) {
        return tr("No speakers are plugged in");
    }
    if (is_unmixed(state.settings.parameters)) {
        return tr("Off: stereo plays as it is");
    }
    if (state.comparing) {
        return tr("You are hearing the original stereo");
    }
    if (listening.stays_stereo()) {
        return listening.lacks_speakers() ? tr("Nothing is upmixed until Virtual Surround is on")
               : status.layout == "1.0"   ? tr("Nothing is upmixed: only one speaker is in use")
                                          : tr("Nothing is upmixed: only two speakers are in use");
    }
    if (listening.is_virtual()) {
        return listening.on_headphones() ? tr("Stereo plays around you, on headphones")
                                         : tr("Stereo plays around you, from two speakers");
    }
    return status.codec == "ac3" ? tr("Stereo plays in {}, as AC-3", status.layout)
                                 : tr("Stereo plays in {}", status.layout);
}

bool has_speakers_in(const DaemonState& state, Zone zone) {
    return std::ranges::any_of(state.speakers, [zone](const SpeakerLevels& levels) {
        const std::optional<Speaker> speaker = speaker_labelled(levels.label);
        return speaker && info(*speaker).zone == zone;
    });
}

}  // namespace

SoundPage::SoundPage(Context& context)
    : context_(context),
      room_(context),
      presets_(context),
      device_(tr("Device"), [&context](const std::string& name) {
          context.run({"upmix", "default", "--device", name});
      }) {
    GtkWidget* controls = make_column_of(
        18, {make_group(nullptr, {make_main_switch(), device_.widget(), make_idle_speakers_row()}),
             make_virtual_surround_group(context), make_group(tr("Preset"), {presets_.widget()}),
             make_sliders()});
    GtkWidget* picture = make_column_of(18, {room_.widget(), make_compare_button(context.daemon)});
    GtkWidget* columns = make_two_columns(picture, controls);
    gtk_widget_set_valign(columns, GTK_ALIGN_CENTER);
    page_ = make_page({columns}, 1040);
    context.observe([this] { show_devices(); });
}

GtkWidget* SoundPage::make_main_switch() {
    GtkWidget* row = make_row(tr("Surround Sound"));
    GtkSwitch* toggle = add_switch(row, [&daemon = context_.daemon](bool active) {
        daemon.keep("plain", !active);
        if (active && daemon.state().settings.parameters.bypass) {
            daemon.keep("bypass", false);
        }
    });
    context_.observe([this, row, toggle] {
        const DaemonState& state = context_.daemon.state();
        show_switched(toggle, !is_unmixed(state.settings.parameters));
        set_subtitle(row, summary_of(state, context_.listening()));
    });
    return row;
}

GtkWidget* SoundPage::make_idle_speakers_row() {
    GtkWidget* row = make_row(tr("This device has more speakers"));
    adw_action_row_add_suffix(
        ADW_ACTION_ROW(row), make_button(tr("_Use All"), [this] { context_.keep_layout("auto"); }));
    gtk_widget_set_focusable(row, FALSE);
    context_.observe([this, row] { set_shown(row, context_.listening().has_idle_speakers()); });
    return row;
}

GtkWidget* SoundPage::make_sliders() {
    const auto slider = [this](const char* key, const char* title, std::optional<Zone> zone = {}) {
        GtkWidget* row = make_slider_row(context_, setting_named(key), title);
        context_.daemon.observe([row, zone](const DaemonState& state) {
            set_shown(row, !zone || has_speakers_in(state, *zone));
        });
        return row;
    };
    GtkWidget* more = make_row(tr("All Settings"));
    adw_action_row_add_suffix(ADW_ACTION_ROW(more),
                              gtk_image_new_from_icon_name("go-next-symbolic"));
    gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(more), TRUE);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(more), "win.settings");
    return make_group(nullptr, {slider("voice.gain_db", tr("Voice")), make_voice_lead_row(),
                                slider("surround.gain_db", tr("Surround"), Zone::surround),
                                slider("height.gain_db", tr("Height"), Zone::top),
                                slider("bass.gain_db", tr("Bass"), Zone::lfe),
                                slider("dynamics.range_db", tr("Night")), more});
}

GtkWidget* SoundPage::make_voice_lead_row() {
    GtkWidget* note = make_note(voice_lead_text(0));
    GtkWidget* row =
        make_plain_row(tr("Keep Voices Clear"), styled(make_row_of(0, {note}), {"slider-row"}));
    context_.daemon.observe([row, note](const DaemonState& state) {
        const Parameters& parameters = state.settings.parameters;
        set_shown(row, parameters.voice.lead_db > 0 && !is_unmixed(parameters));
        if (state.status.state != "playing") {
            set_text(note, voice_lead_text(0));
        }
    });
    room_.with_each_frame([this, row, note] {
        if (gtk_widget_get_visible(row) != FALSE && !asked_lately_.running()) {
            asked_lately_.start(voice_lead_period);
            context_.daemon.fetch_voice_lead(
                [note](double lowered_db) { set_text(note, voice_lead_text(lowered_db)); });
        }
    });
    return row;
}

void SoundPage::show_devices() const {
    const DaemonState& state = context_.daemon.state();
    const std::string& named = state.settings.output_target;
    const std::string& chosen = named.empty() ? state.status.target : named;
    std::vector<Choice> choices;
    if (chosen.empty() || !named.empty()) {
        choices.push_back({"", tr("Automatic")});
    }
    std::string playing;
    for (const Device& device : context_.watch.desktop().devices) {
        choices.push_back({device.name, device.description});
        if (device.name == state.status.target && device.name != chosen) {
            playing = choices.back().title;
        }
    }
    if (std::ranges::count(choices, chosen, &Choice::value) == 0) {
        choices.push_back({chosen, printable(chosen)});
    }
    device_.show(choices, chosen);
    set_subtitle(device_.widget(), playing.empty() ? "" : tr("Playing on {}", playing));
}

}  // namespace upmix::gui
