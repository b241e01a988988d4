#include "engine/hrir_cache.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <stdexcept>

#include "base/memory.hpp"
#include "engine/hrtf/load.hpp"

namespace upmix {
namespace {

std::string stamp_of(const std::string& path) {
    struct stat file {};
    if (stat(path.c_str(), &file) < 0) {
        return {};
    }
    return fmt::format("{} {} {}.{}", file.st_ino, file.st_size, file.st_mtim.tv_sec,
                       file.st_mtim.tv_nsec);
}

}  // namespace

const HrirCache::Result& HrirCache::load(const std::string& path, int sample_rate) {
    if (path == path_ && sample_rate == sample_rate_) {
        return result_;
    }
    path_ = path;
    stamp_ = stamp_of(path);
    sample_rate_ = sample_rate;
    try {
        result_ = {load_hrirs(path, sample_rate), {}};
    } catch (const std::exception& error) {
        result_ = {nullptr, error.what()};
    }
    release_free_memory();  // Parsing took megabytes.
    return result_;
}

void HrirCache::revalidate() {
    if (!result_.hrirs || stamp_of(path_) != stamp_) {
        sample_rate_ = 0;
    }
}

}  // namespace upmix
