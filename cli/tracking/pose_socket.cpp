#include "cli/tracking/pose_socket.hpp"

#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <memory>
#include <system_error>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "dsp/headphones/rotation.hpp"

namespace upmix::cli {
namespace {

constexpr std::size_t pose_numbers = 6;
constexpr std::size_t pose_bytes = pose_numbers * sizeof(double);
/// A flood of packets yields to the keyboard after this many.
constexpr int packets_per_turn = 256;

}  // namespace

std::optional<HeadPose> parse_opentrack(std::span<const std::byte> packet) noexcept {
    if (packet.size() != pose_bytes) {
        return std::nullopt;
    }
    std::array<double, pose_numbers> numbers{};
    for (std::size_t n = 0; n < numbers.size(); ++n) {
        std::uint64_t bits = 0;
        for (std::size_t byte = 0; byte < sizeof(bits); ++byte) {
            bits |= std::to_integer<std::uint64_t>(packet[n * sizeof(bits) + byte]) << (8 * byte);
        }
        numbers[n] = std::bit_cast<double>(bits);
    }
    const auto [x, y, z, yaw, pitch, roll] = numbers;
    if (!std::isfinite(x + y + z) || !is_pose(yaw, pitch, roll)) {
        return std::nullopt;
    }
    // Its yaw is positive to the right.
    return HeadPose{static_cast<float>(-yaw), static_cast<float>(pitch), static_cast<float>(roll)};
}

PoseSocket::PoseSocket(const std::string& address, int port) {
    addrinfo wanted{};
    wanted.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
    wanted.ai_socktype = SOCK_DGRAM;
    addrinfo* found = nullptr;
    if (getaddrinfo(address.c_str(), std::to_string(port).c_str(), &wanted, &found) != 0) {
        throw UsageError(
            fmt::format("--listen is {}; it must be an address such as 127.0.0.1", cite(address)));
    }
    const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);
    socket_ = Descriptor(socket(found->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (!socket_ || bind(socket_.get(), found->ai_addr, found->ai_addrlen) != 0) {
        const int cause = errno;
        throw std::system_error(cause, std::generic_category(),
                                fmt::format("cannot listen on {} port {}", address, port));
    }
}

int PoseSocket::port() const noexcept {
    sockaddr_in6 own{};  // Both families keep the port in the same place.
    socklen_t size = sizeof(own);
    getsockname(socket_.get(), reinterpret_cast<sockaddr*>(&own), &size);
    return ntohs(own.sin6_port);
}

std::optional<HeadPose> PoseSocket::take_newest() const noexcept {
    std::optional<HeadPose> newest;
    std::array<std::byte, pose_bytes + 1> packet{};  // A longer one must not be cut to fit.
    for (int n = 0; n < packets_per_turn; ++n) {
        const ssize_t size = recv(socket_.get(), packet.data(), packet.size(), 0);
        if (size < 0) {
            break;
        }
        if (const auto pose = parse_opentrack(std::span(packet).first(size))) {
            newest = pose;
        }
    }
    return newest;
}

}  // namespace upmix::cli
