#include "config/table.hpp"

#include <set>

#include "tests/config/support.hpp"

namespace upmix::test {

TEST_CASE("every key is distinct, and its default is a value that it accepts") {
    std::set<std::string> keys;
    for (const Setting& setting : all_settings()) {
        CAPTURE(setting.key);
        CHECK(keys.insert(setting.key).second);
        CHECK(Assignment(setting.key, setting.default_value()).value() == setting.default_value());
        CHECK(setting.help.ends_with('.'));
    }
}

TEST_CASE("every value of a setting reaches that setting and no other") {
    for (const Setting& setting : all_settings()) {
        std::vector<Value> values(setting.choices.begin(), setting.choices.end());
        if (setting.type == SettingType::number) {
            values = {setting.min, setting.max};
        } else if (setting.type == SettingType::text) {
            values = {std::string("FL,FR")};
        }
        for (const Value& value : values) {
            CAPTURE(setting.key);
            const Assignment assignment(setting.key, value);
            CHECK(to_text(assignment.value()) == to_text(value));
            Settings settings;
            apply_assignments({assignment}, settings);
            const bool is_default = assignment.value() == setting.default_value();
            CHECK(differences(Settings{}, settings) ==
                  (is_default ? Assignments{} : Assignments{assignment}));
        }
    }
}

TEST_CASE("choices select the enumerators that they name") {
    Settings settings;
    apply_assignments(
        assign({"latency=high", "node.mode=filter", "input.upmix=never", "centre.curve=reciprocal",
                "surround.steering=correlation", "surround.decorrelator=chirp",
                "bass.mode=redirect", "downmix.method=passive", "output.layout=5.1(side)",
                "output.channel_map=fl fr - lfe", "speakers.sl.invert=true"}),
        settings);
    const Parameters& parameters = settings.parameters;
    CHECK(parameters.latency == Latency::high);
    CHECK(settings.node_mode == NodeMode::filter);
    CHECK(parameters.upmix_input == UpmixInput::never);
    CHECK(parameters.centre.curve == CentreCurve::reciprocal);
    CHECK(parameters.surround.steering == Steering::correlation);
    CHECK(parameters.surround.decorrelator == Decorrelator::chirp);
    CHECK(parameters.bass.mode == BassMode::redirect);
    CHECK(parameters.downmix.method == DownmixMethod::passive);
    CHECK(settings.output_layout == &layout_named("5.1(side)"));
    CHECK(settings.channel_map ==
          ChannelMap{Speaker::front_left, Speaker::front_right, std::nullopt, Speaker::lfe});
    CHECK(parameters.speakers[index(Speaker::side_left)].invert);
}

}  // namespace upmix::test
