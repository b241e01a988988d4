#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dsp/equaliser/design.hpp"
#include "engine/equaliser/file.hpp"
#include "engine/equaliser/paths.hpp"

namespace upmix {

/// As `read_equaliser`, with the setting's `key` at the end of any error.
[[nodiscard]] EqualiserFile read_equaliser_for(const std::string& key, const std::string& path,
                                               std::vector<std::string>* sources = nullptr);

/// Makes one design of the files that the settings name. It reads a file again only when that has
/// changed, and keeps a setting's last good curve while its file is at fault.
class EqualiserLoader {
public:
    using Clock = std::chrono::steady_clock;

    struct Result {
        std::shared_ptr<const EqDesign> design;  ///< Null if there is nothing to do.
        std::string problem;                     ///< The first fault, as `FILE:LINE: cause`.
        std::vector<std::string> sources;        ///< Every file that has a say, present or not.
        std::optional<Clock::time_point> look_again;  ///< Set while a file may be half saved.
        std::vector<std::string> warnings;            ///< What the files hold that is left out.
    };

    EqualiserLoader() = default;
    /// Keeps a copy of each good file in `folder`, which stands in for it after a restart.
    explicit EqualiserLoader(std::string folder) : copies_folder_(std::move(folder)) {}

    /// Given the time, it believes a file that may be half saved only once that has stayed so for a
    /// while. Without, it takes each file as it is.
    [[nodiscard]] Result load(const EqualiserPaths& paths, const Layout& layout, int sample_rate,
                              std::optional<Clock::time_point> now = {});
    /// Another device plays, which the curve of a file that is no longer named would not suit.
    void change_device() noexcept;

private:
    struct Slot {
        std::string path;
        std::vector<std::string> sources;
        std::string stamps;  // of the sources, when they were read
        std::string fault;
        std::optional<EqualiserFile> good;
        bool outlives_path = true;
        bool restored = false;                           // `good` is the copy from an earlier run
        std::optional<Clock::time_point> doubted_until;  // the sources may be half saved
    };

    void refresh(const std::string& key, const std::string& path);
    void keep_copy(const Slot& slot) const;
    void restore_copy(Slot& slot) const;
    /// Adds the setting's part to the curve of `channel`, or of each.
    void apply(const std::string& key, const std::string& path, const Layout& layout,
               std::optional<std::size_t> channel, std::vector<EqPaths>& curves, Result& result);

    std::string copies_folder_;             // empty if none are kept
    std::optional<Clock::time_point> now_;  // as given to the present `load`
    std::map<std::string, Slot> slots_;     // by key
    // The last design, and what it was made of.
    std::vector<EqPaths> curves_;
    int sample_rate_ = 0;
    std::shared_ptr<const EqDesign> design_;
};

}  // namespace upmix
