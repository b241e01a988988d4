#pragma once

#include <cstddef>
#include <deque>
#include <optional>

#include "dsp/stretch/attack_separator.hpp"
#include "dsp/stretch/phase_vocoder.hpp"
#include "dsp/stretch/source.hpp"
#include "dsp/stretch/time_map.hpp"

namespace upmix {

/// Changes the length of a stream and keeps its pitch. Attacks are taken out, the steady sound goes
/// through a phase vocoder, and the attacks are put back unstretched.
///
/// After the stretched audio it gives silence without end, so that a resampler can follow it.
class Stretcher final : public AudioSource {
public:
    /// `stretch` is the output's length over the input's. `source` must outlive this.
    Stretcher(AudioSource& source, int sample_rate, double stretch, float noise_share = 0);

    [[nodiscard]] std::size_t channels() const noexcept override { return output_.channels(); }
    [[nodiscard]] std::size_t read(Block& out) override;

    /// Known by the time that the output reaches the input's end.
    [[nodiscard]] std::optional<FrameIndex> input_length() const noexcept {
        return separator_.length();
    }

private:
    void add_vocoder_frame();

    int sample_rate_;
    PhaseVocoder vocoder_;
    AttackSeparator separator_;
    TimeMap map_;
    Tape output_;
    std::deque<Attack> waiting_;  // to be put back
    FrameIndex next_centre_;      // of the vocoder's frames, in the output
    FrameIndex delivered_ = 0;
    bool end_mapped_ = false;
};

}  // namespace upmix
