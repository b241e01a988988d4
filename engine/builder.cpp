#include "engine/builder.hpp"

#include <fmt/format.h>

#include <exception>
#include <utility>

#include "engine/hrtf/load.hpp"

namespace upmix {

bool EngineOrder::same_structure(const EngineOrder& other) const noexcept {
    const bool unchanged = file_revision == other.file_revision;
    const bool same_head =
        !patch.format.output->binaural || (unchanged && headphones_file == other.headphones_file);
    const bool same_curves =
        equalisers == other.equalisers && (unchanged || equalisers == EqualiserPaths{});
    return patch == other.patch && same_head && same_curves &&
           !needs_rebuild(parameters, other.parameters);
}

EngineBuilder::EngineBuilder(std::function<void()> finished)
    : finished_(std::move(finished)), worker_([this] { work(); }) {}

EngineBuilder::~EngineBuilder() {
    {
        const std::lock_guard lock(mutex_);
        closing_ = true;
    }
    changed_.notify_one();
    worker_.join();
}

void EngineBuilder::start(const EngineOrder& order) {
    {
        const std::lock_guard lock(mutex_);
        job_ = Result{order, nullptr, {}};
    }
    busy_ = true;
    changed_.notify_one();
}

std::optional<EngineBuilder::Result> EngineBuilder::take() {
    const std::lock_guard lock(mutex_);
    busy_ = busy_ && !result_;
    return std::exchange(result_, std::nullopt);
}

void EngineBuilder::work() noexcept {
    std::unique_lock lock(mutex_);
    while (true) {
        const auto called = [this] { return closing_ || job_; };
        if (look_again_ && !changed_.wait_until(lock, *look_again_, called)) {
            look_again_.reset();
            files_due_ = true;
            finished_();
        }
        changed_.wait(lock, called);
        std::optional<Result> job = std::exchange(job_, std::nullopt);
        if (closing_ || !job) {
            return;
        }
        lock.unlock();
        try {
            build(*job);
        } catch (const std::exception& error) {
            job->problem = fmt::format("cannot build the upmixer: {}", error.what());
        }
        lock.lock();
        result_ = std::move(job);
        finished_();
    }
}

void EngineBuilder::build(Result& result) {
    const EngineOrder& order = result.order;
    Patch patch = order.patch;
    if (patch.format.output->binaural) {
        if (std::exchange(file_revision_, order.file_revision) != order.file_revision) {
            hrirs_.revalidate();
        }
        const HrirCache::Result& loaded =
            hrirs_.load(order.headphones_file, patch.format.sample_rate);
        // The path for surround is there whether or not it plays, so only stereo's needs count.
        const std::string fault = loaded.hrirs
                                      ? missing_direction(*loaded.hrirs, order.headphones_file,
                                                          layout_named("2.0"), order.parameters)
                                      : loaded.error;
        patch.format.hrirs = fault.empty() ? loaded.hrirs : nullptr;
        if (!fault.empty()) {
            patch.format.output = &layout_named("2.0");
            result.problem = fmt::format("{}; playing plain stereo", fault);
        }
    }
    if (std::exchange(device_revision_, order.device_revision) != order.device_revision) {
        equalisers_.change_device();
    }
    const bool reloads = std::exchange(reload_count_, order.reload_count) != order.reload_count;
    EqualiserLoader::Result curves =
        equalisers_.load(order.equalisers, *patch.format.output, patch.format.sample_rate,
                         reloads ? std::nullopt : std::optional(EqualiserLoader::Clock::now()));
    look_again_ = curves.look_again;
    patch.format.equaliser = std::move(curves.design);
    result.sources = std::move(curves.sources);
    if (result.problem.empty()) {
        result.problem = std::move(curves.problem);
    }
    result.engine = std::make_unique<Engine>(patch, order.parameters);
}

}  // namespace upmix
