#pragma once

#include <optional>

#include "gui/pages/apps_page.hpp"
#include "gui/pages/calibration_page.hpp"
#include "gui/pages/files_page.hpp"
#include "gui/pages/headphones_page.hpp"
#include "gui/pages/settings_page.hpp"
#include "gui/pages/sound_page.hpp"
#include "gui/pages/speakers_page.hpp"
#include "gui/pages/start_page.hpp"

namespace upmix::gui {

/// The pages, and the ways between them. It must outlive the main loop.
class Window {
public:
    explicit Window(GtkApplication* application);

    void present() const;
    /// Renders a file or a folder.
    void open(GFile* file);

private:
    [[nodiscard]] GtkWidget* make_main_view();
    void add_page(GtkWidget* page, const char* name, const char* title, const char* icon);
    void show_page(const char* name);
    void show_settings();
    void accept_drops();
    void rest_while_hidden();
    void guard_renders();

    Context context_;
    ProblemBanner banner_{context_};
    StartPage start_{context_};
    SoundPage sound_{context_};
    AppsPage apps_{context_, banner_};
    HeadphonesPage headphones_{context_};
    CalibrationPage calibration_{context_};
    SpeakersPage speakers_{context_, [this] { calibration_.begin(); }};
    FilesPage files_{context_};
    std::optional<SettingsPage> settings_;  ///< Made when it is first shown.
    AdwViewStack* pages_ = ADW_VIEW_STACK(adw_view_stack_new());
    GtkStack* views_ = GTK_STACK(gtk_stack_new());
    int page_count_ = 0;
};

}  // namespace upmix::gui
