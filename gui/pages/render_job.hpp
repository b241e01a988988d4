#pragma once

#include <filesystem>
#include <optional>

#include "gui/context.hpp"
#include "gui/model/render_request.hpp"

namespace upmix::gui {

/// One file on its way through `upmix render`, and its row.
class RenderJob {
public:
    /// `ended` is called once it is done, has failed or is cancelled.
    RenderJob(Context& context, RenderRequest request, std::function<void()> ended);

    [[nodiscard]] GtkWidget* widget() const noexcept { return row_; }
    [[nodiscard]] bool waits() const noexcept { return !render_ && !over_; }
    [[nodiscard]] bool runs() const noexcept { return render_.has_value(); }
    void start();

private:
    void finish(const Command::Outcome& outcome);
    void end(const std::string& text);

    Context& context_;
    RenderRequest request_;
    std::filesystem::path output_;
    std::function<void()> ended_;
    GtkWidget* row_;
    GtkWidget* progress_;
    GtkWidget* cancel_;
    std::optional<Command> render_;
    bool over_ = false;
};

}  // namespace upmix::gui
