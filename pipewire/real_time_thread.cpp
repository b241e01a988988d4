#include "pipewire/real_time_thread.hpp"

#include <pipewire/pipewire.h>
#include <pipewire/thread.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace upmix::pw {

void RealTimeThread::Destroy::operator()(pw_data_loop* loop) const noexcept {
    pw_data_loop_destroy(loop);
}

RealTimeThread::RealTimeThread(Context& context, Handler work)
    : work_(std::move(work)), loop_(pw_data_loop_new(nullptr)) {
    if (loop_) {
        pw_data_loop_set_thread_utils(
            loop_.get(), static_cast<spa_thread_utils*>(
                             pw_context_get_object(context.get(), SPA_TYPE_INTERFACE_ThreadUtils)));
        const auto run = [](void* self, std::uint64_t) {
            static_cast<RealTimeThread*>(self)->work_();
        };
        event_ = pw_loop_add_event(pw_data_loop_get_loop(loop_.get()), run, this);
    }
    if (event_ == nullptr || pw_data_loop_start(loop_.get()) < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start a thread");
    }
}

void RealTimeThread::wake() noexcept {
    pw_loop_signal_event(pw_data_loop_get_loop(loop_.get()), event_);
}

}  // namespace upmix::pw
