#include "daemon/system/file_queue.hpp"

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "base/input_error.hpp"

namespace upmix::daemon {
namespace {

/// With this many left behind, jobs fail at once until one returns.
constexpr int most_hung_threads = 4;

std::atomic<int> threads_of_all_queues = 0;

}  // namespace

/// All that a thread touches besides its job.
struct FileQueue::Shared {
    std::mutex mutex;
    pw::Event* finished = nullptr;
    std::uint64_t awaited = 0;  ///< The number of the one thread whose outcome is wanted.
    std::optional<std::exception_ptr> outcome;
    std::atomic<int> threads = 0;

    void report(std::uint64_t number, std::exception_ptr failure) {
        const std::lock_guard lock(mutex);
        --threads;
        if (number == awaited) {
            outcome = std::move(failure);
            finished->raise();
        }
    }
};

FileQueue::FileQueue(pw::Loop& loop)
    : finished_(loop, [this] { collect(false); }),
      overdue_(loop, [this] { collect(true); }),
      shared_(std::make_shared<Shared>()) {
    shared_->finished = &finished_;
}

FileQueue::~FileQueue() {
    const std::lock_guard lock(shared_->mutex);
    ++shared_->awaited;
}

void FileQueue::run(std::string path, pw::Handler work, Done done) {
    jobs_.push_back({std::move(path), std::move(work), std::move(done)});
    start_next();
}

std::exception_ptr FileQueue::no_answer(const std::string& path) {
    return std::make_exception_ptr(
        InputError(InputError::Kind::file, path + ": the file system does not answer"));
}

bool FileQueue::wait_for_threads(std::chrono::milliseconds timeout) {
    constexpr std::chrono::milliseconds step{1};
    for (; threads_of_all_queues > 0 && timeout.count() > 0; timeout -= step) {
        std::this_thread::sleep_for(step);
    }
    return threads_of_all_queues == 0;
}

void FileQueue::start_next() {
    while (!running_ && !jobs_.empty()) {
        Job& job = jobs_.front();
        if (!job.work) {
            finish(nullptr);
        } else if (shared_->threads >= most_hung_threads) {
            finish(no_answer(job.path));
        } else {
            try {
                launch(std::move(job.work));
            } catch (const std::system_error&) {
                finish(std::current_exception());
            }
        }
    }
}

void FileQueue::launch(pw::Handler work) {
    const std::lock_guard lock(shared_->mutex);  // The thread cannot report before it is counted.
    std::thread([shared = shared_, number = shared_->awaited, work = std::move(work)]() mutable {
        std::exception_ptr failure;
        try {
            std::exchange(work, nullptr)();
        } catch (...) {
            failure = std::current_exception();
        }
        shared->report(number, std::move(failure));
        --threads_of_all_queues;
    }).detach();
    ++shared_->threads;
    ++threads_of_all_queues;
    running_ = true;
    overdue_.once(patience);
}

void FileQueue::collect(bool overdue) {
    std::optional<std::exception_ptr> outcome;
    {
        const std::lock_guard lock(shared_->mutex);
        outcome = std::exchange(shared_->outcome, std::nullopt);
        if (!running_ || !(outcome || overdue)) {
            return;
        }
        ++shared_->awaited;
    }
    overdue_.cancel();
    running_ = false;
    finish(outcome ? *outcome : no_answer(jobs_.front().path));
    start_next();
}

void FileQueue::finish(const std::exception_ptr& failure) {
    const Done done = std::move(jobs_.front().done);
    jobs_.pop_front();
    done(failure);
}

std::string message_of(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const std::exception& error) {
        return error.what();
    }
}

}  // namespace upmix::daemon
