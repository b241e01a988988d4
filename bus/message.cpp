#include "bus/message.hpp"

#include <systemd/sd-bus.h>

#include <cerrno>
#include <system_error>

#include "base/text.hpp"
#include "bus/error.hpp"

namespace upmix::bus {

int check(int result) {
    if (result < 0) {
        throw std::system_error(-result, std::generic_category());
    }
    return result;
}

void Message::Release::operator()(sd_bus_message* message) const noexcept {
    sd_bus_message_unref(message);
}

Message Message::adopt(sd_bus_message* message) noexcept {
    return Message(message);
}

Message Message::share(sd_bus_message* message) noexcept {
    return Message(sd_bus_message_ref(message));
}

std::string Message::sender() const {
    const char* name = sd_bus_message_get_sender(message_.get());
    return name != nullptr ? name : "";
}

template <typename Basic>
Basic Message::read_basic(char type) {
    Basic value{};
    if (check(sd_bus_message_read_basic(message_.get(), type, static_cast<void*>(&value))) == 0) {
        throw std::system_error(EBADMSG, std::generic_category());
    }
    return value;
}

void Message::read(bool& flag) {
    flag = read_basic<int>('b') != 0;
}

void Message::read(double& number) {
    number = read_basic<double>('d');
}

void Message::read(std::uint32_t& count) {
    count = read_basic<std::uint32_t>('u');
}

void Message::read(std::uint64_t& count) {
    count = read_basic<std::uint64_t>('t');
}

void Message::read(std::string& text) {
    text = read_basic<const char*>('s');
}

std::optional<Value> Message::take_value() {
    char type = 0;
    check(sd_bus_message_peek_type(message_.get(), &type, nullptr));
    switch (type) {
        case 'b':
            return take<bool>();
        case 's':
            return take<std::string>();
        case 'd':
            return take<double>();
        case 'y':
            return static_cast<double>(read_basic<std::uint8_t>(type));
        case 'n':
            return static_cast<double>(read_basic<std::int16_t>(type));
        case 'q':
            return static_cast<double>(read_basic<std::uint16_t>(type));
        case 'i':
            return static_cast<double>(read_basic<std::int32_t>(type));
        case 'u':
            return static_cast<double>(read_basic<std::uint32_t>(type));
        case 'x':
            return static_cast<double>(read_basic<std::int64_t>(type));
        case 't':
            return static_cast<double>(read_basic<std::uint64_t>(type));
        default:
            return std::nullopt;
    }
}

std::string Message::signature() const {
    return sd_bus_message_get_signature(message_.get(), 0);
}

bool Message::at_end() {
    return check(sd_bus_message_at_end(message_.get(), 0)) != 0;
}

void Message::read_inside(const std::function<void()>& reader) {
    check(sd_bus_message_enter_container(message_.get(), 0, nullptr));
    reader();
    while (!at_end()) {
        check(sd_bus_message_skip(message_.get(), nullptr));
    }
    check(sd_bus_message_exit_container(message_.get()));
}

void Message::read_dictionary(const std::function<void(const std::string&)>& reader) {
    read_inside([&] {
        while (!at_end()) {
            read_inside([&] {
                const auto key = take<std::string>();
                read_inside([&] { reader(key); });
            });
        }
    });
}

Message& Message::append(bool value) {
    check(sd_bus_message_append(message_.get(), "b", static_cast<int>(value)));
    return *this;
}

Message& Message::append(std::uint32_t value) {
    check(sd_bus_message_append(message_.get(), "u", value));
    return *this;
}

Message& Message::append(std::uint64_t value) {
    check(sd_bus_message_append(message_.get(), "t", value));
    return *this;
}

Message& Message::append(double value) {
    check(sd_bus_message_append(message_.get(), "d", value));
    return *this;
}

Message& Message::append(std::string_view text) {
    check(sd_bus_message_append(message_.get(), "s", replace_invalid_utf8(text).c_str()));
    return *this;
}

Message& Message::append(std::span<const std::string> texts) {
    return append_container('a', "s", [&] {
        for (const std::string& text : texts) {
            append(text);
        }
    });
}

Message& Message::append(std::span<const double> numbers) {
    check(sd_bus_message_append_array(message_.get(), 'd', numbers.data(), numbers.size_bytes()));
    return *this;
}

Message& Message::append_variant(const Value& value) {
    const char* signature = std::holds_alternative<bool>(value)     ? "b"
                            : std::holds_alternative<double>(value) ? "d"
                                                                    : "s";
    return append_container('v', signature,
                            [&] { std::visit([this](const auto& held) { append(held); }, value); });
}

Message& Message::append_entry(std::string_view key, const Value& value) {
    return append_container('e', "sv", [&] { append(key).append_variant(value); });
}

Message& Message::append_list_entry(std::string_view key, std::span<const std::string> texts) {
    return append_container(
        'e', "sv", [&] { append(key).append_container('v', "as", [&] { append(texts); }); });
}

Message& Message::append_dictionary(const std::function<void()>& fill) {
    return append_container('a', "{sv}", fill);
}

Message& Message::append_container(char type, const char* signature,
                                   const std::function<void()>& fill) {
    check(sd_bus_message_open_container(message_.get(), type, signature));
    fill();
    check(sd_bus_message_close_container(message_.get()));
    return *this;
}

void Message::send() {
    check(sd_bus_send(nullptr, message_.get(), nullptr));
}

void Message::refuse(const std::string& name, std::string_view text) {
    check(sd_bus_reply_method_errorf(message_.get(), name.c_str(), "%s",
                                     replace_invalid_utf8(text).c_str()));
}

Message Message::call() {
    sd_bus_error error{};
    const std::unique_ptr<sd_bus_error, void (*)(sd_bus_error*)> owner(&error, sd_bus_error_free);
    sd_bus_message* reply = nullptr;
    if (sd_bus_call(nullptr, message_.get(), 0, &error, &reply) < 0) {
        throw Error(error.name, error.message != nullptr ? error.message : error.name);
    }
    return adopt(reply);
}

}  // namespace upmix::bus
