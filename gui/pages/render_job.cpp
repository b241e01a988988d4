#include "gui/pages/render_job.hpp"

#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {
namespace {

std::string name_of(const std::filesystem::path& path) {
    return printable(path.filename().native());
}

}  // namespace

RenderJob::RenderJob(Context& context, RenderRequest request, std::function<void()> ended)
    : context_(context),
      request_(std::move(request)),
      ended_(std::move(ended)),
      row_(make_row(name_of(request_.input), tr("Waiting"))),
      progress_(named(centred(gtk_progress_bar_new()), name_of(request_.input))),
      cancel_(make_icon_button("process-stop-symbolic", tr("Cancel {}", name_of(request_.input)),
                               [this] { end(tr("Cancelled")); })) {
    adw_action_row_set_title_lines(ADW_ACTION_ROW(row_), 1);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row_), styled(progress_, {"job"}));
    adw_action_row_add_suffix(ADW_ACTION_ROW(row_), cancel_);
}

void RenderJob::start() {
    output_ = request_.new_output();
    const auto show_progress = [this](const Json& line) {
        if (line["done"].is_null()) {
            gtk_progress_bar_pulse(GTK_PROGRESS_BAR(progress_));
        } else {
            gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(progress_), line["done"].number());
        }
        set_subtitle(row_, line["figures"].text());
    };
    render_.emplace(request_.command(output_),
                    Command::Handlers{std::bind_front(&RenderJob::finish, this), show_progress});
}

void RenderJob::finish(const Command::Outcome& outcome) {
    if (!outcome.succeeded) {
        adw_action_row_add_suffix(
            ADW_ACTION_ROW(row_),
            named(styled(gtk_image_new_from_icon_name("dialog-error-symbolic"), {"error"}),
                  tr("Failed")));
        end(outcome.messages);
        return;
    }
    const std::string folder =
        take_string(g_filename_to_uri(output_.parent_path().c_str(), nullptr, nullptr));
    adw_action_row_add_suffix(
        ADW_ACTION_ROW(row_),
        make_icon_button("folder-open-symbolic", tr("Open Its Folder"), [=, this] {
            gtk_show_uri(context_.window(), folder.c_str(), GDK_CURRENT_TIME);
        }));
    end(tr("Saved as {}", name_of(output_)) + (outcome.messages.empty() ? "" : "\n") +
        outcome.messages);
}

void RenderJob::end(const std::string& text) {
    set_subtitle(row_, text);
    set_shown(progress_, false);
    set_shown(cancel_, false);
    over_ = true;
    render_.reset();
    ended_();
}

}  // namespace upmix::gui
