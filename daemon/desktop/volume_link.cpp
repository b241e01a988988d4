#include "daemon/desktop/volume_link.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "daemon/desktop/saved_state.hpp"

namespace upmix::daemon {
namespace {

using pw::Fader;

/// A device that rounds a volume is believed after this long.
constexpr std::chrono::milliseconds time_to_confirm{700};
constexpr std::chrono::milliseconds reminder_interval{200};
/// A slider is saved once it has not moved for this long.
constexpr std::chrono::milliseconds time_to_rest{300};

bool agree(const Fader& a, const Fader& b) noexcept {
    return a.mute == b.mute && std::abs(a.level - b.level) <= 1e-3F * b.level;
}

/// A null sink's volume does nothing to its monitor, unless it was made that way.
bool ignores_its_volume(const pw::Graph::Node& device) {
    return device.property("factory.name") == "support.null-audio-sink" &&
           !device.flag("monitor.channel-volumes");
}

}  // namespace

VolumeLink::VolumeLink(const std::optional<Fader>& inherited, const Fader& output)
    : inherited_(inherited), interim_gain_(inherited ? inherited->gain() : 1), output_(output) {}

VolumeLink::Faders VolumeLink::update(const Situation& situation, const std::string& device_name,
                                      bool takes_default, Step& step) {
    const pw::Graph& graph = situation.graph;
    follow_output(situation.requests.output, step);
    if (situation.node.sinks.empty()) {
        return {fader_, interim_gain_, output_};
    }
    std::optional<Fader> request = situation.requests.sinks;
    // Until a sink has its ports, it is the session manager that speaks, and no listener.
    if (std::ranges::any_of(situation.node.sinks, [&](const pw::NodeReport::Sink& sink) {
            return graph.input_positions(sink.id).empty();
        })) {
        request.reset();
    }

    const pw::Graph::Node* device = graph.find_sink(device_name);
    if (device == nullptr || graph.volume_of(*device).channels.empty()) {
        fader_ = request.value_or(fader_);
        return {fader_, interim_gain_ * (device == nullptr ? 1 : fader_.gain()), output_};
    }

    const pw::Volume& volume = graph.volume_of(*device);
    const Fader actual{volume.level(), volume.mute};
    if (std::exchange(device_serial_, device->serial) != device->serial) {
        balance_.clear();
        device_lags_ = false;
        outdated_.reset();
        confirmation_.clear();
    }
    balance_.resize(volume.channels.size(), 1);
    for (std::size_t channel = 0; channel < balance_.size() && actual.level > 0; ++channel) {
        balance_[channel] = volume.channels[channel] / actual.level;
    }

    if (const std::optional<Fader> old = std::exchange(inherited_, std::nullopt)) {
        ask(graph, *device, {actual.level * old->level, actual.mute || old->mute}, step);
        step.act(action::SaveNotes{SavedState::inherited_volume_name, {{"moved", "true"}}});
        step.act(action::Log{
            Severity::info,
            "moved the sink's saved volume to the device; the two are one from now on"});
    } else if (request) {
        ask(graph, *device, *request, step);
    } else if ((!confirmation_.pending(step) && actual != outdated_) || agree(actual, fader_)) {
        fader_ = actual;
        outdated_.reset();
        interim_gain_ = 1;
        confirmation_.clear();
    }
    // For the apps that were sent here one by one, the slider works even before such a device.
    const bool own_gain = !takes_default && ignores_its_volume(*device);
    const bool encoded = situation.shape.outlet.encoder != nullptr;
    return {fader_, own_gain ? fader_.gain() : interim_gain_ * catch_up(*device, encoded, step),
            output_};
}

void VolumeLink::stand_in(const pw::Graph& graph, const std::string& device, float gain,
                          Step& step) {
    const pw::Graph::Node* sink = graph.find_sink(device);
    if (gain < 1 && !stand_in_ && sink != nullptr) {
        pw::Volume volume = graph.volume_of(*sink);
        stand_in_ = {sink->serial, volume, {volume.level() * gain, volume.mute}};
        for (float& channel : volume.channels) {
            channel *= gain;
        }
        step.act(action::SetVolume{sink->id, std::move(volume)});
    } else if (gain >= 1 && stand_in_) {
        const pw::Graph::Node* lowered = graph.resolve(stand_in_->device_serial);
        if (const pw::Volume* now = lowered != nullptr ? &graph.volume_of(*lowered) : nullptr;
            now != nullptr && agree({now->level(), now->mute}, stand_in_->lowered)) {
            step.act(action::SetVolume{lowered->id, stand_in_->before});
        }
        stand_in_.reset();
    }
}

void VolumeLink::follow_output(const std::optional<Fader>& request, Step& step) {
    if (request && std::exchange(output_, *request) != *request) {
        output_at_rest_.set(step, time_to_rest);
    } else if (output_at_rest_.passed(step)) {
        output_at_rest_.clear();
        step.act(action::SaveNotes{SavedState::output_volume_name, to_notes(output_)});
    }
}

float VolumeLink::catch_up(const pw::Graph::Node& device, bool encoded, Step& step) {
    // A card's route takes a volume even then, so only the node tells what is applied.
    const Fader applied{device.volume.level(), device.volume.mute};
    device_lags_ = (device_lags_ || encoded) && !agree(applied, fader_);
    if (!device_lags_ || encoded) {
        return 1;
    }
    if (!reminder_.pending(step)) {
        step.act(action::SetNodeVolume{device.id, balanced(fader_)});
        reminder_.set(step, reminder_interval);
    }
    return applied.gain() > fader_.gain() ? fader_.gain() / applied.gain() : 1;
}

pw::Volume VolumeLink::balanced(const Fader& fader) const {
    pw::Volume volume{balance_, fader.mute};
    for (float& channel : volume.channels) {
        channel *= fader.level;
    }
    return volume;
}

void VolumeLink::ask(const pw::Graph& graph, const pw::Graph::Node& device, const Fader& fader,
                     Step& step) {
    const pw::Volume& before = graph.volume_of(device);
    outdated_ = {before.level(), before.mute};
    step.act(action::SetVolume{device.id, balanced(fader)});
    fader_ = fader;
    confirmation_.set(step, time_to_confirm);
}

}  // namespace upmix::daemon
