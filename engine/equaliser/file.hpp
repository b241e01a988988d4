#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "dsp/equaliser/curve.hpp"
#include "dsp/layout.hpp"

namespace upmix {

/// An equaliser file as plain data. To draw it:
///
///     response_db(read_equaliser(path).curve(layout, channel), frequencies)
struct EqualiserFile {
    /// A speaker, or a channel's index in whatever layout plays.
    using Channel = std::variant<Speaker, std::size_t>;

    /// An impulse response with several channels.
    struct Multichannel {
        /// What speaks for four channels being the paths of true stereo, and not four speakers'.
        enum class Evidence : std::uint8_t { none, weak_middle_pair, stated };

        std::vector<std::shared_ptr<const ImpulseResponse>> channels;
        const Layout* layout = nullptr;  ///< Whose speakers they are for.
        bool labelled = false;           ///< The file says so. Otherwise it is the usual one.
        Evidence true_stereo = Evidence::none;
    };

    /// The lines that follow one choice of channels.
    struct Section {
        std::vector<Channel> channels;  ///< Empty is all.
        /// How many responses of four channels come before it. True stereo mixes the sides, so
        /// lines cannot change places with one.
        std::size_t stage;
        EqCurve curve{};
        std::vector<Multichannel> multichannel{};
    };

    std::vector<Section> sections;  ///< By rising stage.
    /// What was left out or changed, each as `FILE: what`.
    std::vector<std::string> warnings;
    std::map<std::string, bool> is_blank;  ///< Of each text file, by its path.

    /// What reaches one channel of `layout`.
    [[nodiscard]] EqPaths paths(const Layout& layout, std::size_t channel) const;
    /// The direct one of those.
    [[nodiscard]] EqCurve curve(const Layout& layout, std::size_t channel) const;
    /// Why it seems to be meant for other speakers than those of `layout`, or than its one
    /// `channel`. Empty if it fits.
    [[nodiscard]] std::string misfit(const Layout& layout,
                                     std::optional<std::size_t> channel = {}) const;
    /// Throws an `InputError` if an included file is blank that was not in `earlier`. An editor
    /// that is saving leaves it so for a moment, and its preamp must not go then.
    void check_none_emptied(const EqualiserFile& earlier) const;
};

/// Reads a file of AutoEq, REW, Equalizer APO or EasyEffects, or an impulse response;
/// docs/equalisers.md has the forms and their limits. Throws an `InputError` that starts with
/// `FILE:LINE:` or `FILE:`.
///
/// Each path that it tries is added to `sources`, also if it throws: a file can name others.
[[nodiscard]] EqualiserFile read_equaliser(const std::string& path,
                                           std::vector<std::string>* sources = nullptr);

/// As `read_equaliser`, for the bytes of a text file. `path` is for messages, and for finding the
/// files that it names.
[[nodiscard]] EqualiserFile parse_equaliser(std::string_view bytes, const std::string& path);

/// As `parse_equaliser`, for text from a stranger: it is refused if it names any file.
[[nodiscard]] EqualiserFile parse_lone_equaliser(std::string_view bytes, const std::string& path);

}  // namespace upmix
