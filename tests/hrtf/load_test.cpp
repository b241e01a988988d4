#include "engine/hrtf/load.hpp"

#include <doctest/doctest.h>
#include <sndfile.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <limits>
#include <map>
#include <numeric>
#include <span>
#include <stdexcept>
#include <string>

#include "dsp/transform/filter_design.hpp"
#include "engine/resampled_response.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {
namespace {

/// A file with no telling extension. Channel c holds one sample of `level` times c + 1, at frame 0.
std::string impulse_wav(const ScratchFolder& folder, int channels, int rate, float level = 0.05F,
                        std::size_t frames = 100) {
    std::string path = folder.path("head");
    SF_INFO info{0, rate, channels, SF_FORMAT_WAV | SF_FORMAT_FLOAT, 0, 0};
    SNDFILE* file = sf_open(path.c_str(), SFM_WRITE, &info);
    Signal samples(frames * channels);
    for (int channel = 0; channel < channels; ++channel) {
        samples[channel] = level * static_cast<float>(channel + 1);
    }
    sf_write_float(file, samples.data(), static_cast<sf_count_t>(samples.size()));
    sf_close(file);
    return path;
}

void check_refusal(const std::string& path, const std::string& cause) {
    std::string message;
    try {
        static_cast<void>(load_hrirs(path, default_rate));
    } catch (const std::runtime_error& error) {
        message = error.what();
    }
    CAPTURE(message);
    CHECK(message.find(path) != std::string::npos);
    CHECK(message.find(cause) != std::string::npos);
}

}  // namespace

TEST_CASE("a HeSuVi file's channels go to the right speakers and ears, at any rate") {
    const std::map<float, std::pair<int, int>> channels{
        {30, {1, 2}},  {90, {3, 4}},    {145, {5, 6}},    {0, {7, 14}},
        {-30, {9, 8}}, {-90, {11, 10}}, {-145, {13, 12}},
    };
    const auto channel_in = [](const Signal& ear) {
        return doctest::Approx(std::accumulate(ear.begin(), ear.end(), 0.0) / 0.05).epsilon(0.01);
    };
    const ScratchFolder folder;
    for (const int rate : {16'000, 44'100, 192'000}) {
        const auto set = load_hrirs(impulse_wav(folder, 14, 44'100), rate);
        CHECK(set->sample_rate == rate);
        for (const Hrir& hrir : std::span(set->directions).first(channels.size())) {
            CHECK(channel_in(hrir.left) == channels.at(hrir.azimuth_deg).first);
            CHECK(channel_in(hrir.right) == channels.at(hrir.azimuth_deg).second);
        }
    }
}

TEST_CASE("the right side of a seven-channel HeSuVi file is the mirror image of its left") {
    const std::map<float, std::pair<float, float>> channels{
        {30, {1, 2}},  {90, {3, 4}},  {145, {5, 6}},  {0, {7, 7}},
        {-30, {2, 1}}, {-90, {4, 3}}, {-145, {6, 5}},
    };
    const ScratchFolder folder;
    const auto set = load_hrirs(impulse_wav(folder, 7, default_rate, 1), default_rate);
    for (const Hrir& hrir : std::span(set->directions).first(channels.size())) {
        CHECK(std::pair(hrir.left[0], hrir.right[0]) == channels.at(hrir.azimuth_deg));
    }
}

TEST_CASE("a raised speaker borrows a HeSuVi response on its side, with a peak at 8 kHz") {
    const ScratchFolder folder;
    const auto set = load_hrirs(impulse_wav(folder, 7, default_rate, 1), default_rate);
    for (const auto& [azimuth, left, right] : {std::tuple{45.F, 1, 2}, {-135.F, 6, 5}}) {
        const auto raised = std::ranges::find(set->directions, azimuth, &Hrir::azimuth_deg);
        REQUIRE(raised != set->directions.end());
        CHECK(raised->elevation_deg == 30);
        for (const auto& [ear, level] : {std::pair{raised->left, left}, {raised->right, right}}) {
            const FrequencyResponse bins = frequency_response(ear, default_rate / 100);
            CHECK(std::abs(bins[5]) == doctest::Approx(level).epsilon(0.01));
            CHECK(std::abs(bins[80]) == doctest::Approx(1.585 * level).epsilon(0.01));
        }
    }
}

TEST_CASE("a long response is cut to 0.3 s") {
    const ScratchFolder folder;
    const auto set = load_hrirs(impulse_wav(folder, 14, 8'000, 0.05F, 8'000), 8'000);
    CHECK(set->directions.front().left.size() == 2'400);
}

TEST_CASE("a file that cannot serve is refused with its name and the cause") {
    const ScratchFolder folder;
    check_refusal(folder.path("absent"), "No such file");
    check_refusal(folder.path(), "not a regular file");
    check_refusal(folder.write("head", ""), "empty");
    check_refusal(folder.write("head", "<html>Not found</html>"), "neither a SOFA file nor");
    check_refusal(impulse_wav(folder, 2, 48'000), "14 channels, and this has 2");
    check_refusal(impulse_wav(folder, 14, 100), "100 Hz");
    check_refusal(impulse_wav(folder, 14, 48'000, 0), "silent");
    check_refusal(impulse_wav(folder, 14, 48'000, std::numeric_limits<float>::quiet_NaN()),
                  "not a number");

    std::ifstream whole(default_hrir_path(), std::ios::binary);
    const std::string sofa(std::istreambuf_iterator<char>(whole), {});
    for (const std::size_t length : {std::size_t{4}, std::size_t{5'000}, sofa.size() / 2}) {
        check_refusal(folder.write("head", sofa.substr(0, length)), "damaged");
    }
}

TEST_CASE("a head's responses are resampled as each would be alone") {
    constexpr int file_rate = 44'100;
    constexpr std::size_t margin = 88;
    const std::shared_ptr<const HrirSet> measured = load_hrirs("", file_rate);
    for (const int rate : {8'000, 16'000, 47'999, 48'000, 192'000}) {
        CAPTURE(rate);
        const std::shared_ptr<const HrirSet> head = load_hrirs("", rate);
        for (std::size_t n = 0; n < measured->directions.size(); ++n) {
            const Signal alone = resampled_response(measured->directions[n].right, file_rate, rate,
                                                    margin, Passband::narrow);
            REQUIRE(head->directions[n].right.size() == alone.size());
            CHECK(error_db(head->directions[n].right, alone) < -100);
        }
    }
}

}  // namespace upmix::test
