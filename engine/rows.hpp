#pragma once

#include <algorithm>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "dsp/layout.hpp"
#include "engine/setting.hpp"

/// A `field` for `Rows`: a function from settings, const or not, to one member.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define UPMIX_MEMBER(path)         \
    [=](auto& settings) -> auto& { \
        return settings.path;      \
    }
// NOLINTEND(bugprone-macro-parentheses)

namespace upmix {

struct NumberRange {
    double min;
    double max;
    std::string_view unit{};
};

/// Makes each kind of row for a table of `Target`'s members.
template <typename Target>
struct Rows {
    using Row = SettingOf<Target>;

    static std::string as_typed(std::string_view text) { return std::string(text); }

    static Row boolean(std::string key, auto field, std::string help) {
        Row row{{std::move(key), SettingType::boolean, std::move(help)}};
        row.choices = {"true", "false"};
        row.get = [=](const Target& settings) { return Value{field(settings)}; };
        row.set = [=](Target& settings, const Value& to) { field(settings) = std::get<bool>(to); };
        return row;
    }

    static Row number(std::string key, auto field, NumberRange range, std::string help) {
        Row row{{std::move(key), SettingType::number, std::move(help), range.unit}};
        row.min = range.min;
        row.max = range.max;
        row.get = [=](const Target& settings) { return Value{widen(field(settings))}; };
        row.set = [=](Target& settings, const Value& to) {
            field(settings) = static_cast<float>(std::get<double>(to)) + 0.0F;  // -0 becomes 0.
        };
        return row;
    }

    /// `names` are in the order of the field's enumerators.
    static Row choice(std::string key, auto field, const std::vector<std::string>& names,
                      std::string help) {
        Row row{{std::move(key), SettingType::choice, std::move(help)}};
        row.choices = names;
        row.get = [=](const Target& settings) {
            return Value{names[static_cast<std::size_t>(field(settings))]};
        };
        row.set = [=](Target& settings, const Value& to) {
            using Enum = std::remove_reference_t<decltype(field(settings))>;
            const auto found = std::ranges::find(names, std::get<std::string>(to));
            field(settings) = static_cast<Enum>(found - names.begin());
        };
        return row;
    }

    static Row layout(std::string key, auto field, const std::vector<std::string>& names,
                      std::string help) {
        Row row{{std::move(key), SettingType::choice, std::move(help)}};
        row.choices = names;
        row.get = [=](const Target& settings) {
            return Value{std::string(field(settings) != nullptr ? field(settings)->name : "auto")};
        };
        row.set = [=](Target& settings, const Value& to) {
            field(settings) = find_layout(std::get<std::string>(to));
        };
        return row;
    }

    template <typename Parse = decltype(&as_typed), typename Print = decltype(&as_typed)>
    static Row text(std::string key, auto field, std::string_view form, std::string help,
                    Parse parse = as_typed, Print print = as_typed) {
        Row row{{std::move(key), SettingType::text, std::move(help)}};
        row.form = form;
        row.get = [=](const Target& settings) { return Value{print(field(settings))}; };
        row.set = [=](Target& settings, const Value& to) {
            field(settings) = parse(std::get<std::string>(to));
        };
        return row;
    }

    static Row path(std::string key, auto field, std::string help) {
        Row row = text(std::move(key), field, "a file's path", std::move(help));
        row.is_path = true;
        return row;
    }
};

}  // namespace upmix
