#include "gui/model/desktop_watch.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "gui/glib/translate.hpp"

namespace upmix::gui {
namespace {

constexpr std::chrono::seconds watch_retry{3};

std::vector<Device> read_devices(const Json& list) {
    std::vector<Device> devices;
    for (const Json& device : list.items()) {
        devices.push_back({device["name"].text(), printable(device["description"].text()),
                           device["ports"].texts(), device["headphones"].flag(),
                           device["default"].flag()});
    }
    return devices;
}

Desktop read_desktop(const Json& line) {
    Desktop desktop{read_devices(line["devices"]), read_devices(line["microphones"]), {}};
    for (const Json& finding : line["findings"].items()) {
        desktop.findings.push_back({finding["id"].text(), finding["problem"].text(),
                                    finding["remedy"].text(), finding["command"].texts()});
    }
    return desktop;
}

}  // namespace

std::size_t Device::speakers() const {
    return ports.size() - static_cast<std::size_t>(std::ranges::count(ports, "LFE"));
}

const Device* Desktop::find_device(const std::string& name) const {
    const auto found = std::ranges::find(devices, name, &Device::name);
    return found != devices.end() ? &*found : nullptr;
}

void DesktopWatch::observe(std::function<void(const Desktop&)> observer) {
    observers_.push_back(std::move(observer));
}

void DesktopWatch::set_active(bool active) {
    if (!active) {
        watch_.reset();
        retry_.stop();
    } else if (!watch_) {
        start();
    }
}

void DesktopWatch::start() {
    const auto ended = [this](const Command::Outcome& outcome) {
        publish({{}, {}, {{"no-watch", tr("Devices cannot be listed"), outcome.messages, {}}}});
        retry_.start(watch_retry);
    };
    watch_.emplace(
        std::vector<std::string>{"upmix", "watch"},
        Command::Handlers{ended, [this](const Json& line) { publish(read_desktop(line)); }});
}

void DesktopWatch::publish(Desktop desktop) {
    desktop_ = std::move(desktop);
    for (const auto& observer : observers_) {
        observer(desktop_);
    }
}

}  // namespace upmix::gui
