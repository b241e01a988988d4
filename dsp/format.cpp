#include "dsp/format.hpp"

namespace upmix {

std::vector<const Layout*> Format::inputs() const {
    std::vector<const Layout*> all = side_inputs;
    all.insert(all.begin(), input);
    return all;
}

std::size_t Format::input_channels() const noexcept {
    std::size_t channels = input->size();
    for (const Layout* side : side_inputs) {
        channels += side->size();
    }
    return channels;
}

}  // namespace upmix
