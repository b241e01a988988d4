#include "gui/widgets/virtual_surround.hpp"

#include <algorithm>

#include "gui/glib/translate.hpp"
#include "gui/widgets/choice_row.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/setting_row.hpp"
#include "gui/widgets/two_columns.hpp"

namespace upmix::gui {
namespace {

void keep_virtual_surround(Context& context, bool wanted) {
    context.keep_layout(context.listening().layout_for(wanted));
}

GtkWidget* make_span_row(Context& context) {
    const Setting& span = setting_named("virtual.span_deg");
    const ChoiceRow row(tr("Speakers"), [&context, &span](const std::string& degrees) {
        context.daemon.keep(span.key, degrees, Scope::device);
    });
    set_subtitle(row.widget(), tr("Pick what is most like yours"));
    context.daemon.observe([row, &span](const DaemonState& state) {
        std::vector<Choice> choices{
            {"30", tr("Laptop")}, {"60", tr("Desk")}, {"20", tr("Television")}};
        const std::string degrees = to_text(span.get(state.settings));
        if (std::ranges::count(choices, degrees, &Choice::value) == 0) {
            choices.push_back({degrees, tr("{}° Apart", degrees)});
        }
        row.show(choices, degrees);
    });
    return row.widget();
}

}  // namespace

GtkWidget* make_surround_offer(Context& context) {
    GtkWidget* text = make_text("");
    GtkWidget* refuse =
        make_button(tr("_No Thanks"), [&context] { keep_virtual_surround(context, false); });
    GtkWidget* accept =
        make_button(tr("Turn _On"), [&context] { keep_virtual_surround(context, true); });
    set_highlighted(accept, true);
    GtkWidget* answers = make_row_of(6, {refuse, accept});
    gtk_widget_set_halign(answers, GTK_ALIGN_END);
    GtkWidget* banner = styled(make_column_of(0, {make_two_columns(text, answers, 6)}), {"offer"});
    context.observe([=, &context] {
        const Listening listening = context.listening();
        set_shown(banner, listening.is_due_an_offer());
        if (const Device* device = listening.device()) {
            const std::string question =
                device->headphones
                    ? tr("{} plays plain stereo. Turn on surround for these headphones?",
                         device->description)
                    : tr("{} has only two speakers. Turn on virtual surround to hear sound from "
                         "beyond them?",
                         device->description);
            set_text(text, question);
            describe(accept, question);
        }
    });
    return banner;
}

GtkWidget* make_virtual_surround_group(Context& context) {
    GtkWidget* row = make_row(tr("Virtual Surround"));
    GtkSwitch* toggle =
        add_switch(row, [&context](bool active) { keep_virtual_surround(context, active); });
    GtkWidget* span = make_span_row(context);
    GtkWidget* strength =
        make_slider_row(context, setting_named("virtual.strength"), tr("Strength"), Scope::device);
    GtkWidget* group = make_group(nullptr, {row, span, strength});
    context.observe([=, &context] {
        const Listening listening = context.listening();
        const bool for_headphones = listening.is_virtual()
                                        ? listening.on_headphones()
                                        : listening.layout_for(true) == "headphones";
        set_shown(group, listening.is_virtual() || listening.lacks_speakers());
        show_switched(toggle, listening.is_virtual());
        set_subtitle(row, for_headphones
                              ? tr("Surround from your headphones")
                              : tr("Surround from two speakers. Sit midway between them."));
        set_shown(span, listening.on_two_speakers());
        set_shown(strength, listening.on_two_speakers());
    });
    return group;
}

}  // namespace upmix::gui
