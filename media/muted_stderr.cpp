#include "media/muted_stderr.hpp"

#include <unistd.h>

#include <cstdio>
#include <utility>

namespace upmix::media {
namespace {

thread_local bool thread_is_muted = false;

}  // namespace

// Redirecting the descriptor would swallow the warnings of other threads too.
void MutedStderr::install() {
#ifdef __GLIBC__  // elsewhere `stderr` is a constant
    cookie_io_functions_t functions{};
    functions.write = [](void* /*cookie*/, const char* bytes, std::size_t count) -> ssize_t {
        std::size_t done = thread_is_muted ? count : 0;
        for (ssize_t step = 0; done < count; done += step) {
            step = TEMP_FAILURE_RETRY(::write(STDERR_FILENO, bytes + done, count - done));
            if (step <= 0) {
                break;
            }
        }
        return static_cast<ssize_t>(done);
    };
    if (std::FILE* filter = ::fopencookie(nullptr, "w", functions)) {
        std::setvbuf(filter, nullptr, _IONBF, 0);
        stderr = filter;
    }
#endif
}

MutedStderr::MutedStderr() noexcept : was_muted_(std::exchange(thread_is_muted, true)) {}

MutedStderr::~MutedStderr() {
    thread_is_muted = was_muted_;
}

}  // namespace upmix::media
