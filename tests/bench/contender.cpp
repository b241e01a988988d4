#include "tests/bench/contender.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "tests/cli/sound_file.hpp"

namespace upmix::bench {

using namespace test;

std::string shell_word(const std::string& text) {
    std::string word = "'";
    for (const char letter : text) {
        word += letter == '\'' ? "'\\''" : std::string(1, letter);
    }
    return word + '\'';
}

Contender upmix_contender(const std::string& name, const std::string& program,
                          const std::string& options) {
    return {name, fmt::format("{} render in.wav out.wav {}", shell_word(program), options)};
}

Contender ffmpeg_contender(const std::string& name, const std::string& filter_options,
                           bool floats) {
    return {name, fmt::format("ffmpeg -v error -y -threads 1 -filter_threads 1 -i in.wav "
                              "-af surround{}{} -c:a {} out.wav",
                              filter_options.empty() ? "" : "=", filter_options,
                              floats ? "pcm_f32le" : "pcm_s24le")};
}

Contender ffmpeg_filter(const std::string& graph) {
    return {graph,
            fmt::format("ffmpeg -v error -y -i in.wav -af '{}' -c:a pcm_f32le out.wav", graph)};
}

std::string run_checked(const ScratchFolder& folder, const std::string& script) {
    const CommandResult result = folder.run(script);
    if (result.status != 0) {
        throw std::runtime_error(fmt::format("{}\nfailed: {}", script, result.err));
    }
    return result.out;
}

AlignedContender::AlignedContender(Contender contender) : contender_(std::move(contender)) {
    const std::size_t moment = frames_in(0.25);
    Signal click = silence(0.5);
    click[moment] = 0.5F;
    const Signal left = (*this)(stereo(click, 1, 0)).front();
    const auto loudest = std::ranges::max_element(left, {}, [](float x) { return std::abs(x); });
    delay_ = std::max<std::size_t>(loudest - left.begin(), moment) - moment;
}

Audio AlignedContender::operator()(Audio input) const {
    const std::size_t frames = input.front().size();
    for (Signal& channel : input) {
        channel.resize(frames + frames_in(0.5));
    }
    save_sound(folder_.path("in.wav"), input);
    run_checked(folder_, "rm -f out.wav; " + contender_.command);
    Audio output = load_sound(folder_.path("out.wav")).audio;
    for (Signal& channel : output) {
        channel.resize(delay_ + frames);
        channel.erase(channel.begin(), channel.end() - static_cast<std::ptrdiff_t>(frames));
    }
    return output;
}

}  // namespace upmix::bench
