#include "engine/live_engine.hpp"

#include <algorithm>
#include <utility>

#include "base/memory.hpp"

namespace upmix {
namespace {

// Each overload is a dropout, so the wait doubles for as long as they recur.
constexpr std::chrono::seconds shortest_back_off{2};
constexpr std::chrono::seconds longest_back_off{64};

}  // namespace

void LiveEngine::update(const Patch& patch, const SoundSettings& settings, Clock::time_point now,
                        const AppInputs& apps) {
    collect();
    if (builder_.files_due()) {
        revalidate_files();
    }
    EngineOrder wanted{
        patch,          settings.parameters, settings.headphones_file, settings.equalisers,
        file_revision_, device_revision_};
    wanted.patch.format.padding = padding_;
    wanted.reload_count = reload_count_;
    wanted.parameters.headphones.pose = patch.format.output->binaural ? pose_ : std::nullopt;
    follow_overload(now);
    if (auto result = builder_.take(); result && result->order.same_structure(wanted)) {
        install(std::move(*result), apps);
    }
    if (order_ && order_->same_structure(wanted)) {
        if (std::exchange(order_->parameters, wanted.parameters) != wanted.parameters) {
            callback_.engines().post(wanted.parameters);
        }
    } else if (!builder_.busy()) {
        builder_.start(wanted);
    }
    callback_.engines().follow(apps, building());
}

void LiveEngine::turn_head(const std::optional<HeadPose>& pose) noexcept {
    pose_ = pose;
    if (pose && order_ && order_->parameters.headphones.pose) {
        order_->parameters.headphones.pose = pose;
        callback_.engines().post(order_->parameters);
    }
}

void LiveEngine::collect() {
    if (callback_.engines().collect()) {
        release_free_memory();
    }
}

void LiveEngine::fade_out() {
    callback_.engines().fade_out();
    order_.reset();
}

void LiveEngine::follow_overload(Clock::time_point now) {
    if (!callback_.engines().shed()) {
        retry_.reset();
    } else if (!retry_ && order_) {
        const bool recurs = now - last_retry_ < longest_back_off;
        back_off_ = std::clamp<Clock::duration>(recurs ? 2 * back_off_ : Clock::duration{},
                                                shortest_back_off, longest_back_off);
        retry_ = now + back_off_;
    } else if (retry_ && now >= *retry_) {
        last_retry_ = now;
        order_.reset();
    }
}

void LiveEngine::install(EngineBuilder::Result result, const AppInputs& apps) {
    order_ = std::move(result.order);
    state_.problem = std::move(result.problem);
    state_.sources = std::move(result.sources);
    retry_.reset();
    if (result.engine) {
        state_.patch = result.engine->patch();
        state_.latency = result.engine->latency();
        if (AppSlots* slots = result.engine->app_slots()) {
            slots->follow(apps);
        }
        callback_.engines().install(std::move(result.engine));
    } else if (order_->patch != state_.patch) {
        callback_.engines().fade_out();  // The old engine would feed the wrong speakers.
    }
}

}  // namespace upmix
