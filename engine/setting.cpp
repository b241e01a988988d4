#include "engine/setting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/input_error.hpp"
#include "base/text.hpp"

namespace upmix {
namespace {

constexpr std::size_t longest_text = 4096;  // PATH_MAX

[[noreturn]] void refuse_value(const std::string& cause) {
    throw InputError(InputError::Kind::invalid_value, cause);
}

[[noreturn]] void refuse_word(const SettingInfo& setting, std::string_view text) {
    refuse_value(fmt::format("{} is not one of {}{}", cite(text), setting.range(),
                             did_you_mean(text, setting.choices)));
}

bool read_boolean(const SettingInfo& setting, std::string_view text) {
    const std::string word = lower_case(text);
    if (word == "true" || word == "yes" || word == "on" || word == "1") {
        return true;
    }
    if (word == "false" || word == "no" || word == "off" || word == "0") {
        return false;
    }
    refuse_word(setting, text);
}

double read_number(const SettingInfo& setting, std::string_view text) {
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

std::string read_choice(const SettingInfo& setting, std::string_view text) {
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

}  // namespace

std::string_view SettingInfo::type_name() const noexcept {
    constexpr std::array<std::string_view, 4> names{"boolean", "number", "choice", "text"};
    return names[static_cast<std::size_t>(type)];
}

std::string SettingInfo::range() const {
    if (type == SettingType::number) {
        return fmt::format("{} to {}{}{}", min, max, unit.empty() ? "" : " ", unit);
    }
    return type == SettingType::text ? std::string(form) : one_of(choices);
}

Value SettingInfo::checked(const Value& given) const {
    // A boolean is a number or a name only by mistake, and the same goes the other way round.
    if (type == SettingType::text && !std::holds_alternative<std::string>(given)) {
        refuse_value(fmt::format("{} is not {}", to_text(given), range()));
    }
    const std::string text = to_text(given);
    switch (type) {
        case SettingType::boolean:
            return read_boolean(*this, trim(text));
        case SettingType::number:
            return read_number(*this, trim(text));
        case SettingType::choice:
            return read_choice(*this, trim(text));
        case SettingType::text:
            break;
    }
    return read_text(trim(text));
}

}  // namespace upmix
