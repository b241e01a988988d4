#include "config/assignment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace upmix {

Assignment::Assignment(std::string_view key, const Value& value) : setting_(&setting_named(key)) {
    try {
        Settings settings;
        setting_->set(settings, setting_->checked(value));
        value_ = setting_->get(settings);
    } catch (const InputError& error) {
        throw InputError(error.kind(), fmt::format("{}: {}", setting_->key, error.what()));
    }
}

Assignment parse_assignment(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos) {
        throw InputError(InputError::Kind::invalid_value,
                         fmt::format("{} is not of the form KEY=VALUE", cite(text)));
    }
    std::string_view value = trim(text.substr(equals + 1));
    // Quotes copied from a config file are not part of the value.
    if (value.size() >= 2 && value.starts_with('"') && value.ends_with('"')) {
        value = value.substr(1, value.size() - 2);
    }
    return {trim(text.substr(0, equals)), std::string(value)};
}

Assignments parse_assignments(std::span<const std::string> texts) {
    Assignments assignments;
    for (const std::string& text : texts) {
        assignments.push_back(parse_assignment(text));
    }
    return assignments;
}

void apply_assignments(const Assignments& assignments, Settings& settings) {
    for (const Assignment& assignment : assignments) {
        assignment.setting().set(settings, assignment.value());
    }
}

void erase_assignment(const Setting& setting, Assignments& assignments) {
    std::erase_if(assignments, [&](const Assignment& one) { return &one.setting() == &setting; });
}

void merge_assignments(const Assignments& later, Assignments& assignments) {
    for (const Assignment& assignment : later) {
        erase_assignment(assignment.setting(), assignments);
        assignments.push_back(assignment);
    }
}

Assignments differences(const Settings& from, const Settings& to) {
    Assignments changes;
    for (const Setting& setting : all_settings()) {
        if (const Value value = setting.get(to); value != setting.get(from)) {
            changes.emplace_back(setting.key, value);
        }
    }
    return changes;
}

}  // namespace upmix
