#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/equaliser/file.hpp"
#include "engine/equaliser/tally.hpp"

namespace upmix {

/// Puts an `EqualiserFile` together from its parts, in their order. Every member throws `EqFault`
/// past a limit.
class EqAssembler {
public:
    using Channels = std::vector<EqualiserFile::Channel>;

    /// Those that the next parts act on. None are all.
    void choose(Channels channels) noexcept { channels_ = std::move(channels); }
    [[nodiscard]] const Channels& chosen() const noexcept { return channels_; }

    void add(const std::optional<EqFilter>& filter);
    void add(const EqCurve& curve);
    void add(EqualiserFile::Multichannel impulses);
    void warn(const std::string& path, const std::string& what);
    void note_text_file(const std::string& path, bool blank) { file_.is_blank[path] = blank; }

    [[nodiscard]] EqualiserFile finish();

private:
    [[nodiscard]] EqualiserFile::Section& section();

    EqualiserFile file_;
    Channels channels_;
    std::size_t stage_ = 0;
    EqTally tally_;
};

}  // namespace upmix
