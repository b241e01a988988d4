#include "config/assignment.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "config/encoding.hpp"
#include "config/text.hpp"

namespace upmix {
namespace {

constexpr std::size_t longest_text = 4096;  // PATH_MAX

[[noreturn]] void refuse_value(const std::string& cause) {
    throw ConfigError(ConfigError::Kind::invalid_value, cause);
}

[[noreturn]] void refuse_word(const Setting& setting, std::string_view text) {
    refuse_value(fmt::format("{} is not one of {}{}", cite(text), setting.range(),
                             did_you_mean(text, setting.choices)));
}

bool read_boolean(const Setting& setting, std::string_view text) {
    const std::string word = lower_case(text);
    if (word == "true" || word == "yes" || word == "on" || word == "1") {
        return true;
    }
    if (word == "false" || word == "no" || word == "off" || word == "0") {
        return false;
    }
    refuse_word(setting, text);
}

double read_number(const Setting& setting, std::string_view text) {
    std::string digits = lower_case(text);
    if (digits.ends_with(lower_case(setting.unit))) {
        digits = std::string(trim(digits.substr(0, digits.size() - setting.unit.size())));
    }
    const std::optional<double> number = parse_number(digits);
    if (!number) {
        std::ranges::replace(digits, ',', '.');
        if (parse_number(digits)) {
            refuse_value(fmt::format("{} has a decimal comma; write {} (the range is {})",
                                     cite(text), digits, setting.range()));
        }
        refuse_value(fmt::format("{} is not a number from {}", cite(text), setting.range()));
    }
    if (*number < setting.min || *number > setting.max) {
        refuse_value(fmt::format("{} is out of range ({})", *number, setting.range()));
    }
    return *number;
}

std::string read_choice(const Setting& setting, std::string_view text) {
    const std::string word = lower_case(text);
    for (const std::string& choice : setting.choices) {
        // The layout 2.0 arrives as "2" when it was sent as a number.
        if (choice == word || choice == word + ".0") {
            return choice;
        }
    }
    refuse_word(setting, text);
}

std::string read_text(std::string_view text) {
    if (text.size() > longest_text) {
        refuse_value(fmt::format("the value is longer than {} bytes", longest_text));
    }
    if (std::ranges::any_of(text, is_control)) {
        refuse_value(fmt::format("{} holds a control character", cite(text)));
    }
    if (!is_utf8(text)) {
        refuse_value(fmt::format("{} is not UTF-8", cite(text)));
    }
    return std::string(text);
}

Value read_value(const Setting& setting, const Value& given) {
    // A boolean is a number or a name only by mistake, and the same goes the other way round.
    if (setting.type == SettingType::text && !std::holds_alternative<std::string>(given)) {
        refuse_value(fmt::format("{} is not {}", to_text(given), setting.range()));
    }
    const std::string text = to_text(given);
    switch (setting.type) {
        case SettingType::boolean:
            return read_boolean(setting, trim(text));
        case SettingType::number:
            return read_number(setting, trim(text));
        case SettingType::choice:
            return read_choice(setting, trim(text));
        case SettingType::text:
            break;
    }
    return read_text(trim(text));
}

}  // namespace

Assignment::Assignment(std::string_view key, const Value& value) : setting_(&setting_named(key)) {
    try {
        Settings settings;
        setting_->set(settings, read_value(*setting_, value));
        value_ = setting_->get(settings);
    } catch (const ConfigError& error) {
        throw ConfigError(error.kind(), fmt::format("{}: {}", setting_->key, error.what()));
    }
}

Assignment parse_assignment(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos) {
        refuse_value(fmt::format("{} is not of the form KEY=VALUE", cite(text)));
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
