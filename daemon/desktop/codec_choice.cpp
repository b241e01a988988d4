#include "daemon/desktop/codec_choice.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace upmix::daemon {
namespace {

/// The listener hears nothing for this long before PCM takes over.
constexpr std::chrono::seconds time_to_carry_bitstream{3};
/// A stream is told that it runs before its device has started.
constexpr std::chrono::milliseconds time_to_prime{200};
/// Longer keeps a new default device waiting, if it is chosen just after a change of codec.
constexpr std::chrono::milliseconds time_to_switch{1500};

/// A bitstream cannot be mixed with another sound, nor recorded.
const pw::Graph::Node* other_user(const pw::Graph& graph, const pw::Graph::Node& sink) {
    for (const auto& [id, link] : graph.links) {
        const pw::Graph::Node* other = link.to == sink.id     ? graph.find(link.from)
                                       : link.from == sink.id ? graph.find(link.to)
                                                              : nullptr;
        if (other != nullptr && !other->is_ours()) {
            return other;
        }
    }
    return nullptr;
}

/// The device runs on the output's PCM, be it only silence.
bool plays_pcm(const Situation& situation, const std::string& device) {
    const pw::Graph::Node* linked = situation.graph.target_of(situation.node.output);
    return situation.node.running && !situation.shape.outlet.encoder && linked != nullptr &&
           linked->name == device;
}

}  // namespace

void CodecChoice::update(const Situation& situation, const std::string& device, bool needs_pcm,
                         Step& step) {
    supervise(situation, step);
    const pw::Graph& graph = situation.graph;
    const Settings& settings = situation.settings;
    const bool wanted = settings.output_codec == OutputCodec::ac3 && !needs_pcm;
    const pw::Graph::Node* sink = wanted ? graph.find_sink(device) : nullptr;
    const std::string serial = sink != nullptr ? sink->serial : "";
    if (std::exchange(device_serial_, serial) != serial) {
        failure_ = Failure::none;
        was_linked_ = retried_ = false;
        choose(false, step);
        priming_time_.clear();
        encoder_.reset();
        encoder_error_.clear();
    } else if (failure_ == Failure::rate && situation.sample_rate == Ac3Encoder::sample_rate) {
        failure_ = Failure::none;
    }

    std::string why;
    if (wanted && settings.node_mode == NodeMode::filter) {
        why = "node.mode is filter";
    } else if (sink != nullptr) {
        why = obstacle(graph, *sink);
    }
    const bool fit = sink != nullptr && why.empty();
    const bool primed =
        priming_time_.lasts(step, fit && plays_pcm(situation, device), time_to_prime);
    choose(fit && (chosen_ || primed || graph.smart_filters), step);
    priming_ = fit && !chosen_;
    problem_ = why.empty() ? "" : "output.codec is ac3, but PCM plays: " + why;
}

void CodecChoice::choose(bool bitstream, Step& step) noexcept {
    if (std::exchange(chosen_, bitstream) != bitstream) {
        switching_.set(step, time_to_switch);
    }
}

std::string CodecChoice::obstacle(const pw::Graph& graph, const pw::Graph::Node& sink) {
    if (!sink.is_digital) {
        return sink.name + " is neither S/PDIF nor HDMI";
    }
    if (!sink.takes_ac3) {
        return fmt::format(
            "AC-3 is not enabled for {}; if your receiver decodes it, tick it in pavucontrol",
            sink.name);
    }
    if (const pw::Graph::Node* other = other_user(graph, sink)) {
        return fmt::format("{} is using {}, and a bitstream needs it alone", other->title(),
                           sink.name);
    }
    if (failure_ == Failure::link) {
        return sink.name + " did not take the bitstream";
    }
    if (failure_ == Failure::rate) {
        return fmt::format("the graph is kept from running at {} Hz", Ac3Encoder::sample_rate);
    }
    if (!encoder_ && encoder_error_.empty()) {
        try {
            encoder_ = load_encoder_();
        } catch (const std::runtime_error& error) {
            encoder_error_ = std::string("there is no encoder: ") + error.what();
        }
    }
    return encoder_error_;
}

void CodecChoice::supervise(const Situation& situation, Step& step) {
    if (!situation.shape.outlet.encoder || situation.shape.outlet.closed) {
        patience_.clear();
        return;
    }
    const bool linked = situation.graph.carries_sound(situation.node.output);
    const bool in_time =
        !situation.node.running || situation.sample_rate == Ac3Encoder::sample_rate;
    if (linked && in_time) {
        was_linked_ = true;
        retried_ = false;
        patience_.clear();
    } else if (!patience_.is_set()) {
        patience_.set(step, time_to_carry_bitstream);
    } else if (patience_.passed(step)) {
        patience_.clear();
        if (!linked && std::exchange(was_linked_, false)) {
            ++attempts_;
        } else if (!linked && !std::exchange(retried_, true)) {
            choose(false, step);
            ++attempts_;
        } else {
            choose(false, step);
            failure_ = linked ? Failure::rate : Failure::link;
        }
    }
}

}  // namespace upmix::daemon
