#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "daemon/desktop/situation.hpp"
#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// Checks that sound which goes in comes out, by the blocks that the streams have really handled
/// and the links that the server really has.
///
/// While a fault lasts, it makes the output's links again, then replaces streams, and at last steps
/// aside for a while, so that apps play straight to the device.
class Watchdog {
public:
    /// `links` are those that the daemon makes itself. Call it only on a settled graph.
    void update(const Situation& situation, const std::set<pw::PortPair>& links, Step& step);
    /// For when there is nothing to watch, as there is no server.
    void reset() noexcept;

    /// Each rises when those streams are to be replaced.
    [[nodiscard]] unsigned output_generation() const noexcept { return output_generation_; }
    [[nodiscard]] unsigned inlet_generation() const noexcept { return inlet_generation_; }
    [[nodiscard]] bool stands_aside() const noexcept { return aside_.is_set(); }
    /// Why no sound gets through, or empty.
    [[nodiscard]] std::string fault() const;

private:
    struct Fault {
        enum class Place : std::uint8_t { links, output, streams, device };

        Place place;
        std::string cause;
    };

    [[nodiscard]] std::optional<Fault> find_stall(const Situation& situation,
                                                  const pw::Graph::Node& device, Step& step);
    [[nodiscard]] static std::optional<Fault> find_break(const Situation& situation,
                                                         const pw::Graph::Node& device,
                                                         const std::set<pw::PortPair>& links);
    void mend(const Fault& fault, const pw::Graph& graph, const std::set<pw::PortPair>& links,
              Step& step);

    /// A stream's count of blocks, and how long it may stay at that.
    struct Progress {
        std::uint64_t blocks = 0;
        Clock::time_point since;
    };

    std::map<pw::ObjectId, Progress> progress_;
    pw::ObjectId linked_output_ = pw::no_object;  ///< The last that was found without a fault.
    std::string cause_;
    unsigned remedies_ = 0;  ///< Since the sound last got through.
    Deadline patience_;
    Clock::duration trial_{};  ///< How long the last remedy must work.
    Deadline recovery_;
    Deadline aside_;
    Deadline relapse_;  ///< Pending while stepping aside again would be for longer.
    Clock::duration time_aside_{};
    unsigned output_generation_ = 0;
    unsigned inlet_generation_ = 0;
};

}  // namespace upmix::daemon
