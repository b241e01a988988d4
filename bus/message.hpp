#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/value.hpp"

struct sd_bus_message;

namespace upmix::bus {

/// Passes on what an sd-bus function returned, or throws it as a `std::system_error`.
int check(int result);

/// Reads and appends a message's arguments. Every member throws what `check` throws.
class Message {
public:
    /// Takes over the caller's reference.
    [[nodiscard]] static Message adopt(sd_bus_message* message) noexcept;
    /// Adds a reference.
    [[nodiscard]] static Message share(sd_bus_message* message) noexcept;
    [[nodiscard]] Message shared() const noexcept { return share(message_.get()); }
    [[nodiscard]] sd_bus_message* get() const noexcept { return message_.get(); }
    /// The unique name of whoever sent it, or empty.
    [[nodiscard]] std::string sender() const;

    void read(bool& flag);
    void read(double& number);
    void read(std::uint32_t& count);
    void read(std::uint64_t& count);
    void read(std::string& text);
    template <typename Item>
    void read(std::vector<Item>& items) {
        read_inside([&] {
            while (!at_end()) {
                read(items.emplace_back());
            }
        });
    }
    template <typename Type>
    [[nodiscard]] Type take() {
        Type value{};
        read(value);
        return value;
    }
    /// A boolean, a string or any kind of number. Empty if something else comes next.
    [[nodiscard]] std::optional<Value> take_value();
    /// Of the container that is being read.
    [[nodiscard]] bool at_end();
    /// The signature of the container that is being read.
    [[nodiscard]] std::string signature() const;

    /// Enters the container that comes next, and leaves it whatever `reader` has left unread.
    void read_inside(const std::function<void()>& reader);
    /// Reads `a{sv}`: `reader` gets each key, and may then read its value.
    void read_dictionary(const std::function<void(const std::string&)>& reader);

    Message& append(bool value);
    Message& append(std::uint32_t value);
    Message& append(std::uint64_t value);
    Message& append(double value);
    /// Bytes that are not UTF-8, as in some file names, become question marks.
    Message& append(std::string_view text);
    Message& append(const char* text) { return append(std::string_view(text)); }
    Message& append(std::span<const std::string> texts);
    Message& append(std::span<const double> numbers);
    Message& append_variant(const Value& value);
    /// One entry of an `a{sv}`.
    Message& append_entry(std::string_view key, const Value& value);
    Message& append_list_entry(std::string_view key, std::span<const std::string> texts);
    /// Appends an `a{sv}`, whose entries `fill` appends.
    Message& append_dictionary(const std::function<void()>& fill);
    /// `type` is 'a' for an array, and 'r' for a struct. `signature` is that of its contents.
    Message& append_container(char type, const char* signature, const std::function<void()>& fill);

    /// Sends a reply, a signal, or a call whose reply is not wanted.
    void send();
    /// Answers this call with an error.
    void refuse(const std::string& name, std::string_view text);
    /// Sends a method call, and waits for the reply. Throws `Error` if it is one.
    [[nodiscard]] Message call();

private:
    struct Release {
        void operator()(sd_bus_message* message) const noexcept;
    };

    explicit Message(sd_bus_message* message) noexcept : message_(message) {}

    template <typename Basic>
    [[nodiscard]] Basic read_basic(char type);

    std::unique_ptr<sd_bus_message, Release> message_;
};

}  // namespace upmix::bus
