#include "cli/setup/session_manager.hpp"

#include <fmt/format.h>

#include <chrono>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>

#include "cli/prompt.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/setup/routing_script.hpp"
#include "client/user_service.hpp"

namespace upmix::cli {
namespace {

/// A session manager that has restarted has its devices back within this time.
constexpr std::chrono::seconds time_to_find_devices{15};
constexpr std::chrono::milliseconds manager_polling{250};

/// What tells that WirePlumber has restarted, and has found its devices again.
struct ManagerState {
    bool takes_scripts;
    bool runs_script;
    std::size_t cards;
    std::string output_serial;  ///< The daemon makes a new output for each session manager.
    std::string device;

    [[nodiscard]] static ManagerState read() {
        AudioSession session;
        const Graph& graph = session.graph();
        session.await([&] { return graph.managed; }, "no session manager runs; start WirePlumber");
        const Graph::Node* output = graph.find_output();
        const Graph::Node* device = output != nullptr ? graph.target_of(output->id) : nullptr;
        return {graph.smart_filters, graph.routing_script, graph.cards.size(),
                output != nullptr ? output->serial : "", device != nullptr ? device->name : ""};
    }
};

void restart_manager(const UserService& manager, const ManagerState& before) {
    manager.restart();
    const auto end = std::chrono::steady_clock::now() + time_to_find_devices;
    while (std::chrono::steady_clock::now() < end) {
        std::this_thread::sleep_for(manager_polling);
        try {
            const ManagerState now = ManagerState::read();
            if (now.runs_script && now.cards >= before.cards &&
                now.output_serial != before.output_serial &&
                (before.device.empty() || now.device == before.device)) {
                return;
            }
        } catch (const std::runtime_error&) {
            // The old one has ended while it was asked.
        }
    }
}

}  // namespace

void load_routing_script(bool yes) {
    const ManagerState state = ManagerState::read();
    if (!state.takes_scripts || (!install_routing_script() && state.runs_script)) {
        return;
    }
    fmt::print("WirePlumber must restart to load upmixd's routing script\n");
    const std::optional<UserService> manager = UserService::find("wireplumber.service");
    if (manager && manager->running() &&
        (yes || means_yes(prompt("Restart it now? All sound stops for a moment. [Y/n]")))) {
        restart_manager(*manager, state);
        fmt::print("Restarted WirePlumber\n");
    } else {
        fmt::print(
            "It does when you next log in. Until then, apps that name the device are not "
            "upmixed\n");
    }
}

}  // namespace upmix::cli
