#include "gui/pages/speaker_row.hpp"

#include <algorithm>

#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/room_picture.hpp"
#include "gui/widgets/setting_row.hpp"

namespace upmix::gui {
namespace {

/// The other of a left and right pair.
std::optional<Speaker> partner_of(Speaker speaker) {
    std::string label(info(speaker).label);
    if (!label.ends_with('L') && !label.ends_with('R')) {
        return std::nullopt;
    }
    label.back() = label.ends_with('L') ? 'R' : 'L';
    return speaker_labelled(label);
}

}  // namespace

SpeakerRow::SpeakerRow(Context& context, Speaker speaker)
    : context_(context), speaker_(speaker), row_(ADW_EXPANDER_ROW(adw_expander_row_new())) {
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row_),
                                  as_markup(speaker_title(speaker)).c_str());
    on(row_, "notify::expanded", [this] {
        if (!controls_) {
            show_controls(controls_.emplace(make_controls()));
        }
    });
    context.observe([this] { show(); });
}

SpeakerRow::Controls SpeakerRow::make_controls() {
    const auto setting_row = [this](const char* member) {
        return make_setting_row(context_, setting_named(speaker_key(speaker_, member)),
                                Scope::device);
    };
    const Controls controls{
        ChoiceRow(tr("Plays On"), [this](const std::string& name) { choose_device(name); }),
        ChoiceRow(tr("Channel"),
                  [this](const std::string& port) {
                      context_.daemon.keep(speaker_key(speaker_, "port"), port, Scope::device);
                  }),
        setting_row("trim_db"), setting_row("distance_m"), setting_row("lag_ms")};
    for (GtkWidget* row : {controls.device.widget(), controls.port.widget(), controls.level,
                           controls.distance, controls.lag}) {
        adw_expander_row_add_row(row_, row);
    }
    return controls;
}

void SpeakerRow::show() {
    // Those of 5.1 are always listed, so that another device can be given them.
    set_shown(widget(), plays(speaker_) || layout_named("5.1").has(speaker_) ||
                            !text_of(speaker_, "device").empty());
    adw_expander_row_set_subtitle(row_, as_markup(summary()).c_str());
    if (controls_) {
        show_controls(*controls_);
    }
}

void SpeakerRow::show_controls(const Controls& controls) const {
    const Desktop& desktop = context_.watch.desktop();
    const Device* main = context_.listening().device();
    const std::string chosen = text_of(speaker_, "device");
    const bool is_on_main =
        main != nullptr && (std::ranges::count(main->ports, info(speaker_).label) > 0 ||
                            (chosen.empty() && plays(speaker_)));
    std::vector<Choice> devices{{"", is_on_main ? main->description : tr("Nothing")}};
    for (const Device& device : desktop.devices) {
        if (&device != main || device.name == chosen) {
            devices.push_back({device.name, device.description});
        }
    }
    if (std::ranges::count(devices, chosen, &Choice::value) == 0) {
        devices.push_back({chosen, printable(chosen)});
    }
    controls.device.show(devices, chosen);
    set_subtitle(controls.device.widget(),
                 devices.size() == 1 ? tr("No other device is plugged in") : "");

    const Device* other = desktop.find_device(chosen);
    std::vector<Choice> ports{{"", tr("Automatic")}};
    for (const std::string& port : other != nullptr ? other->ports : std::vector<std::string>{}) {
        ports.push_back({port, speaker_title(port)});
    }
    controls.port.show(ports, text_of(speaker_, "port"));
    set_shown(controls.port.widget(), other != nullptr && other->ports.size() > 1);
    set_shown(controls.level, plays(speaker_));
    set_shown(controls.distance, plays(speaker_));
    set_shown(controls.lag, !chosen.empty() || text_of(speaker_, "lag_ms") != "0");
}

void SpeakerRow::choose_device(const std::string& name) {
    // A layout that was chosen for fewer speakers would leave the new one silent.
    if (!name.empty() && !plays(speaker_) &&
        context_.daemon.state().settings.output_layout != nullptr) {
        context_.keep_layout("auto");
    }
    std::vector<Speaker> moved{speaker_};
    // No layout has one of a pair without the other, so they come and go together.
    if (const std::optional<Speaker> partner = partner_of(speaker_);
        partner && text_of(*partner, "device") == text_of(speaker_, "device") &&
        (name.empty() || !plays(*partner))) {
        moved.push_back(*partner);
    }
    for (const Speaker speaker : moved) {
        if (!text_of(speaker, "port").empty()) {
            context_.daemon.keep(speaker_key(speaker, "port"), std::string(), Scope::device);
        }
        context_.daemon.keep(speaker_key(speaker, "device"), name, Scope::device);
    }
}

std::string SpeakerRow::summary() const {
    const std::string chosen = text_of(speaker_, "device");
    const Device* device = chosen.empty() ? context_.listening().device()
                                          : context_.watch.desktop().find_device(chosen);
    if (device == nullptr) {
        return tr("Its device is not plugged in");
    }
    if (!plays(speaker_)) {
        return context_.listening().on_two_speakers() && speaker_ != Speaker::lfe
                   ? tr("Imitated by the front pair")
                   : tr("Not in use");
    }
    std::string text = device->description;
    for (const char* member : {"trim_db", "distance_m"}) {
        const Setting& setting = setting_named(speaker_key(speaker_, member));
        if (const double value = std::get<double>(setting.get(context_.daemon.state().settings));
            value != 0) {
            text += ", " + figure_of(setting, value);
        }
    }
    return text;
}

std::string SpeakerRow::text_of(Speaker speaker, const char* member) const {
    return to_text(
        setting_named(speaker_key(speaker, member)).get(context_.daemon.state().settings));
}

bool SpeakerRow::plays(Speaker speaker) const {
    return context_.listening().plays(speaker);
}

}  // namespace upmix::gui
