#pragma once

#include <memory>
#include <string>

#include "dsp/headphones/hrir_set.hpp"

namespace upmix {

/// Remembers the last HRTF file read, or why it could not be: reading one takes far longer than
/// any other change of settings.
class HrirCache {
public:
    struct Result {
        std::shared_ptr<const HrirSet> hrirs;  ///< Null on failure.
        std::string error;
    };

    [[nodiscard]] const Result& load(const std::string& path, int sample_rate);
    /// The next `load` reads the file again if it failed, or has changed on disk.
    void revalidate();

private:
    std::string path_;
    std::string stamp_;    ///< The file's identity, size and time when it was read.
    int sample_rate_ = 0;  ///< 0 while nothing is remembered.
    Result result_;
};

}  // namespace upmix
