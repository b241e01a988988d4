#pragma once

#include <string>

#include "gui/context.hpp"
#include "gui/widgets/correction_search.hpp"
#include "gui/widgets/response_plot.hpp"

namespace upmix::gui {

/// The virtual speakers, the search for a correction, and the equaliser with its curve. What suits
/// one pair of headphones alone is saved for that device.
class HeadphonesPage {
public:
    explicit HeadphonesPage(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return page_; }

private:
    [[nodiscard]] GtkWidget* make_layout_switch();
    void follow_equaliser(const std::string& path);
    void read_curve();

    Context& context_;
    CorrectionSearch search_;
    ResponsePlot plot_;
    GtkWidget* plot_row_;
    GtkWidget* equaliser_group_;  // its description says what the file holds that is left out
    GtkWidget* page_;
    std::string path_;
    Owned<GFileMonitor> monitor_;
    Timer file_settled_{[this] { read_curve(); }};
    Worker reader_;
};

}  // namespace upmix::gui
