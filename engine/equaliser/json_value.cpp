#include "engine/equaliser/json_value.hpp"

#include <fmt/format.h>
#include <json.h>

#include <algorithm>
#include <new>

#include "base/input_error.hpp"
#include "engine/equaliser/scanner.hpp"
#include "engine/value.hpp"

namespace upmix {

JsonValue JsonValue::parse(const std::string& text, const std::string& path) {
    const std::unique_ptr<json_tokener, void (*)(json_tokener*)> tokener(json_tokener_new(),
                                                                         json_tokener_free);
    if (!tokener) {
        throw std::bad_alloc();
    }
    std::shared_ptr<json_object> root(
        json_tokener_parse_ex(tokener.get(), text.c_str(), static_cast<int>(text.size() + 1)),
        json_object_put);
    const std::size_t end = std::min(json_tokener_get_parse_end(tokener.get()), text.size());
    if (!root || !trim(std::string_view(text).substr(end)).empty()) {
        const auto line = 1 + std::ranges::count(std::string_view(text).substr(0, end), '\n');
        fail_at(path, static_cast<int>(line),
                fmt::format("the JSON is broken: {}",
                            root ? "more follows its end"
                                 : json_tokener_error_desc(json_tokener_get_error(tokener.get()))));
    }
    return {std::move(root), ""};
}

JsonValue JsonValue::operator[](const std::string& key) const {
    if (exists() && json_object_get_type(value_.get()) != json_type_object) {
        refuse("an object");
    }
    json_object* member = nullptr;
    if (json_object_object_get_ex(value_.get(), key.c_str(), &member) != 0 && member == nullptr) {
        throw EqFault(fmt::format("{} is null; it needs a value", part(member, key).name()));
    }
    return part(member, key);
}

std::vector<JsonValue> JsonValue::items() const {
    if (json_object_get_type(value_.get()) != json_type_array) {
        refuse("a list");
    }
    std::vector<JsonValue> parts;
    for (std::size_t n = 0; n < json_object_array_length(value_.get()); ++n) {
        parts.push_back(part(json_object_array_get_idx(value_.get(), n), std::to_string(n)));
    }
    return parts;
}

std::string JsonValue::text(const std::string& absent) const {
    return exists() ? std::string(trim(json_object_get_string(value_.get()))) : absent;
}

double JsonValue::number(double absent, double lowest, double highest) const {
    if (!exists()) {
        return absent;
    }
    const std::optional<double> value = parse_number(text());
    if (!value) {
        refuse("a number");
    }
    return in_range(name_, *value, lowest, highest);
}

bool JsonValue::flag(bool absent) const {
    const std::string word = lower_case(text(absent ? "true" : "false"));
    if (word != "true" && word != "false") {
        refuse("true or false");
    }
    return word == "true";
}

JsonValue JsonValue::part(json_object* value, const std::string& key) const {
    return {{value_, value}, name_.empty() ? key : name_ + '.' + key};
}

void JsonValue::refuse(const char* wanted) const {
    throw EqFault(
        fmt::format("{} is {}; it must be {}", name_, exists() ? cite(text()) : "missing", wanted));
}

}  // namespace upmix
