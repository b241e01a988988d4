#include "daemon/desktop/codec_choice.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "media/ffmpeg_module.hpp"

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

}  // namespace

CodecChoice::CodecChoice(pw::Loop& loop, pw::Handler changed)
    : changed_(std::move(changed)),
      patience_(loop, changed_),
      switching_(loop, changed_),
      run_up_(loop, changed_) {}

void CodecChoice::update(const pw::Graph& graph, const Settings& settings,
                         const std::string& device, int graph_rate, bool plays_pcm) {
    const bool wanted = settings.output_codec == OutputCodec::ac3;
    const pw::Graph::Node* sink = wanted ? graph.find_sink(device) : nullptr;
    const std::string serial = sink != nullptr ? sink->serial : "";
    if (std::exchange(device_serial_, serial) != serial) {
        failure_ = Failure::none;
        was_linked_ = retried_ = false;
        choose(false);
        run_up_.clear();
        encoder_.reset();
        encoder_error_.clear();
    } else if (failure_ == Failure::rate && graph_rate == Ac3Encoder::sample_rate) {
        failure_ = Failure::none;
    }

    std::string why;
    if (wanted && settings.node_mode == NodeMode::filter) {
        why = "node.mode is filter";
    } else if (sink != nullptr) {
        why = obstacle(graph, *sink);
    }
    const bool fit = sink != nullptr && why.empty();
    if (!fit || !plays_pcm) {
        run_up_.clear();
    } else if (!run_up_.is_set()) {
        run_up_.set(time_to_prime);
    }
    choose(fit && (chosen_ || run_up_.passed() || graph.smart_filters));
    priming_ = fit && !chosen_;
    problem_ = why.empty() ? "" : "output.codec is ac3, but PCM plays: " + why;
}

void CodecChoice::choose(bool bitstream) noexcept {
    if (std::exchange(chosen_, bitstream) != bitstream) {
        switching_.set(time_to_switch);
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
            encoder_ = media::load_ffmpeg_module().make_ac3_encoder();
        } catch (const std::runtime_error& error) {
            encoder_error_ = std::string("there is no encoder: ") + error.what();
        }
    }
    return encoder_error_;
}

void CodecChoice::supervise(bool linked, bool in_time) {
    if (linked && in_time) {
        was_linked_ = true;
        retried_ = false;
        patience_.clear();
    } else if (!patience_.is_set()) {
        patience_.set(time_to_carry_bitstream);
    } else if (patience_.passed()) {
        patience_.clear();
        if (!linked && std::exchange(was_linked_, false)) {
            ++attempts_;
        } else if (!linked && !std::exchange(retried_, true)) {
            choose(false);
            ++attempts_;
        } else {
            choose(false);
            failure_ = linked ? Failure::rate : Failure::link;
        }
        changed_();
    }
}

}  // namespace upmix::daemon
