#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "bus/bus.hpp"

namespace upmix::bus {

/// An argument's names stand one after another, each ended by a null character: "key\0value\0".
struct Method {
    const char* name;
    const char* takes;
    const char* returns;
    const char* argument_names;
    /// Reads the call, and fills and sends the reply, now or later. What it throws is the answer.
    std::function<void(Message& call, Message reply)> serve;
};

struct Signal {
    const char* name;
    const char* signature;
    const char* argument_names;
};

struct Property {
    enum class Change : std::uint8_t { never, signalled, polled };

    const char* name;
    const char* signature;
    Change change;
    std::function<void(Message&)> append;
};

/// One interface at one path, served for as long as this lives.
class Object {
public:
    Object(Bus bus, const Address& address, std::vector<Method> methods,
           const std::vector<Signal>& signals, std::vector<Property> properties);
    ~Object();

    /// Sends `PropertiesChanged`.
    void announce(std::vector<const char*> properties) const;

private:
    struct Table;

    Bus bus_;
    Address address_;
    std::unique_ptr<Table> table_;
};

}  // namespace upmix::bus
