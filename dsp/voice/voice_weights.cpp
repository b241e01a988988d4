#include "dsp/voice/voice_weights.hpp"

namespace upmix::voice {
namespace {

class WeightsReader {
public:
    explicit WeightsReader(std::span<const std::uint32_t> file) noexcept : next_(file.data()) {}

    void read(std::span<float> values) noexcept {
        for (std::size_t n = 0; n < values.size(); n += 2, ++next_) {
            values[n] = std::bit_cast<float>(*next_ << 16);
            values[n + 1] = std::bit_cast<float>(*next_ & 0xFFFF0000U);
        }
    }

    template <std::size_t Inputs, std::size_t Outputs>
    void read(Dense<Inputs, Outputs>& layer) noexcept {
        for (std::size_t output = 0; output < Outputs; ++output) {
            for (std::size_t pair = 0; pair < layer.input_pairs; ++pair) {
                layer.words[layer.index(output, pair)] = *next_++;
            }
        }
        read(layer.bias);
    }

private:
    const std::uint32_t* next_;
};

}  // namespace

Weights::Weights(std::span<const std::uint32_t> file) noexcept {
    WeightsReader reader(file);
    reader.read(encoder);
    reader.read(before_memory);
    reader.read(gates_of_input);
    reader.read(gates_of_state);
    reader.read(after_memory);
    reader.read(decoder);
    reader.read(band_features);
    reader.read(band_bias);
    reader.read(band_context);
    reader.read(band_output);
}

const Weights& Weights::built_in() noexcept {
    static const Weights weights(weights_file());
    return weights;
}

}  // namespace upmix::voice
