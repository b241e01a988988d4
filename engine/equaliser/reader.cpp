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
#include "engine/equaliser/assembler.hpp"
#include "engine/equaliser/easyeffects.hpp"
#include "engine/equaliser/file.hpp"
#include "engine/equaliser/filter_line.hpp"
#include "engine/equaliser/impulse_file.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/lines.hpp"
#include "engine/equaliser/other_formats.hpp"
#include "engine/equaliser/response_table.hpp"
#include "engine/wiring.hpp"

namespace upmix {
namespace {

using Channels = EqAssembler::Channels;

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
    } while (!line.at_end());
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

/// The file that the rest of a line names, from the folder of the file `parent`. Equalizer APO's
/// editor leaves the name out until one is chosen.
std::optional<std::string> named_path(std::string_view text, const std::string& parent) {
    if (text.size() >= 2 && text.starts_with('"') && text.ends_with('"')) {
        text = text.substr(1, text.size() - 2);
    }
    if (text.empty()) {
        return std::nullopt;
    }
    if (std::ranges::any_of(text, is_control)) {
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
    throw EqFault(fmt::format("{} is not understood{}", cite(text), did_you_mean(word, commands)));
}

/// Takes a command's name and its colon, which text from a web page often lacks.
bool take_command(LineScanner& line, std::string_view name) noexcept {
    if (!line.take(name)) {
        return false;
    }
    line.take(":");
    return true;
}

/// Takes what stands between `Filter` and `ON`. Equalizer APO allows any label before the colon.
void take_filter_label(LineScanner& line) {
    const std::string label = ' ' + lower_case(line.rest().substr(0, line.rest().find(':'))) + ' ';
    if (line.rest().find(':') != std::string_view::npos &&
        label.find(" on ") == std::string::npos) {
        line.take_through(':');
    } else if (line.at_number()) {
        line.take_number("a filter's number");
    }
}

class EqualiserReader {
public:
    explicit EqualiserReader(std::vector<std::string>& sources) : sources_(sources) {}

    /// Text or audio, whichever it is.
    void read(const std::string& path);
    void parse(std::string_view bytes, const std::string& path);
    void forbid_files() noexcept { opens_files_ = false; }
    [[nodiscard]] EqualiserFile finish() { return assembler_.finish(); }

private:
    struct OpenFile {
        Descriptor descriptor;
        struct stat status;
        bool is_audio;
    };

    [[nodiscard]] OpenFile open_file(const std::string& path);
    [[nodiscard]] EqualiserFile::Multichannel read_audio(const OpenFile& file);
    [[nodiscard]] EqualiserFile::Multichannel read_named_audio(const std::string& path);
    void follow_lines(const std::vector<EqLine>& lines, const std::string& path);
    void follow(const EqLine& line, const std::string& path);

    EqAssembler assembler_;
    std::vector<std::string>& sources_;
    bool opens_files_ = true;
    std::size_t files_ = 0;
    std::size_t texts_ = 0;
    std::vector<std::pair<dev_t, ino_t>> open_;  // the text files that are being read
    std::size_t text_bytes_ = 0;
    std::size_t audio_bytes_ = 0;
};

/// The result of `action`. A fault in it gets the name of the file that it is about.
template <typename Action>
auto about_file(const std::string& path, const Action& action) {
    try {
        return action();
    } catch (const EqFault& fault) {
        throw EqFault(fmt::format("{}: {}", path, fault.what()));
    }
}

/// The result of `reading` the outermost file.
template <typename Reading>
EqualiserFile read_whole(const std::string& path, std::vector<std::string>& sources,
                         const Reading& reading) {
    try {
        EqualiserReader reader(sources);
        reading(reader);
        return reader.finish();
    } catch (const EqFault& fault) {
        throw InputError(InputError::Kind::file, fmt::format("{}: {}", path, fault.what()));
    }
}

EqualiserReader::OpenFile EqualiserReader::open_file(const std::string& path) {
    if (!opens_files_) {
        throw EqFault("a downloaded equaliser may not name a file");
    }
    if (++files_ > eq_limits::files) {
        throw EqFault(fmt::format("it is one more than the limit of {} files", eq_limits::files));
    }
    sources_.push_back(path);
    // Looked at first, as opening a device can have effects of its own.
    struct stat status {};
    if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
        throw EqFault(S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file");
    }
    Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
    std::array<char, 4> start{};
    if (!file || pread(file.get(), start.data(), start.size(), 0) < 0) {
        throw EqFault(fmt::format("cannot read: {}", std::strerror(errno)));
    }
    return {std::move(file), status, looks_like_audio({start.data(), start.size()})};
}

EqualiserFile::Multichannel EqualiserReader::read_audio(const OpenFile& file) {
    audio_bytes_ += static_cast<std::size_t>(file.status.st_size);
    if (audio_bytes_ > eq_limits::audio_bytes) {
        throw EqFault(fmt::format("it passes the limit of {} MiB for impulse responses",
                                  eq_limits::audio_bytes >> 20));
    }
    return read_impulses(file.descriptor.get());
}

EqualiserFile::Multichannel EqualiserReader::read_named_audio(const std::string& path) {
    return about_file(path, [&] { return read_audio(open_file(path)); });
}

void EqualiserReader::read(const std::string& path) {
    const OpenFile file = open_file(path);
    if (file.is_audio) {
        assembler_.add(read_audio(file));
        return;
    }
    const std::pair identity{file.status.st_dev, file.status.st_ino};
    if (std::ranges::find(open_, identity) != open_.end()) {
        throw EqFault("it includes itself");
    }
    text_bytes_ += static_cast<std::size_t>(file.status.st_size);
    if (text_bytes_ > largest_text_file) {
        throw EqFault(
            fmt::format("it passes the limit of {} MiB for text", largest_text_file >> 20));
    }
    open_.push_back(identity);
    parse(read_file(path), path);
    open_.pop_back();
}

void EqualiserReader::parse(std::string_view bytes, const std::string& path) {
    const std::string text = plain_text(bytes, path);
    const bool blank = text.find_first_not_of(" \t\n") == std::string::npos;
    if (++texts_ == 1 && blank) {
        // An editor that is saving leaves it so for a moment, and the preamp must not go then.
        fail_at(path, 1, "the file is empty");
    }
    assembler_.note_text_file(path, blank);
    if (trim(text).starts_with('{')) {
        add_easyeffects_preset(
            JsonValue::parse(text, path), path,
            [this](const std::string& kernel) { return read_named_audio(kernel); }, assembler_);
    } else if (const std::vector<EqLine> lines = split_lines(text); is_autoeq_table(lines)) {
        assembler_.add(read_autoeq_table(lines, path));
    } else {
        follow_lines(lines, path);
    }
}

void EqualiserReader::follow_lines(const std::vector<EqLine>& lines, const std::string& path) {
    const Channels outside = assembler_.chosen();
    for (const EqLine& line : command_lines(lines)) {
        try {
            follow(line, path);
        } catch (const EqFault& fault) {
            if (const std::string_view advice = advice_on_other_format(lines); !advice.empty()) {
                throw EqFault(std::string(advice));
            }
            fail_at(path, line.number, fault.what());
        }
    }
    assembler_.choose(outside);
}

void EqualiserReader::follow(const EqLine& line, const std::string& path) {
    LineScanner whole(line.text);  // A file's name may hold a "#".
    if (const bool audio = take_command(whole, "convolution");
        audio || take_command(whole, "include")) {
        const std::optional<std::string> named = named_path(whole.rest(), path);
        if (named && audio) {
            assembler_.add(read_named_audio(*named));
        } else if (named) {
            about_file(*named, [&] { read(*named); });
        }
        return;
    }
    const std::string_view text = std::string_view(line.text).substr(0, line.text.find('#'));
    LineScanner scanner(text);
    EqCurve curve;
    if (line.is_row) {
        assembler_.add(scan_filter_row(scanner));
    } else if (scanner.take("filter")) {
        take_filter_label(scanner);
        assembler_.add(scan_filter(scanner));
    } else if (take_command(scanner, "preamp")) {
        curve.gain_db = scanner.take_gain();
        scanner.expect_end();
        assembler_.add(curve);
    } else if (take_command(scanner, "graphiceq")) {
        if (std::optional<GraphicEq> graphic = scan_graphic(scanner.rest())) {
            curve.graphics = {std::move(*graphic)};
            assembler_.add(curve);
        }
    } else if (take_command(scanner, "delay")) {
        curve.delay_ms = scan_delay_ms(scanner);
        assembler_.add(curve);
    } else if (take_command(scanner, "channel")) {
        assembler_.choose(scan_channels(scanner));
    } else if (scanner.take("device : all") || scanner.take("stage : post-mix")) {
        scanner.expect_end();
    } else {
        refuse_command(text);
    }
}

}  // namespace

EqualiserFile read_equaliser(const std::string& path, std::vector<std::string>* sources) {
    std::vector<std::string> unused;
    return read_whole(path, sources != nullptr ? *sources : unused,
                      [&](EqualiserReader& reader) { reader.read(path); });
}

EqualiserFile parse_equaliser(std::string_view bytes, const std::string& path) {
    std::vector<std::string> sources;
    return read_whole(path, sources, [&](EqualiserReader& reader) { reader.parse(bytes, path); });
}

EqualiserFile parse_lone_equaliser(std::string_view bytes, const std::string& path) {
    std::vector<std::string> sources;
    return read_whole(path, sources, [&](EqualiserReader& reader) {
        reader.forbid_files();
        reader.parse(bytes, path);
    });
}

}  // namespace upmix
