#include "pipewire/wake_lock.hpp"

#include <pipewire/filter.h>
#include <pipewire/pipewire.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <string>
#include <system_error>
#include <utility>

namespace upmix::pw {

bool WakeLock::is_needed() noexcept {
    return strverscmp(pw_get_library_version(), "0.3.68") < 0;
}

void WakeLock::Destroy::operator()(pw_filter* filter) const noexcept {
    pw_filter_destroy(filter);
}

void WakeLock::Destroy::operator()(pw_proxy* link) const noexcept {
    pw_proxy_destroy(link);
}

WakeLock::WakeLock(Context& context)
    : core_(context.connect()),
      filter_(pw_filter_new(core_.get(), "upmix.wake-lock",
                            pw_properties_new(PW_KEY_NODE_NAME, "upmix.wake-lock", nullptr))) {
    if (!filter_ ||
        pw_filter_add_port(filter_.get(), PW_DIRECTION_INPUT, PW_FILTER_PORT_FLAG_NONE, 0,
                           pw_properties_new(PW_KEY_FORMAT_DSP, "32 bit float mono audio",
                                             PW_KEY_PORT_NAME, "input", nullptr),
                           nullptr, 0) == nullptr ||
        pw_filter_connect(filter_.get(), PW_FILTER_FLAG_RT_PROCESS, nullptr, 0) < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot make a PipeWire filter");
    }
}

void WakeLock::hold(ObjectId node) noexcept {
    const ObjectId own = pw_filter_get_node_id(filter_.get());
    if (own == no_object || std::exchange(held_, node) == node) {
        return;
    }
    link_.reset();
    if (node != no_object) {
        const std::string from = std::to_string(node);
        const std::string to = std::to_string(own);
        const std::array<spa_dict_item, 2> items{
            {{PW_KEY_LINK_OUTPUT_NODE, from.c_str()}, {PW_KEY_LINK_INPUT_NODE, to.c_str()}}};
        const spa_dict properties{0, items.size(), items.data()};
        link_.reset(static_cast<pw_proxy*>(pw_core_create_object(
            core_.get(), "link-factory", PW_TYPE_INTERFACE_Link, PW_VERSION_LINK, &properties, 0)));
    }
}

}  // namespace upmix::pw
