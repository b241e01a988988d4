#pragma once

#include <chrono>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <string>

#include "pipewire/loop.hpp"

namespace upmix::daemon {

/// Runs jobs that touch files off the main loop, one after another.
///
/// On a network file system that has hung, a call may never return, and nothing can interrupt it.
/// So each job has a thread of its own, which is left behind if it takes too long.
class FileQueue {
public:
    /// Gets what the job threw, or null.
    using Done = std::function<void(const std::exception_ptr& failure)>;

    /// Longer lets a disk spin up, and keeps a caller waiting on one that never will.
    static constexpr std::chrono::seconds patience{5};

    explicit FileQueue(pw::Loop& loop);
    FileQueue(const FileQueue&) = delete;
    FileQueue& operator=(const FileQueue&) = delete;
    /// It does not wait, and calls no `done`.
    ~FileQueue();

    /// Runs `work` on another thread, and then `done` on the loop. After `patience`, `done` gets
    /// `no_answer(path)` instead. `work` may outlive its caller, so it must own all that it uses.
    /// If it is empty, `done` just waits its turn.
    void run(std::string path, pw::Handler work, Done done);

    /// An `InputError`.
    [[nodiscard]] static std::exception_ptr no_answer(const std::string& path);
    /// Waits for the threads of every queue. False if one still runs after `timeout`.
    [[nodiscard]] static bool wait_for_threads(std::chrono::milliseconds timeout);

private:
    struct Job {
        std::string path;
        pw::Handler work;
        Done done;
    };
    struct Shared;

    void start_next();
    void launch(pw::Handler work);
    void collect(bool overdue);
    void finish(const std::exception_ptr& failure);

    std::deque<Job> jobs_;
    bool running_ = false;  ///< The first of `jobs_` has a thread.
    pw::Event finished_;
    pw::Timer overdue_;
    std::shared_ptr<Shared> shared_;
};

/// What a job that failed has to say.
[[nodiscard]] std::string message_of(const std::exception_ptr& failure);

}  // namespace upmix::daemon
