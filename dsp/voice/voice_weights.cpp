#include "dsp/voice/voice_weights.hpp"

#include <bit>

namespace upmix::voice {
namespace {

class WeightsReader {
public:
    explicit WeightsReader(std::span<const std::uint32_t> file) noexcept : next_(file.data()) {}

    void read(std::span<float> values) noexcept {
        for (float& value : values) {
            value = std::bit_cast<float>(*next_++);
        }
    }

    template <std::size_t Inputs, std::size_t Outputs>
    void read(DenseLayer<Inputs, Outputs>& layer) noexcept {
        for (std::size_t output = 0; output < Outputs; ++output) {
            for (std::size_t input = 0; input < Inputs; input += 4, ++next_) {
#pragma GCC unroll 4
                for (std::size_t n = 0; n < 4; ++n) {
                    layer.weights[int8_matrix::index(output, input + n, Inputs)] =
                        static_cast<std::int8_t>(*next_ >> (8 * n));
                }
            }
        }
        read(layer.scales);
        read(layer.bias);
    }

    template <std::size_t Frames>
    void read_band_layer(Head<Frames>& head) noexcept {
        read(head.features);
        read(head.bias);
        read(head.context);
        read(head.output);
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
    reader.read(causal.decoder);
    reader.read(look_ahead.decoder);
    reader.read_band_layer(causal);
    reader.read_band_layer(look_ahead);
    reader.read(activity);
    reader.read(activity_bias);
}

const Weights& Weights::built_in() noexcept {
    static const Weights weights(weights_file());
    return weights;
}

}  // namespace upmix::voice
