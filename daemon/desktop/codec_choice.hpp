#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "daemon/desktop/situation.hpp"
#include "daemon/desktop/step.hpp"
#include "engine/bitstream/ac3_encoder.hpp"

namespace upmix::daemon {

/// Decides whether the device gets the bitstream that `output.codec` asks for, or PCM.
class CodecChoice {
public:
    /// It throws `std::runtime_error` if there is none.
    using EncoderLoader = std::function<std::shared_ptr<Ac3Encoder>()>;

    explicit CodecChoice(EncoderLoader load_encoder) : load_encoder_(std::move(load_encoder)) {}

    /// `needs_pcm` overrides the setting.
    void update(const Situation& situation, const std::string& device, bool needs_pcm, Step& step);

    /// Null for PCM.
    [[nodiscard]] std::shared_ptr<Ac3Encoder> encoder() const {
        return chosen_ ? encoder_ : nullptr;
    }
    /// The device must run on PCM before it gets the bitstream. In PipeWire 0.3.65 one that was set
    /// up but never started keeps a stale format, on which WirePlumber 0.4 fails to link it.
    [[nodiscard]] bool priming() const noexcept { return priming_; }
    /// The device may be between PCM and the bitstream. It then has no ports for a moment, and
    /// WirePlumber 0.4 makes another the default.
    [[nodiscard]] bool switching(Step& step) const noexcept {
        return switching_.pending(step) || patience_.is_set();
    }
    /// Rises when only a new stream can get a lost link back.
    [[nodiscard]] unsigned attempts() const noexcept { return attempts_; }
    /// Why it is PCM against the setting, or empty.
    [[nodiscard]] const std::string& problem() const noexcept { return problem_; }

private:
    enum class Failure : std::uint8_t { none, link, rate };

    /// While an output carries the bitstream: gives up on it unless it is soon linked, at the
    /// second try if need be, and runs at the bitstream's rate.
    void supervise(const Situation& situation, Step& step);
    void choose(bool bitstream, Step& step) noexcept;
    [[nodiscard]] std::string obstacle(const pw::Graph& graph, const pw::Graph::Node& sink);

    EncoderLoader load_encoder_;
    Deadline patience_;
    Deadline switching_;
    Deadline priming_time_;
    std::shared_ptr<Ac3Encoder> encoder_;
    std::string encoder_error_;
    std::string device_serial_;
    Failure failure_ = Failure::none;
    bool was_linked_ = false;
    bool retried_ = false;
    bool priming_ = false;
    unsigned attempts_ = 0;
    bool chosen_ = false;
    std::string problem_;
};

}  // namespace upmix::daemon
