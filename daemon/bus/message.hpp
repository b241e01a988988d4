#pragma once

#include <systemd/sd-bus.h>

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/assignment.hpp"

namespace upmix::daemon {

struct Unreference {
    void operator()(sd_bus_message* message) const noexcept { sd_bus_message_unref(message); }
    void operator()(sd_bus* bus) const noexcept { sd_bus_close_unref(bus); }
};
using OwnedMessage = std::unique_ptr<sd_bus_message, Unreference>;

/// Passes on what an sd-bus function returned, or throws it as a `std::system_error`.
int check_bus(int result);

/// Reads and appends a message's arguments. Every member throws what `check_bus` throws.
class Message {
public:
    explicit Message(sd_bus_message* message) noexcept : message_(message) {}

    [[nodiscard]] std::string read_text();
    [[nodiscard]] std::vector<std::string> read_texts();
    /// An `a{sv}`. Throws an `InputError` for the first entry that is no valid setting.
    [[nodiscard]] Assignments read_assignments();

    void append(bool value);
    void append(std::uint32_t value);
    void append(std::uint64_t value);
    void append(double value);
    /// Bytes that are not UTF-8, as in some file names, become question marks.
    void append(std::string_view text);
    void append(std::span<const std::string> texts);
    void append(std::span<const double> numbers);
    /// As an `a{sv}`.
    void append(const Assignments& assignments);
    void append_variant(const Value& value);

    /// One entry of an `a{sv}`.
    void append_entry(std::string_view key, const Value& value);
    void append_list_entry(std::string_view key, std::span<const std::string> texts);

    /// Appends a container, whose contents `fill` appends.
    template <typename Fill>
    void append_container(char type, const char* signature, const Fill& fill) {
        check_bus(sd_bus_message_open_container(message_, type, signature));
        fill();
        check_bus(sd_bus_message_close_container(message_));
    }

private:
    [[nodiscard]] Value read_variant(const std::string& key);

    template <typename Basic>
    [[nodiscard]] Basic read(char type) {
        Basic value{};
        check_bus(sd_bus_message_read_basic(message_, type, &value));
        return value;
    }

    sd_bus_message* message_;
};

}  // namespace upmix::daemon
