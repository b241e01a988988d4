#include "cli/control/status.hpp"

#include <fmt/format.h>

#include <cmath>
#include <type_traits>

#include "base/text.hpp"
#include "cli/control/json.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"

namespace upmix::cli {
namespace {

std::string describe_state(const DaemonStatus& status) {
    if (status.state == "no-server") {
        return "no-server (waiting for PipeWire)";
    }
    if (!status.fault.empty()) {
        return status.state + " (the upmix is not heard)";
    }
    if (status.state == "no-target") {
        return "no-target (waiting for speakers)";
    }
    if (status.bypass) {
        return status.state + " (bypassed)";
    }
    if (status.plain) {
        return status.state + " (plain, not upmixed)";
    }
    const bool passing = status.state == "playing" && !status.upmixing;
    return status.state + (passing ? " (surround input, not upmixed)" : "");
}

std::string describe_levels(const std::vector<ChannelLevel>& levels) {
    std::string text;
    bool silent = true;
    for (const auto& [label, db] : levels) {
        text += fmt::format("{} {:.1f}  ", label, db);
        silent = silent && db <= silence_db;
    }
    return silent ? "silent" : text + "dB";
}

std::string json_number(double number, int decimals) {
    return std::isfinite(number) ? fmt::format("{:.{}f}", number, decimals) : "null";
}

std::string json_levels(const std::vector<ChannelLevel>& levels) {
    std::string json;
    for (const auto& [label, db] : levels) {
        json += fmt::format("{}{}: {}", json.empty() ? "" : ", ", json_string(label),
                            json_number(db, 1));
    }
    return '{' + json + '}';
}

/// "mpv: stereo, upmixed, preset film".
std::string describe_app(const AppStatus& app) {
    const std::string treatment = app.treatment == "call"       ? "plain, as a call or an alert"
                                  : app.treatment == "direct"   ? "past the upmixer"
                                  : app.treatment == "filtered" ? "through another filter"
                                                                : app.treatment;
    const std::string settings = !app.preset.empty() ? ", preset " + app.preset
                                 : app.has_rule      ? ", with its own settings"
                                                     : "";
    return fmt::format("{}: {}{}{}", app.name.empty() ? "role " + app.role : app.name,
                       app.format.empty() ? "" : app.format + ", ", treatment, settings);
}

std::string json_apps(const std::vector<AppStatus>& apps) {
    std::vector<std::string> objects;
    for (const AppStatus& app : apps) {
        std::vector<std::string> members;
        for_each_field(app, [&]<typename Field>(const char* name, const Field& field) {
            if constexpr (std::is_same_v<Field, std::string>) {
                members.push_back(fmt::format("\"{}\": {}", name, json_string(field)));
            } else {
                members.push_back(fmt::format("\"{}\": {}", name, field));
            }
        });
        objects.push_back('{' + with_commas(members) + '}');
    }
    return '[' + with_commas(objects) + ']';
}

}  // namespace

bool lacks_surround(const DaemonStatus& status) noexcept {
    return status.plays_plain_pair() && !status.bypass && !status.plain && status.fault.empty() &&
           status.output_error.empty();
}

std::string virtual_surround_remedy(const DaemonStatus& status) {
    return status.headphones ? "`upmix setup --virtual headphones` turns on virtual surround"
                             : "`upmix setup --virtual laptop` (or desk, or television) turns on "
                               "virtual surround";
}

std::string status_text(const DaemonStatus& status) {
    std::string text;
    const auto row = [&text](std::string_view name, const std::string& value) {
        if (!value.empty()) {
            text += fmt::format("{:<14}{}\n", name, printable(value));
        }
    };
    row("State", describe_state(status));
    row("Target", status.target.empty() ? "none" : status.target);
    row("Layout", status.layout + (status.codec == "ac3" ? ", encoded as AC-3" : ""));
    if (lacks_surround(status)) {
        row("Surround", status.headphones
                            ? "none: nothing is upmixed, as the headphones play stereo"
                            : "none: nothing is upmixed, as two speakers play stereo");
        row("Remedy", virtual_surround_remedy(status));
    }
    row("Preset", status.preset);
    for (const AppStatus& app : status.apps) {
        row("App", describe_app(app));
    }
    row("Rate", fmt::format("{} Hz", status.rate) +
                    (status.quantum > 0 ? fmt::format(", blocks of {}", status.quantum) : ""));
    row("Latency", fmt::format("{:.1f} ms ({} frames)", status.latency_ms, status.latency_frames));
    row("Load", fmt::format("{:.1f}%", 100 * status.load));
    row("Overruns", std::to_string(status.overruns));
    row("Limiter", status.limiter_reduction_db > 0
                       ? fmt::format("reducing by {:.1f} dB", status.limiter_reduction_db)
                       : "idle");
    if (status.voice_lead_db > 0) {
        row("Voice", fmt::format("background lowered by {:.1f} dB", status.voice_lead_db));
    }
    row("Input", describe_levels(status.input_levels));
    row("Output", describe_levels(status.output_levels));
    row("Config", status.config_file);
    row("Config error", status.config_error);
    row("Output error", status.output_error);
    row("Hint", "if the sound is not right, `upmix doctor` says why");
    return text;
}

std::string status_json(const DaemonStatus& status) {
    std::string json;
    const auto field = [&json](std::string_view name, const auto& value) {
        json += fmt::format("{}\n  \"{}\": {}", json.empty() ? "{" : ",", name, value);
    };
    field("version", json_string(status.version));
    field("state", json_string(status.state));
    field("target", json_string(status.target));
    field("section", json_string(status.section));
    field("headphones", status.headphones);
    field("layout", json_string(status.layout));
    field("codec", json_string(status.codec));
    field("preset", json_string(status.preset));
    field("bypass", status.bypass);
    field("plain", status.plain);
    field("upmixing", status.upmixing);
    field("rate", status.rate);
    field("quantum", status.quantum);
    field("latency_frames", status.latency_frames);
    field("latency_ms", json_number(status.latency_ms, 3));
    field("load", json_number(status.load, 4));
    field("overruns", status.overruns);
    field("overloaded", status.overloaded);
    field("real_time", status.real_time);
    field("limiter_reduction_db", json_number(status.limiter_reduction_db, 2));
    field("voice_lead_db", json_number(status.voice_lead_db, 2));
    field("input_levels_db", json_levels(status.input_levels));
    field("output_levels_db", json_levels(status.output_levels));
    field("config_file", json_string(status.config_file));
    field("config_error", json_string(status.config_error));
    field("output_error", json_string(status.output_error));
    field("fault", json_string(status.fault));
    field("apps", json_apps(status.apps));
    return json + "\n}\n";
}

int status(const StatusOptions& options) {
    const DaemonStatus now = DaemonClient::connect().status();
    fmt::print("{}", options.json ? status_json(now) : status_text(now));
    return exit_done;
}

}  // namespace upmix::cli
