#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

struct json_object;

namespace upmix {

/// A part of a JSON document, or the lack of one. A part of the wrong type throws `EqFault`, with
/// its name.
class JsonValue {
public:
    /// Throws an `InputError` that names `path` and the line.
    [[nodiscard]] static JsonValue parse(const std::string& text, const std::string& path);

    [[nodiscard]] bool exists() const noexcept { return value_ != nullptr; }
    /// Such as `output.equalizer.left`.
    [[nodiscard]] const std::string& name() const noexcept { return name_; }

    [[nodiscard]] JsonValue operator[](const std::string& key) const;
    [[nodiscard]] std::vector<JsonValue> items() const;

    // Each gives `absent` if it does not exist. A number or a flag may be in quotes.
    [[nodiscard]] std::string text(const std::string& absent = {}) const;
    [[nodiscard]] double number(double absent, double lowest, double highest) const;
    [[nodiscard]] bool flag(bool absent) const;

private:
    JsonValue(std::shared_ptr<json_object> value, std::string name) noexcept
        : value_(std::move(value)), name_(std::move(name)) {}

    [[nodiscard]] JsonValue part(json_object* value, const std::string& key) const;
    [[noreturn]] void refuse(const char* wanted) const;

    std::shared_ptr<json_object> value_;  // shares the ownership of the whole document
    std::string name_;
};

}  // namespace upmix
