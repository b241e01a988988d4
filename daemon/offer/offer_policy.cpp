#include "daemon/offer/offer_policy.hpp"

namespace upmix::daemon {

OfferPolicy::Decision OfferPolicy::update(const Status& status, const Settings& settings,
                                          const ConfigFile& file) {
    // The output has no target for a moment whenever it is linked anew, which changes nothing.
    if (status.target.empty()) {
        return Decision::none;
    }
    const std::string& device = status.traits.section;
    const bool chosen = settings.output_layout != nullptr ? settings.output_layout->binaural
                                                          : settings.headphones_auto;
    const bool is_open_question = status.traits.headphones && !status.output->binaural && !chosen &&
                                  settings.node_mode == NodeMode::sink &&
                                  !file.sets_for_device(answer_key, device);
    if (is_open_question && device == device_) {
        return Decision::none;
    }
    if (is_open_question && !offered_.contains(device)) {
        device_ = device;
        return Decision::show;
    }
    return std::exchange(device_, {}).empty() ? Decision::none : Decision::withdraw;
}

}  // namespace upmix::daemon
