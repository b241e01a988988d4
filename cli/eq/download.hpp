#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace upmix::cli {

struct DownloadLimits {
    std::size_t bytes;  ///< After any decompression.
    std::chrono::milliseconds time;
};

/// The body at an `http` or `https` address. This is the project's only request to a network.
/// Throws a `std::runtime_error` that names the address and the cause.
[[nodiscard]] std::string download(const std::string& url, const DownloadLimits& limits);

}  // namespace upmix::cli
