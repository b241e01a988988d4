#include "pipewire/context.hpp"

#include <pipewire/pipewire.h>
#include <sched.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <system_error>

namespace upmix::pw {
namespace {

/// Before PipeWire 1.4 only this file gives a client real-time scheduling. Since then the default
/// one does, and this one is gone.
const char* client_config() noexcept {
    const bool separate_file = strverscmp(pw_get_library_version(), "1.3.81") < 0;
    return separate_file ? "client-rt.conf" : nullptr;
}

/// The modules that are left out serve only session managers, and cost memory.
pw_properties* client_properties() noexcept {
    return pw_properties_new("module.session-manager", "false", "module.client-device", "false",
                             PW_KEY_CONFIG_NAME, client_config(), nullptr);
}

}  // namespace

void Disconnect::operator()(pw_core* core) const noexcept {
    pw_core_disconnect(core);
}

Context::Context(Loop& loop)
    : loop_(loop), context_(pw_context_new(loop.get(), client_properties(), 0)) {
    if (context_ == nullptr) {
        throw std::system_error(errno, std::generic_category(),
                                "cannot load PipeWire's client configuration");
    }
    data_loop_ = pw_context_get_data_loop(context_);
    between_blocks([this] { audio_thread_ = gettid(); });
}

Context::~Context() {
    pw_context_destroy(context_);
}

Core Context::connect() {
    Core core(pw_context_connect(context_, nullptr, 0));
    if (!core) {
        throw std::system_error(errno, std::generic_category(), "cannot reach PipeWire");
    }
    return core;
}

void Context::between_blocks(const Handler& task) {
    const auto call = [](spa_loop*, bool, std::uint32_t, const void*, std::size_t, void* handler) {
        (*static_cast<const Handler*>(handler))();
        return 0;
    };
    pw_data_loop_invoke(data_loop_, call, 0, nullptr, 0, true, const_cast<Handler*>(&task));
}

const char* Context::data_loop_name() const noexcept {
#if PW_CHECK_VERSION(1, 1, 81)
    return pw_data_loop_get_name(data_loop_);
#else
    return nullptr;
#endif
}

bool Context::is_real_time() const noexcept {
    const int policy = sched_getscheduler(audio_thread_) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}

}  // namespace upmix::pw
