#include "daemon/control.hpp"

namespace upmix::daemon {

Control::Control(pw::Loop& loop, Configuration configuration, pw::Handler updated)
    : configuration_(std::move(configuration)), player_(loop, configuration_, std::move(updated)) {}

void Control::change(const std::function<void(Configuration&)>& edit) {
    edit(configuration_);
    player_.reconfigure();
}

bool Control::reload() {
    config_file_ = paths().find_file();
    if (config_file_.empty() && !paths().files.empty()) {
        config_file_ = paths().files.front();
    }
    try {
        configuration_.reload();
        config_error_.clear();
    } catch (const InputError& error) {
        config_error_ = error.what();
    }
    player_.revalidate_files();
    player_.reconfigure();
    return config_error_.empty();
}

}  // namespace upmix::daemon
