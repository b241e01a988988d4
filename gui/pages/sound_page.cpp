#include "gui/pages/sound_page.hpp"

#include <algorithm>

#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/setting_row.hpp"
#include "gui/widgets/two_columns.hpp"

namespace upmix::gui {
namespace {

std::string summary_of(const DaemonState& state) {
    const DaemonStatus& status = state.status;
    if (status.target.empty() && state.settings.node_mode == NodeMode::sink) {
        return tr("No speakers are plugged in");
    }
    if (is_unmixed(state.settings.parameters)) {
        return tr("Stereo plays as it is");
    }
    if (status.layout == "headphones") {
        return tr("Stereo plays around you, on headphones");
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
      compare_(context.daemon),
      presets_(context),
      device_(tr("Device"), [&context](const std::string& name) {
          context.run({"upmix", "default", "--device", name});
      }) {
    GtkWidget* controls =
        make_column_of(18, {make_group(nullptr, {make_main_switch(), device_.widget()}),
                            make_group(tr("Preset"), {presets_.widget()}), make_sliders()});
    GtkWidget* picture = make_column_of(18, {room_.widget(), compare_.widget()});
    GtkWidget* columns = make_two_columns(picture, controls);
    gtk_widget_set_valign(columns, GTK_ALIGN_CENTER);
    page_ = make_page({columns}, 1040);
    context.daemon.observe([this](const DaemonState&) { show_devices(); });
    context.watch.observe([this](const Desktop&) { show_devices(); });
}

GtkWidget* SoundPage::make_main_switch() {
    GtkWidget* row = make_row(tr("Surround Sound"));
    GtkSwitch* toggle = add_switch(row, [&daemon = context_.daemon](bool active) {
        daemon.keep("plain", !active);
        if (active && daemon.state().settings.parameters.bypass) {
            daemon.keep("bypass", false);
        }
    });
    context_.daemon.observe([row, toggle](const DaemonState& state) {
        show_switched(toggle, !is_unmixed(state.settings.parameters));
        set_subtitle(row, summary_of(state));
    });
    return row;
}

GtkWidget* SoundPage::make_sliders() {
    const auto slider = [this](const char* key, const char* title, std::optional<Zone> zone = {}) {
        GtkWidget* row = make_slider_row(context_, setting_named(key), title);
        context_.daemon.observe([row, zone](const DaemonState& state) {
            set_enabled(row, !zone || has_speakers_in(state, *zone));
        });
        return row;
    };
    GtkWidget* more = make_row(tr("All Settings"));
    adw_action_row_add_suffix(ADW_ACTION_ROW(more),
                              gtk_image_new_from_icon_name("go-next-symbolic"));
    gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(more), TRUE);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(more), "win.settings");
    return make_group(nullptr, {slider("voice.gain_db", tr("Voice")),
                                slider("surround.gain_db", tr("Surround"), Zone::surround),
                                slider("height.gain_db", tr("Height"), Zone::top),
                                slider("bass.gain_db", tr("Bass"), Zone::lfe),
                                slider("dynamics.range_db", tr("Night")), more});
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
        choices.push_back({device.name, printable(device.description)});
        if (device.name == state.status.target && device.name != chosen) {
            playing = choices.back().title;
        }
    }
    if (std::ranges::count(choices, chosen, &Choice::value) == 0) {
        choices.push_back({chosen, printable(chosen)});
    }
    device_.show(choices, chosen);
    set_subtitle(device_.widget(), playing);
}

}  // namespace upmix::gui
