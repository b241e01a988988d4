#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "base/descriptor.hpp"
#include "base/file_io.hpp"
#include "base/input_error.hpp"
#include "engine/equaliser/file.hpp"
#include "engine/equaliser/filter_line.hpp"
#include "engine/equaliser/impulse_file.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/lines.hpp"
#include "engine/equaliser/tally.hpp"
#include "engine/wiring.hpp"

namespace upmix {
namespace {

using Channels = std::vector<EqualiserFile::Channel>;

EqualiserFile::Channel channel_named(std::string_view word) {
    constexpr auto apo_names = std::to_array<std::pair<std::string_view, Speaker>>({
        {"l", Speaker::front_left},
        {"r", Speaker::front_right},
        {"c", Speaker::centre},
        {"sub", Speaker::lfe},
    });
    const std::string name = lower_case(word);
    for (const auto& [known, speaker] : apo_names) {
        if (name == known) {
            return speaker;
        }
    }
    if (const SpeakerInfo* speaker = find_speaker(name)) {
        return speaker->speaker;
    }
    for (std::size_t channel = 0; channel < speaker_count; ++channel) {
        if (name == std::to_string(channel + 1)) {
            return channel;
        }
    }
    throw EqFault(fmt::format(
        "{} is not a channel; those are all, L, R, C, SUB, a speaker such as RL, or 1 to {}",
        cite(word), speaker_count));
}

Channels scan_channels(LineScanner& line) {
    Channels channels;
    bool all = false;
    do {
        if (line.take("all")) {
            all = true;
        } else if (const auto named = channel_named(line.take_word());
                   std::ranges::find(channels, named) == channels.end()) {
            channels.push_back(named);
        }
        line.take(",");
    } while (!line.rest().empty());
    return all ? Channels{} : channels;
}

double scan_delay_ms(LineScanner& line) {
    double delay = line.take_number("a delay");
    if (line.take("samples")) {
        delay *= 1000 / eq_reference_rate;
    } else if (!line.take("ms")) {
        throw EqFault("a delay is in ms or samples");
    }
    line.expect_end();
    return in_range("the delay", delay, 0, eq_limits::delay_ms, " ms");
}

/// The file that the rest of a line names, from the folder of the file `parent`.
std::string named_path(std::string_view text, const std::string& parent) {
    if (text.size() >= 2 && text.starts_with('"') && text.ends_with('"')) {
        text = text.substr(1, text.size() - 2);
    }
    if (text.empty() || std::ranges::any_of(text, is_control)) {
        throw EqFault(fmt::format("{} is not a file's name", cite(text)));
    }
    std::string name(text);
    std::ranges::replace(name, '\\', '/');
    return std::filesystem::path(parent).parent_path() / name;
}

/// Throws for a line that is none of the commands that an equaliser follows.
[[noreturn]] void refuse_command(std::string_view text) {
    constexpr auto reasons = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"copy :", "Copy mixes channels, which an equaliser does not; see output.channel_map"},
        {"device :", "Device names a Windows device; tie the file to one in upmixd.conf instead"},
        {"stage :", "an equaliser runs at the stage post-mix only"},
        {"if :", "conditions are not supported; keep only the lines that should apply"},
        {"eval :", "expressions are not supported; write the values themselves"},
        {"vstplugin :", "VST plug-ins are not supported"},
        {"loudnesscorrection :", "LoudnessCorrection is not supported"},
    });
    for (const auto& [command, reason] : reasons) {
        if (LineScanner(text).take(command)) {
            throw EqFault(std::string(reason));
        }
    }
    const std::vector<std::string> commands{"Filter", "Preamp",      "GraphicEQ", "Channel",
                                            "Delay",  "Convolution", "Include"};
    const std::string_view word = text.substr(0, text.find_first_of(": "));
    throw EqFault(fmt::format("{} is not understood{}", cite(text),
                              std::ranges::find(commands, word) != commands.end()
                                  ? fmt::format("; a colon must follow {}", word)
                                  : did_you_mean(word, commands)));
}

class EqualiserReader {
public:
    explicit EqualiserReader(std::vector<std::string>& sources) : sources_(sources) {}

    /// Text or audio, whichever it is.
    void read(const std::string& path, bool must_be_audio = false);
    void parse(std::string_view bytes, const std::string& path);
    [[nodiscard]] EqualiserFile finish() noexcept { return std::move(file_); }

private:
    void follow(const EqLine& line, const std::string& path);
    void follow_named_file(const std::string& path, bool must_be_audio);
    void add(const std::optional<EqFilter>& filter);
    void add(const EqCurve& curve);
    void add(EqualiserFile::Multichannel impulses);
    [[nodiscard]] EqualiserFile::Section& section();

    EqualiserFile file_;
    Channels channels_;
    EqTally tally_;
    std::vector<std::string>& sources_;
    std::size_t files_ = 0;
    std::vector<std::pair<dev_t, ino_t>> open_;  // the text files that are being read
    std::size_t text_bytes_ = 0;
    std::size_t audio_bytes_ = 0;
};

