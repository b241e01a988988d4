#include "cli/render_tree.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <iterator>
#include <mutex>
#include <thread>
#include <utility>

#include "base/atomic_file.hpp"
#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/progress_bar.hpp"
#include "cli/render_companions.hpp"
#include "cli/render_plan.hpp"
#include "media/file_error.hpp"

namespace upmix::cli {
namespace {

std::size_t usable_cores() noexcept {
    cpu_set_t cores;
    const std::size_t count = ::sched_getaffinity(0, sizeof cores, &cores) == 0
                                  ? CPU_COUNT(&cores)
                                  : std::thread::hardware_concurrency();
    return std::clamp<std::size_t>(count, 1, AtomicFile::most_drafts);
}

std::vector<std::string> render_job(const RenderSetup& setup, const RenderPlan::Job& job,
                                    const RenderProgress& progress) {
    try {
        return render_file(setup, job.input, job.output, progress);
    } catch (const media::UnfitContainer&) {
        if (job.fallback.empty()) {
            throw;
        }
        return render_file(setup, job.input, job.fallback, progress);
    }
}

/// Hands the jobs of a plan to the threads that call `work`, and shows their progress as one.
class JobQueue {
public:
    JobQueue(const RenderSetup& setup, const std::vector<RenderPlan::Job>& jobs)
        : setup_(setup), jobs_(jobs), failures_(jobs.size()), bar_(setup.progress) {
        for (const RenderPlan::Job& job : jobs) {
            total_bytes_ += static_cast<double>(job.bytes);
        }
    }

    void work() {
        for (std::size_t next = next_++; next < jobs_.size(); next = next_++) {
            run(jobs_[next], failures_[next]);
        }
    }

    /// In the order of the jobs. Call it when all work has ended.
    [[nodiscard]] std::vector<std::string> take_failures() {
        std::erase(failures_, "");
        return std::move(failures_);
    }

private:
    void run(const RenderPlan::Job& job, std::string& failure) {
        double reported = 0;
        const auto advance_to = [&](double share) {
            const std::scoped_lock lock(mutex_);
            done_bytes_ +=
                (share - std::exchange(reported, share)) * static_cast<double>(job.bytes);
            if (bar_.is_due()) {
                bar_.draw(done_bytes_ / total_bytes_,
                          fmt::format("{} / {} files", finished_, jobs_.size()));
            }
        };
        std::vector<std::string> warnings;
        try {
            make_folder(job.output.parent_path());
            warnings = render_job(setup_, job, [&](double seconds, std::optional<double> total) {
                advance_to(total > 0 ? std::min(seconds / total.value_or(1), 1.0) : 0);
            });
        } catch (const std::exception& error) {
            failure = job.describe_failure(error);
        }
        advance_to(1);
        const std::scoped_lock lock(mutex_);
        ++finished_;
        for (const std::string& warning : warnings) {
            bar_.wipe();
            fmt::print(stderr, "{}\n", warning);
        }
    }

    const RenderSetup& setup_;
    const std::vector<RenderPlan::Job>& jobs_;
    std::vector<std::string> failures_;  // by job, so each has one writer
    std::atomic<std::size_t> next_ = 0;
    double total_bytes_ = 1;
    std::mutex mutex_;  // for the rest, and standard error
    ProgressBar bar_;
    double done_bytes_ = 0;
    std::size_t finished_ = 0;
};

std::vector<std::string> run_jobs(const RenderSetup& setup,
                                  const std::vector<RenderPlan::Job>& jobs, std::size_t threads) {
    JobQueue queue(setup, jobs);
    {
        std::vector<std::jthread> others;
        while (others.size() + 1 < std::min(threads, jobs.size())) {
            others.emplace_back([&queue] { queue.work(); });
        }
        queue.work();
    }
    return queue.take_failures();
}

}  // namespace

int render_tree(const RenderSetup& setup, const std::string& input, const std::string& output,
                std::optional<int> jobs) {
    std::error_code missing;
    if (std::filesystem::equivalent(input, output, missing)) {
        throw media::FileError(output, "it is the input too; choose another folder for the output");
    }
    if (!std::filesystem::is_directory(output, missing) &&
        (output == "-" || media::is_media_name(output))) {
        throw media::FileError(input, "it is a folder, so the output must be one too");
    }
    RenderPlan plan = plan_render(setup, input, output);
    if (plan.jobs.empty() && plan.already_done == 0 && plan.failures.empty()) {
        throw media::FileError(input, "there is no audio file or film in it");
    }
    // What would fail for every file is said once.
    setup.engine.prepare(Format().sample_rate);
    if (setup.codec != nullptr) {
        static_cast<void>(choose_encoding(output + '/', setup.codec, setup.engine.output()));
    }
    make_folder(output);

    const std::vector<std::string> failed =
        run_jobs(setup, plan.jobs, jobs ? static_cast<std::size_t>(*jobs) : usable_cores());
    plan.failures.insert(plan.failures.end(), failed.begin(), failed.end());
    std::ranges::move(write_companions(setup, plan), std::back_inserter(plan.failures));
    for (const std::string& failure : plan.failures) {
        fmt::print(stderr, "upmix: {}\n", printable(failure));
    }
    const std::size_t rendered = plan.jobs.size() - failed.size();
    if (setup.progress == ProgressBar::Style::json) {
        fmt::print("{{\"rendered\": {}, \"skipped\": {}, \"failed\": {}}}\n", rendered,
                   plan.already_done, plan.failures.size());
    } else {
        fmt::print("{} rendered, {} skipped as already done, {} failed\n", rendered,
                   plan.already_done, plan.failures.size());
    }
    return plan.failures.empty() ? exit_done : exit_failed;
}

}  // namespace upmix::cli
