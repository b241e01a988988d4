#include "bus/object.hpp"

#include <systemd/sd-bus.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "bus/error.hpp"

namespace upmix::bus {
namespace {

/// Runs `action` in a C callback, and turns what it throws into the caller's error.
int answer(sd_bus_error* error, const std::function<void()>& action) noexcept {
    try {
        action();
        return 1;
    } catch (const std::exception& failure) {
        const auto* named = dynamic_cast<const Error*>(&failure);
        return sd_bus_error_set(error,
                                named != nullptr ? named->name().c_str() : SD_BUS_ERROR_FAILED,
                                replace_invalid_utf8(failure.what()).c_str());
    }
}

/// sd-bus calls back only for members that are in the table.
template <typename Member>
const Member& member_named(const std::vector<Member>& members, std::string_view name) {
    return *std::ranges::find(members, name, &Member::name);
}

std::uint64_t flags_of(Property::Change change) noexcept {
    if (change == Property::Change::polled) {
        return 0;
    }
    return change == Property::Change::never ? SD_BUS_VTABLE_PROPERTY_CONST
                                             : SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE;
}

}  // namespace

struct Object::Table {
    static int serve(sd_bus_message* call, void* self, sd_bus_error* error) noexcept {
        return answer(error, [&] {
            sd_bus_message* reply = nullptr;
            check(sd_bus_message_new_method_return(call, &reply));
            Message arguments = Message::share(call);
            member_named(static_cast<Table*>(self)->methods, sd_bus_message_get_member(call))
                .serve(arguments, Message::adopt(reply));
        });
    }

    static int get(sd_bus* /*bus*/, const char* /*path*/, const char* /*interface*/,
                   const char* name, sd_bus_message* reply, void* self,
                   sd_bus_error* error) noexcept {
        return answer(error, [&] {
            Message value = Message::share(reply);
            member_named(static_cast<Table*>(self)->properties, name).append(value);
        });
    }

    std::vector<Method> methods;
    std::vector<Property> properties;
    std::vector<sd_bus_vtable> rows;
    sd_bus_slot* slot = nullptr;
};

Object::Object(Bus bus, const Address& address, std::vector<Method> methods,
               const std::vector<Signal>& signals, std::vector<Property> properties)
    : bus_(std::move(bus)), address_(address), table_(std::make_unique<Table>()) {
    table_->methods = std::move(methods);
    table_->properties = std::move(properties);
    std::vector<sd_bus_vtable>& rows = table_->rows;
    rows.push_back(SD_BUS_VTABLE_START(0));
    for (const Method& method : table_->methods) {
        rows.push_back(SD_BUS_METHOD(method.name, method.takes, method.returns, Table::serve,
                                     SD_BUS_VTABLE_UNPRIVILEGED));
        rows.back().x.method.names = method.argument_names;
    }
    for (const Signal& signal : signals) {
        rows.push_back(SD_BUS_SIGNAL(signal.name, signal.signature, 0));
        rows.back().x.signal.names = signal.argument_names;
    }
    for (const Property& property : table_->properties) {
        rows.push_back(SD_BUS_PROPERTY(property.name, property.signature, Table::get, 0, 0));
        rows.back().flags = flags_of(property.change) & 0xFFFF;
    }
    rows.push_back(SD_BUS_VTABLE_END);
    check(sd_bus_add_object_vtable(bus_.get(), &table_->slot, address.path, address.interface,
                                   rows.data(), table_.get()));
}

Object::~Object() {
    sd_bus_slot_unref(table_->slot);
}

void Object::announce(std::vector<const char*> properties) const {
    if (!properties.empty()) {
        properties.push_back(nullptr);
        check(sd_bus_emit_properties_changed_strv(bus_.get(), address_.path, address_.interface,
                                                  const_cast<char**>(properties.data())));
    }
}

}  // namespace upmix::bus
