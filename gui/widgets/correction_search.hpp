#pragma once

#include <optional>
#include <vector>

#include "gui/context.hpp"

namespace upmix::gui {

/// Finds the correction for a model of headphones through `upmix eq`, and gives it to the device
/// that plays. Nothing touches the network until the user asks for a search.
class CorrectionSearch {
public:
    explicit CorrectionSearch(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return group_; }

private:
    void search();
    void list(const std::vector<Json>& results);
    void fetch(const std::string& id);
    /// Replaces the request that is under way, if any. `take` gets the answer of one that succeeds.
    void request(const std::vector<std::string>& words, const char* doing,
                 std::function<void(const Json&)> take);
    /// Under the entry. Nothing is shown if it is empty.
    void tell(const std::string& text) const;

    Context& context_;
    GtkWidget* entry_;
    GtkWidget* news_;
    GtkWidget* results_;
    GtkWidget* group_;
    std::string device_;
    std::optional<Command> request_;
};

}  // namespace upmix::gui
