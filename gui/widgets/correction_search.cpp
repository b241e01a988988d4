#include "gui/widgets/correction_search.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {
namespace {

/// More are found sooner by typing more than by scrolling.
constexpr std::size_t most_results = 12;

std::string credit_for(const Json& result) {
    const std::string person = printable(result["measured_by"].text());
    const std::string rig = printable(result["rig"].text());
    return rig.empty() ? tr("Measured by {}", person) : tr("Measured by {} on {}", person, rig);
}

}  // namespace

CorrectionSearch::CorrectionSearch(Context& context)
    : context_(context),
      entry_(named(gtk_entry_new(), tr("Headphone Model"))),
      news_(make_text("")),
      results_(adw_bin_new()) {
    g_object_set(entry_, "placeholder-text", tr("Model, such as HD 650"), "hexpand", TRUE, nullptr);
    on(entry_, "activate", [this] { search(); });
    GtkWidget* button = make_button(tr("_Search"), [this] { search(); });
    group_ = make_group(tr("Correct Your Headphones"),
                        {make_column_of(12, {make_row_of(6, {entry_, button}), news_, results_})});
    set_group_text(
        group_,
        tr("A correction evens out their tone. Searching downloads AutoEq’s list of models."));
    list({});
    context.daemon.observe([this](const DaemonState& state) {
        set_enabled(group_, !state.status.target.empty());
        if (state.status.section != std::exchange(device_, state.status.section) && !request_) {
            tell("");  // It was about the last device.
        }
    });
}

void CorrectionSearch::search() {
    const std::string model(trim(gtk_editable_get_text(GTK_EDITABLE(entry_))));
    list({});
    if (model.empty()) {
        request_.reset();
        return;
    }
    request({"upmix", "eq", "search", "--json", "--", model}, tr("Searching…"),
            [this, model](const Json& answer) {
                const std::vector<Json> results = answer["results"].items();
                list(results);
                if (results.empty()) {
                    tell(tr("No model matches “{}”. Try fewer words.", printable(model)));
                }
            });
}

void CorrectionSearch::list(const std::vector<Json>& results) {
    GtkWidget* rows = make_group(nullptr);
    for (const Json& result : std::span(results).first(std::min(results.size(), most_results))) {
        const std::string name = printable(result["name"].text());
        GtkWidget* row = make_row(name, credit_for(result));
        GtkWidget* button = make_button(tr("Use"), [this, id = result["id"].text()] { fetch(id); });
        adw_action_row_add_suffix(ADW_ACTION_ROW(row),
                                  named(button, tr("Use {}. {}", name, credit_for(result))));
        gtk_widget_set_focusable(row, FALSE);
        adw_preferences_group_add(ADW_PREFERENCES_GROUP(rows), row);
    }
    adw_bin_set_child(ADW_BIN(results_), rows);
    set_shown(results_, !results.empty());
    tell(results.size() > most_results
             ? tr("These are the best matches. Type more of the name to see others.")
             : "");
}

void CorrectionSearch::fetch(const std::string& id) {
    request({"upmix", "eq", "get", "--json", "--", id}, tr("Downloading…"),
            [this](const Json& answer) {
                gtk_widget_grab_focus(entry_);  // Its button is about to go.
                list({});
                tell(tr("Saved the correction for {}, measured by {}.",
                        printable(answer["name"].text()), printable(answer["measured_by"].text())));
            });
}

void CorrectionSearch::request(const std::vector<std::string>& words, const char* doing,
                               std::function<void(const Json&)> take) {
    tell(doing);
    request_.emplace(
        words, Command::Handlers{[this, take = std::move(take)](const Command::Outcome& outcome) {
            if (outcome.succeeded) {
                take(Json::parse(outcome.output));
            } else {
                tell(outcome.messages);
            }
            request_.reset();
        }});
}

void CorrectionSearch::tell(const std::string& text) const {
    set_text(news_, text);
    set_shown(news_, !text.empty());
    describe(entry_, text);
}

}  // namespace upmix::gui
