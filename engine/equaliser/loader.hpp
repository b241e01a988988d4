#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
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
    struct Result {
        std::shared_ptr<const EqDesign> design;  ///< Null if there is nothing to do.
        std::string problem;                     ///< The first fault, as `FILE:LINE: cause`.
        std::vector<std::string> sources;        ///< Every file that has a say, present or not.
        std::vector<std::string> warnings;       ///< What the files hold that is left out.
    };

    [[nodiscard]] Result load(const EqualiserPaths& paths, const Layout& layout, int sample_rate);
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
    };

    void refresh(const std::string& key, const std::string& path);
    /// Adds the setting's part to the curve of `channel`, or of each.
    void apply(const std::string& key, const std::string& path, const Layout& layout,
               std::optional<std::size_t> channel, std::vector<EqPaths>& curves, Result& result);

    std::map<std::string, Slot> slots_;  // by key
    // The last design, and what it was made of.
    std::vector<EqPaths> curves_;
    int sample_rate_ = 0;
    std::shared_ptr<const EqDesign> design_;
};

}  // namespace upmix
