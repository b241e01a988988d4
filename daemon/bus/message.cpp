#include "daemon/bus/message.hpp"

#include <fmt/core.h>

#include <system_error>

#include "base/text.hpp"

namespace upmix::daemon {

int check_bus(int result) {
    if (result < 0) {
        throw std::system_error(-result, std::generic_category());
    }
    return result;
}

std::string Message::read_text() {
    return read<const char*>('s');
}

std::vector<std::string> Message::read_texts() {
    std::vector<std::string> texts;
    check_bus(sd_bus_message_enter_container(message_, 'a', "s"));
    while (check_bus(sd_bus_message_at_end(message_, 0)) == 0) {
        texts.push_back(read_text());
    }
    check_bus(sd_bus_message_exit_container(message_));
    return texts;
}

Assignments Message::read_assignments() {
    Assignments assignments;
    check_bus(sd_bus_message_enter_container(message_, 'a', "{sv}"));
    while (check_bus(sd_bus_message_enter_container(message_, 'e', "sv")) > 0) {
        const std::string key = setting_named(read_text()).key;
        assignments.emplace_back(key, read_variant(key));
        check_bus(sd_bus_message_exit_container(message_));
    }
    check_bus(sd_bus_message_exit_container(message_));
    return assignments;
}

Value Message::read_variant(const std::string& key) {
    const char* signature = nullptr;
    check_bus(sd_bus_message_peek_type(message_, nullptr, &signature));
    check_bus(sd_bus_message_enter_container(message_, 'v', signature));
    const char type = signature[0];
    const auto read_contents = [&]() -> Value {
        switch (type) {
            case 'b':
                return read<int>(type) != 0;
            case 's':
                return read_text();
            case 'd':
                return read<double>(type);
            case 'y':
                return static_cast<double>(read<std::uint8_t>(type));
            case 'n':
                return static_cast<double>(read<std::int16_t>(type));
            case 'q':
                return static_cast<double>(read<std::uint16_t>(type));
            case 'i':
                return static_cast<double>(read<std::int32_t>(type));
            case 'u':
                return static_cast<double>(read<std::uint32_t>(type));
            case 'x':
                return static_cast<double>(read<std::int64_t>(type));
            case 't':
                return static_cast<double>(read<std::uint64_t>(type));
            default:
                throw InputError(
                    InputError::Kind::invalid_value,
                    fmt::format("{}: a value is a boolean, a number or a string, not of type {}",
                                key, signature));
        }
    };
    Value value = read_contents();
    check_bus(sd_bus_message_exit_container(message_));
    return value;
}

void Message::append(bool value) {
    check_bus(sd_bus_message_append(message_, "b", static_cast<int>(value)));
}

void Message::append(std::uint32_t value) {
    check_bus(sd_bus_message_append(message_, "u", value));
}

void Message::append(std::uint64_t value) {
    check_bus(sd_bus_message_append(message_, "t", value));
}

void Message::append(double value) {
    check_bus(sd_bus_message_append(message_, "d", value));
}

void Message::append(std::string_view text) {
    check_bus(sd_bus_message_append(message_, "s", replace_invalid_utf8(text).c_str()));
}

void Message::append(std::span<const std::string> texts) {
    append_container('a', "s", [&] {
        for (const std::string& text : texts) {
            append(text);
        }
    });
}

void Message::append(std::span<const double> numbers) {
    check_bus(sd_bus_message_append_array(message_, 'd', numbers.data(), numbers.size_bytes()));
}

void Message::append(const Assignments& assignments) {
    append_container('a', "{sv}", [&] {
        for (const Assignment& assignment : assignments) {
            append_entry(assignment.key(), assignment.value());
        }
    });
}

void Message::append_variant(const Value& value) {
    const char* signature = std::holds_alternative<bool>(value)     ? "b"
                            : std::holds_alternative<double>(value) ? "d"
                                                                    : "s";
    append_container('v', signature,
                     [&] { std::visit([this](const auto& held) { append(held); }, value); });
}

void Message::append_entry(std::string_view key, const Value& value) {
    append_container('e', "sv", [&] {
        append(key);
        append_variant(value);
    });
}

void Message::append_list_entry(std::string_view key, std::span<const std::string> texts) {
    append_container('e', "sv", [&] {
        append(key);
        append_container('v', "as", [&] { append(texts); });
    });
}

}  // namespace upmix::daemon
