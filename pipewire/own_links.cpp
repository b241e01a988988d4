#include "pipewire/own_links.hpp"

#include <pipewire/pipewire.h>

#include <array>
#include <string>

namespace upmix::pw {

void OwnLinks::Destroy::operator()(pw_proxy* link) const noexcept {
    pw_proxy_destroy(link);
}

void OwnLinks::keep(pw_core& core, const std::set<PortPair>& pairs, bool passive) {
    std::erase_if(links_, [&](const auto& link) { return !pairs.contains(link.first); });
    for (const PortPair& pair : pairs) {
        if (links_.contains(pair)) {
            continue;
        }
        const std::string output = std::to_string(pair.first);
        const std::string input = std::to_string(pair.second);
        const std::array<spa_dict_item, 3> items{
            {{PW_KEY_LINK_OUTPUT_PORT, output.c_str()},
             {PW_KEY_LINK_INPUT_PORT, input.c_str()},
             {PW_KEY_LINK_PASSIVE, passive ? "true" : "false"}}};
        const spa_dict properties{0, items.size(), items.data()};
        links_.emplace(pair, static_cast<pw_proxy*>(pw_core_create_object(
                                 &core, "link-factory", PW_TYPE_INTERFACE_Link, PW_VERSION_LINK,
                                 &properties, 0)));
    }
}

void OwnLinks::forget_port(ObjectId port) {
    std::erase_if(links_, [port](const auto& link) {
        return link.first.first == port || link.first.second == port;
    });
}

}  // namespace upmix::pw
