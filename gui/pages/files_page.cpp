#include "gui/pages/files_page.hpp"

#include <algorithm>
#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/preset_picker.hpp"
#include "gui/widgets/two_columns.hpp"

namespace upmix::gui {
namespace {

/// Among the presets, it stands for the sound that plays now. No preset's name has a slash.
constexpr const char* present_sound = "/present";

std::vector<Choice> file_layouts() {
    std::vector<Choice> layouts;
    const Setting& setting = setting_named("output.layout");
    for (const std::string& name : setting.choices) {
        if (name != "auto") {
            layouts.push_back({name, tr(choice_title(setting.key, name).c_str())});
        }
    }
    return layouts;
}

}  // namespace

FilesPage::FilesPage(Context& context)
    : context_(context),
      preset_(tr("Preset"), [this](const std::string&) { show_choices(); }),
      layout_(tr("Made For"), [this](const std::string&) { show_choices(); }),
      format_(tr("Format"), [this](const std::string&) { show_choices(); }),
      list_(make_group(tr("Files"))) {
    layout_.show(file_layouts(), "5.1");
    set_subtitle(layout_.widget(), tr("The speakers that will play the copy."));
    set_shown(list_, false);
    GtkWidget* choices =
        make_group(tr("How Copies Are Made"),
                   {preset_.widget(), layout_.widget(), format_.widget(), make_folder_row()});
    GtkWidget* files = make_column_of(24, {make_invitation(), list_});
    page_ = make_page({make_two_columns(choices, files)}, 1040);
    context.daemon.observe([this](const DaemonState&) { show_choices(); });
}

GtkWidget* FilesPage::make_invitation() {
    GtkWidget* icon = styled(gtk_image_new_from_icon_name("folder-music-symbolic"), {"dim-label"});
    gtk_image_set_pixel_size(GTK_IMAGE(icon), 48);
    GtkWidget* title = styled(make_text(tr("Drop Songs, Films or Folders Here")), {"title-3"});
    GtkWidget* text = make_text(tr("Each gets a surround copy. The original stays as it is."));
    for (GtkWidget* label : {title, text}) {
        g_object_set(label, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, nullptr);
    }
    // On a phone, they would push the list out of sight.
    for (GtkWidget* part : {icon, text}) {
        g_object_bind_property(list_, "visible", part, "visible", G_BINDING_INVERT_BOOLEAN);
    }
    GtkWidget* choose = make_main_button(tr("_Choose Files…"), [this] {
        context_.choose_files(tr("Choose Songs or Films"), Context::Wanted::files,
                              [this](const std::string& path) { add(path); });
    });
    return styled(make_column_of(12, {icon, title, text, choose}), {"drop-zone"});
}

GtkWidget* FilesPage::make_folder_row() {
    folder_row_ = make_row(tr("Save In"));
    folder_reset_ = make_icon_button("edit-clear-symbolic", tr("Save Beside the Original"),
                                     [this] { set_folder(""); });
    GtkWidget* choose = make_button(tr("Choose…"), [this] {
        context_.choose_files(tr("Folder"), Context::Wanted::folder,
                              [this](const std::string& path) { set_folder(path); });
    });
    adw_action_row_add_suffix(ADW_ACTION_ROW(folder_row_), folder_reset_);
    adw_action_row_add_suffix(ADW_ACTION_ROW(folder_row_), named(choose, tr("Choose Folder")));
    gtk_widget_set_focusable(folder_row_, FALSE);
    set_folder("");
    return folder_row_;
}

void FilesPage::set_folder(const std::string& folder) {
    folder_ = folder;
    set_subtitle(folder_row_,
                 folder.empty() ? tr("The same folder as the original.") : printable(folder));
    set_shown(folder_reset_, !folder.empty());
}

void FilesPage::show_choices() const {
    const DaemonState& state = context_.daemon.state();
    std::vector<Choice> presets;
    for (const std::string& name :
         state.presets.empty() ? std::vector{Settings{}.preset} : state.presets) {
        presets.push_back({name, preset_title(name)});
    }
    presets.push_back({present_sound, tr("As It Plays Now")});
    preset_.show(presets, preset_.value());
    const Layout& layout = layout_named(layout_.value());
    set_subtitle(preset_.widget(), preset_.value() == present_sound
                                       ? tr("{}, with your changes from the Sound page.",
                                            preset_title(state.settings.preset))
                                       : preset_effect(preset_.value(), stays_stereo(layout)));

    std::vector<Choice> formats;
    for (const FileFormat* format : formats_for(layout)) {
        formats.push_back({std::string(format->codec), std::string(format->title)});
    }
    format_.show(formats, format_.value());
    set_subtitle(format_.widget(), format().lossless
                                       ? tr("Full quality, in large files.")
                                       : tr("Smaller files, with some loss of quality."));
}

const FileFormat& FilesPage::format() const {
    const std::vector<const FileFormat*> formats = formats_for(layout_named(layout_.value()));
    const auto chosen = std::ranges::find(formats, format_.value(), &FileFormat::codec);
    return chosen != formats.end() ? **chosen : *formats.front();
}

void FilesPage::add(const std::string& path) {
    const DaemonState& state = context_.daemon.state();
    RenderRequest request{path, folder_, &layout_named(layout_.value()), &format(), state.settings};
    if (preset_.value() == present_sound) {
        // A preset's own gain is part of its sound. The listener's is for the room.
        request.sound.parameters.output.gain_db = state.baseline.parameters.output.gain_db;
        queue(std::move(request));
        return;
    }
    context_.daemon.fetch_preset(preset_.value(), [this, request](const Settings& sound) mutable {
        request.sound = sound;
        queue(request);
    });
}

void FilesPage::queue(RenderRequest request) {
    const RenderJob& job =
        jobs_.emplace_back(context_, std::move(request), [this] { start_next(); });
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(list_), job.widget());
    set_shown(list_, true);
    start_next();
}

bool FilesPage::busy() const noexcept {
    return std::ranges::any_of(jobs_, &RenderJob::runs);
}

void FilesPage::start_next() {
    if (const auto next = std::ranges::find_if(jobs_, &RenderJob::waits);
        next != jobs_.end() && !busy()) {
        next->start();
    }
}

}  // namespace upmix::gui
