#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "base/state_folder.hpp"
#include "engine/engine.hpp"
#include "engine/equaliser/loader.hpp"
#include "engine/hrir_cache.hpp"

namespace upmix {

/// All that an `Engine` is built from.
struct EngineOrder {
    Patch patch;  ///< Without its HRIRs and its equaliser, which come from the files.
    Parameters parameters;
    std::string headphones_file;
    EqualiserPaths equalisers{};
    unsigned file_revision = 0;    ///< A new one makes the builder look at the files again.
    unsigned device_revision = 0;  ///< A new one is another device.
    unsigned reload_count = 0;     ///< With a new one, no file is suspected of being half saved.

    /// One engine can serve both, by gliding.
    [[nodiscard]] bool same_structure(const EngineOrder& other) const noexcept;
};

/// Builds engines, and reads their files, on a thread of its own.
///
/// That thread also has a heap of its own. In the main heap a freed engine would leave a hole,
/// which the next large buffers would fill and make resident.
class EngineBuilder {
public:
    struct Result {
        EngineOrder order;
        std::unique_ptr<Engine> engine;      ///< Null if none could be built.
        std::string problem;                 ///< Why it is null, or not quite as ordered.
        std::vector<std::string> sources{};  ///< The equalisers' files.
    };

    /// The worker calls `finished` when there is a result to `take`, or when files are due.
    explicit EngineBuilder(std::function<void()> finished);
    ~EngineBuilder();

    /// Only while it is not `busy`.
    void start(const EngineOrder& order);
    [[nodiscard]] std::optional<Result> take();
    /// From `start` until its result is taken.
    [[nodiscard]] bool busy() const noexcept { return busy_; }
    /// True once, when it is time to look again at a file that seemed half saved.
    [[nodiscard]] bool files_due() noexcept { return files_due_.exchange(false); }

private:
    void work() noexcept;
    void build(Result& result);

    std::function<void()> finished_;
    bool busy_ = false;

    // The worker's.
    HrirCache hrirs_;
    EqualiserLoader equalisers_{last_good_folder()};
    std::optional<EqualiserLoader::Clock::time_point> look_again_;
    unsigned file_revision_ = 0;
    unsigned device_revision_ = 0;
    unsigned reload_count_ = 0;

    // Shared.
    std::mutex mutex_;
    std::condition_variable changed_;
    std::optional<Result> job_;
    std::optional<Result> result_;
    bool closing_ = false;
    std::atomic<bool> files_due_ = false;

    std::thread worker_;
};

}  // namespace upmix