void EqualiserReader::read(const std::string& path, bool must_be_audio) {
    if (++files_ > eq_limits::files) {
        throw EqFault(fmt::format("it is one more than the limit of {} files", eq_limits::files));
    }
    sources_.push_back(path);
    // Looked at first, as opening a device can have effects of its own.
    struct stat status {};
    if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
        throw EqFault(S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file");
    }
    const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    std::array<char, 4> start{};
    if (!file || pread(file.get(), start.data(), start.size(), 0) < 0) {
        throw EqFault(fmt::format("cannot read: {}", std::strerror(errno)));
    }
    const auto size = static_cast<std::size_t>(status.st_size);
    if (must_be_audio || looks_like_audio({start.data(), start.size()})) {
        audio_bytes_ += size;
        if (audio_bytes_ > eq_limits::audio_bytes) {
            throw EqFault(fmt::format("it passes the limit of {} MiB for impulse responses",
                                      eq_limits::audio_bytes >> 20));
        }
        add(read_impulses(file.get()));
        return;
    }
    const std::pair identity{status.st_dev, status.st_ino};
    if (std::ranges::find(open_, identity) != open_.end()) {
        throw EqFault("it includes itself");
    }
    text_bytes_ += size;
    if (text_bytes_ > largest_text_file) {
        throw EqFault(
            fmt::format("it passes the limit of {} MiB for text", largest_text_file >> 20));
    }
    open_.push_back(identity);
    parse(read_file(path), path);
    open_.pop_back();
}

void EqualiserReader::parse(std::string_view bytes, const std::string& path) {
    const Channels outside = channels_;
    for (const EqLine& line : command_lines(bytes, path)) {
        try {
            follow(line, path);
        } catch (const EqFault& fault) {
            fail_at(path, line.number, fault.what());
        }
    }
    channels_ = outside;
}

void EqualiserReader::follow(const EqLine& line, const std::string& path) {
    LineScanner whole(line.text);  // A file's name may hold a "#".
    if (const bool audio = whole.take("convolution :"); audio || whole.take("include :")) {
        follow_named_file(named_path(whole.rest(), path), audio);
        return;
    }
    const std::string_view text = std::string_view(line.text).substr(0, line.text.find('#'));
    LineScanner scanner(text);
    EqCurve curve;
    if (line.is_row) {
        add(scan_filter_row(scanner));
    } else if (scanner.take("filter")) {
        if (scanner.at_number()) {
            scanner.take_number("a filter's number");
        }
        if (!scanner.take(":")) {
            refuse_command(text);
        }
        add(scan_filter(scanner));
    } else if (scanner.take("preamp :")) {
        curve.gain_db = scanner.take_gain();
        scanner.expect_end();
        add(curve);
    } else if (scanner.take("graphiceq :")) {
        curve.graphics = {scan_graphic(scanner)};
        add(curve);
    } else if (scanner.take("delay :")) {
        curve.delay_ms = scan_delay_ms(scanner);
        add(curve);
    } else if (scanner.take("channel :")) {
        channels_ = scan_channels(scanner);
    } else if (scanner.take("device : all") || scanner.take("stage : post-mix")) {
        scanner.expect_end();
    } else {
        refuse_command(text);
    }
}

void EqualiserReader::follow_named_file(const std::string& path, bool must_be_audio) {
    try {
        read(path, must_be_audio);
    } catch (const EqFault& fault) {
        throw EqFault(fmt::format("{}: {}", path, fault.what()));
    }
}

void EqualiserReader::add(const std::optional<EqFilter>& filter) {
    if (filter) {
        EqCurve curve;
        curve.filters = {*filter};
        add(curve);
    }
}

void EqualiserReader::add(const EqCurve& curve) {
    tally_.count(curve, channels_);
    section().curve.append(curve);
}

void EqualiserReader::add(EqualiserFile::Multichannel impulses) {
    EqCurve longest;
    longest.impulses = {std::ranges::max(impulses.channels, {},
                                         [](const auto& impulse) { return impulse->taps.size(); })};
    if (impulses.channels.size() == 1) {
        add(longest);
    } else {
        tally_.count(longest, channels_);
        section().multichannel.push_back(std::move(impulses));
    }
}

EqualiserFile::Section& EqualiserReader::section() {
    const auto found =
        std::ranges::find(file_.sections, channels_, &EqualiserFile::Section::channels);
    if (found != file_.sections.end()) {
        return *found;
    }
    if (file_.sections.size() == eq_limits::channel_choices) {
        throw EqFault(
            fmt::format("the limit is {} different Channel lines", file_.sections.size()));
    }
    return file_.sections.emplace_back(EqualiserFile::Section{channels_, {}, {}});
}

}  // namespace

EqualiserFile read_equaliser(const std::string& path, std::vector<std::string>* sources) {
    std::vector<std::string> unused;
    EqualiserReader reader(sources != nullptr ? *sources : unused);
    try {
        reader.read(path);
    } catch (const EqFault& fault) {
        throw InputError(InputError::Kind::file, fmt::format("{}: {}", path, fault.what()));
    }
    return reader.finish();
}

EqualiserFile parse_equaliser(std::string_view bytes, const std::string& path) {
    std::vector<std::string> sources;
    EqualiserReader reader(sources);
    reader.parse(bytes, path);
    return reader.finish();
}

}  // namespace upmix
