#include "daemon/offer/headphone_offer.hpp"

#include <fmt/format.h>

#include <memory>
#include <system_error>
#include <utility>

#include "base/text.hpp"
#include "config/save.hpp"
#include "daemon/system/log.hpp"

namespace upmix::daemon {
namespace {

constexpr std::string_view offered_notes = "offered";
// Each button's key is the layout that it saves.
constexpr const char* yes_layout = "headphones";
constexpr const char* no_layout = "2.0";

bus::Notification offer_for(const TargetTraits& device) {
    // A jack has the title of its sound card.
    const bool is_jack = device.section.ends_with(jack_suffix);
    return {
        fmt::format("Surround sound on {}?", is_jack ? "your headphones" : printable(device.title)),
        "Upmix can place virtual speakers around you whenever these headphones play. You can "
        "change this later in its window, or with upmix setup.",
        {{yes_layout, "Turn On"}, {no_layout, "Keep Stereo"}}};
}

}  // namespace

HeadphoneOffer::HeadphoneOffer(pw::Loop& loop, const bus::Bus& bus, Control& control,
                               pw::Handler sent)
    : control_(control),
      sent_(std::move(sent)),
      notifier_(bus, {.shown = [this] { remember(); },
                      .pressed = [this](const std::string& key) { save_answer(key); },
                      .server_started =
                          [this] {
                              if (policy_) {
                                  policy_->desktop_started();
                                  update();
                              }
                          }}),
      files_(loop) {
    const auto offered = std::make_shared<Notes>();
    files_.run(
        notes_path(offered_notes),
        [offered] { *offered = read_notes(offered_notes).value_or(Notes{}); },
        [this, offered](const std::exception_ptr& failure) {
            policy_.emplace(failure ? Notes{} : *offered);
            update();
        });
}

void HeadphoneOffer::update() {
    // The answers are not known while the config file is broken, and none could be saved.
    if (!policy_ || !control_.configured() || !control_.config_error().empty()) {
        return;
    }
    const Player& player = control_.player();
    switch (policy_->update(player.status(), player.settings(), control_.configuration().file())) {
        case OfferPolicy::Decision::show:
            notify([&] { notifier_.show(offer_for(player.status().traits)); });
            break;
        case OfferPolicy::Decision::withdraw:
            notify([this] { notifier_.withdraw(); });
            break;
        case OfferPolicy::Decision::none:
            break;
    }
}

void HeadphoneOffer::remember() {
    if (!policy_ || policy_->device().empty()) {
        return;
    }
    policy_->shown();
    files_.run(
        notes_path(offered_notes),
        [offered = policy_->offered()] { write_notes(offered_notes, offered); },
        [](const std::exception_ptr& failure) {
            if (failure) {
                log(Severity::warning, message_of(failure));
            }
        });
}

void HeadphoneOffer::save_answer(const std::string& layout) {
    if (!policy_ || policy_->device().empty() || (layout != yes_layout && layout != no_layout)) {
        return;
    }
    const ConfigPaths& paths = control_.configuration().paths();
    const auto save = [paths, layout, device = policy_->device()] {
        save_for_device({{answer_key, layout}}, paths, device);
    };
    files_.run(paths.files.at(0), save, [this](const std::exception_ptr& failure) {
        if (failure) {
            log(Severity::warning, message_of(failure));
            notify([&] {
                notifier_.show({"Upmix could not save your choice", message_of(failure)});
            });
            return;
        }
        // A layout that was only tried would hide the saved one.
        control_.reload([&control = control_](const std::exception_ptr&) {
            control.unset({std::string(answer_key)}, [](const std::exception_ptr&) {});
        });
    });
}

void HeadphoneOffer::notify(const pw::Handler& action) {
    try {
        action();
    } catch (const std::system_error& error) {
        log(Severity::warning, fmt::format("cannot show a notification: {}", error.what()));
    }
    sent_();
}

}  // namespace upmix::daemon
