#pragma once

#include <list>
#include <string>

#include "gui/pages/render_job.hpp"
#include "gui/widgets/choice_row.hpp"

namespace upmix::gui {

/// Renders files, one after another, with choices of its own: what suits the room tonight must not
/// get into a library unseen. It needs no daemon.
class FilesPage {
public:
    explicit FilesPage(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return page_; }
    /// `path` is absolute, and may be a folder's.
    void add(const std::string& path);
    [[nodiscard]] bool busy() const noexcept;

private:
    [[nodiscard]] GtkWidget* make_invitation();
    [[nodiscard]] GtkWidget* make_folder_row();
    void set_folder(const std::string& folder);
    void show_choices() const;
    [[nodiscard]] const FileFormat& format() const;
    void queue(RenderRequest request);
    void start_next();

    Context& context_;
    ChoiceRow preset_;
    ChoiceRow layout_;
    ChoiceRow format_;
    std::string folder_;  ///< Empty is each original's own.
    GtkWidget* folder_row_ = nullptr;
    GtkWidget* folder_reset_ = nullptr;
    GtkWidget* list_;
    GtkWidget* page_;
    std::list<RenderJob> jobs_;
};

}  // namespace upmix::gui
