#include "cli/calibration/calibrate.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <stdexcept>

#include "base/text.hpp"
#include "calibration/microphone.hpp"
#include "cli/calibration/keep.hpp"
#include "cli/calibration/report.hpp"
#include "cli/calibration/rig.hpp"
#include "cli/control/json.hpp"
#include "cli/exit_status.hpp"
#include "cli/prompt.hpp"
#include "engine/equaliser/response_table.hpp"

namespace upmix::cli {
namespace {

Rig find_rig(AudioSession& session, const DaemonClient& daemon, const std::string& microphone) {
    const Graph& graph = session.graph();
    const Graph::Node* target = graph.find_sink(session.upmix_target());
    if (target == nullptr) {
        throw std::runtime_error("upmixd has no speakers to play to");
    }
    const DaemonStatus status = daemon.status();
    if (status.layout == "headphones") {
        throw std::runtime_error("the layout is headphones, which have no room to measure");
    }
    if (status.codec != "pcm") {
        throw std::runtime_error(
            "the speakers are behind an AC-3 decoder; use the receiver's own set-up");
    }
    return {{graph, *target, layout_named(status.layout), daemon.settings().channel_map},
            find_microphone(graph, microphone, target->name)};
}

std::vector<calibration::Device> devices_of(const Graph& graph, const DirectWiring& speakers,
                                            const DaemonStatus& status) {
    std::vector<calibration::Device> devices;
    for (std::size_t channel = 0; channel < speakers.wiring.layout->size(); ++channel) {
        const Graph::Node* sink = speakers.device_of(graph, channel);
        if (sink == nullptr) {
            throw std::runtime_error("the speakers have gone");
        }
        devices.push_back({sink->name, graph.latency_of(*sink).ms(status.quantum,
                                                                  static_cast<int>(status.rate))});
    }
    return devices;
}

void show_slot(const calibration::Programme& programme, std::size_t slot, bool json) {
    const std::optional<std::size_t> channel = programme.channel_in(slot);
    const std::string_view label =
        channel ? info(programme.layout->channels[*channel].speaker).label : "";
    if (json) {
        fmt::print("{{\"done\": {:.3f}, \"speaker\": \"{}\"}}\n",
                   static_cast<double>(slot) / static_cast<double>(programme.slots()), label);
    } else {
        fmt::print("{}", channel ? fmt::format("{} ", label) : slot == 0 ? "" : "\n\n");
    }
    std::fflush(stdout);
}

bool told_to_save(const CalibrateOptions& options, const std::string& device) {
    if (options.save || !(options.ask || (!options.json && isatty(STDIN_FILENO) != 0))) {
        return options.save;
    }
    const std::optional<std::string> answer =
        prompt(options.json ? "" : fmt::format("Save this for {}? [y/N]", printable(device)));
    return answer == "y" || answer == "yes";
}

}  // namespace

int calibrate(const CalibrateOptions& options) {
    check_range("--seconds", options.seconds, 0.5, 10);
    check_range("--level", options.level_db, -60, -12);
    check_range("--nearest", options.nearest_m, 0.1, 10);
    const std::optional<GraphicEq> microphone_gains =
        options.microphone_file.empty()
            ? std::nullopt
            : std::optional(read_microphone_file(options.microphone_file));
    const DaemonClient daemon = DaemonClient::connect();
    AudioSession session;
    const Rig rig = find_rig(session, daemon, options.microphone);
    const std::string& device = rig.speakers.target.sink;
    // The sweeps go past the upmixer, so they must not miss what the listener has turned down
    // there.
    const float lowered_db = std::min(0.0F, daemon.settings().parameters.output.gain_db);
    calibration::Programme programme{rig.speakers.wiring.layout,
                                     std::round(100 * options.seconds) / 100,
                                     static_cast<float>(options.level_db) + lowered_db};
    if (!options.json) {
        fmt::print("Measuring with {}. Keep quiet for {:.0f} seconds.\n",
                   printable(rig.microphone.title()),
                   static_cast<double>(programme.slots()) * programme.slot_s());
    }
    const calibration::Recording recording =
        record_programme(session, rig, programme,
                         [&](std::size_t slot) { show_slot(programme, slot, options.json); });
    // A device may tell its latency only once it runs.
    programme.devices = devices_of(session.graph(), rig.speakers, daemon.status());

    calibration::Survey survey = [&] {
        try {
            return calibration::survey(programme, recording);
        } catch (const calibration::BadRecording& fault) {
            throw std::runtime_error(fmt::format("nothing is saved, as {}", fault.what()));
        }
    }();
    if (microphone_gains) {
        calibration::remove_microphone(survey, *microphone_gains);
    }
    const calibration::Calibration result =
        calibration::calibrate(programme, survey, options.nearest_m);
    fmt::print("{}",
               options.json ? calibration_json(result, survey) + '\n' : calibration_text(result));
    std::fflush(stdout);
    if (!result.faults.empty()) {
        throw std::runtime_error("nothing is saved: " + result.faults.front());
    }
    if (!told_to_save(options, device)) {
        fmt::print("{}", options.json ? "" : "Nothing is saved; --save keeps the result.\n");
    } else if (const std::string file = keep_calibration(result, device, daemon); options.json) {
        fmt::print("{{\"saved\": {}}}\n", json_string(file));
    } else {
        fmt::print("Saved to {}, for {}\n", printable(file), printable(device));
    }
    return exit_done;
}

}  // namespace upmix::cli
