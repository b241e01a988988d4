#pragma once

#include <optional>
#include <string>

#include "bus/notifier.hpp"
#include "daemon/control.hpp"
#include "daemon/offer/offer_policy.hpp"
#include "daemon/system/file_queue.hpp"

namespace upmix::daemon {

/// Carries out what `OfferPolicy` decides, as a desktop notification, and saves the answer.
class HeadphoneOffer {
public:
    /// `sent` is called when the bus has been given something to send.
    HeadphoneOffer(pw::Loop& loop, const bus::Bus& bus, Control& control, pw::Handler sent);

    /// Call it whenever the status or the settings may have changed.
    void update();

private:
    void remember();
    void save_answer(const std::string& layout);
    /// Does something with the notifier. A bus that has gone is `BusService`'s to find.
    void notify(const pw::Handler& action);

    Control& control_;
    pw::Handler sent_;
    std::optional<OfferPolicy> policy_;  ///< Set once its notes have been read.
    bus::Notifier notifier_;
    FileQueue files_;
};

}  // namespace upmix::daemon
