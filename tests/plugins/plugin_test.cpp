#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <numbers>
#include <random>

#include "engine/hrtf/load.hpp"
#include "tests/plugins/host.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

constexpr std::array<std::string_view, 6> labels{
    "upmix_5_1", "upmix_7_1", "upmix_7_1_4", "upmix_headphones", "upmix_stereo", "upmix_virtual"};

Audio scene(double seconds) {
    return mixed(diffuse_noise(seconds, 1), panned(sine(250, seconds), 0));
}

std::string joined(const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) {
        text += word + ' ';
    }
    return text;
}

TEST_CASE("ports keep the order in which they were released") {
    const std::string common =
        "latency preset bypass output.gain_db voice.gain_db dynamics.range_db mono.width "
        "centre.gain_db centre.attenuation centre.impact centre.diffuseness centre.time_ms "
        "transients.gain_db ";
    const std::string surround = common + "centre.width surround.gain_db surround.ambience ";
    const std::string five = surround +
                             "bass.gain_db speakers.fl.trim_db speakers.fr.trim_db "
                             "speakers.fc.trim_db speakers.lfe.trim_db speakers.rl.trim_db "
                             "speakers.rr.trim_db ";
    const std::string seven = five + "speakers.sl.trim_db speakers.sr.trim_db ";
    const std::string pair = "in_fl in_fr out_fl out_fr ";
    const std::string six = pair + "out_fc out_lfe out_rl out_rr ";
    const std::array<std::string, 6> released{
        six + five,
        six + "out_sl out_sr " + seven,
        six + "out_sl out_sr out_tfl out_tfr out_trl out_trr " + seven +
            "speakers.tfl.trim_db speakers.tfr.trim_db speakers.trl.trim_db speakers.trr.trim_db "
            "height.gain_db height.ambience ",
        pair + surround,
        pair + common,
        pair + common + "surround.gain_db surround.ambience virtual.span_deg virtual.strength "};
    for (std::size_t i = 0; i < labels.size(); ++i) {
        const std::string ports = joined(Host(Standard::ladspa, labels[i]).ports());
        CHECK(ports.substr(0, released[i].size()) == released[i]);
    }
}

TEST_CASE("neither the standard, the block size nor shared buffers change a sample") {
    const Audio input = scene(0.4);
    for (const std::string_view label : labels) {
        CAPTURE(label);
        const Audio wanted = Host(Standard::ladspa, label).run(input);
        CHECK(energy(wanted) > 0.5 * energy(input));
        Host host(Standard::lv2, label);
        for (const std::size_t block : {1, 63, 4096, 19'200}) {
            host.activate();
            CHECK((host.run(input, block, block % 2 == 1) == wanted));
        }
        CHECK(host.heap_calls() == 0);
    }
}

TEST_CASE("the reported latency is the real one, at any rate") {
    for (const int rate : {22'050, 44'100, 96'000}) {
        Host host(Standard::lv2, "upmix_5_1", rate);
        const Signal noise = white_noise(0.3, 1, rate);
        const Signal left = host.run(stereo(noise, 1, 0))[0];
        const auto latency = static_cast<std::size_t>(host.control("latency"));
        CHECK(correlation(left, delayed(noise, latency)) > 0.99);
    }
}

TEST_CASE("a jump of any control is heard as a glide") {
    // What is left of three samples when a sine of this frequency is taken out.
    constexpr double hz = 250;
    const auto largest_click = [](const Signal& signal) {
        const double twice_cosine = 2 * std::cos(2 * std::numbers::pi * hz / default_rate);
        double largest = 0;
        for (std::size_t n = 2; n < signal.size(); ++n) {
            largest = std::max(largest,
                               std::abs(signal[n] - twice_cosine * signal[n - 1] + signal[n - 2]));
        }
        return largest;
    };
    Host host(Standard::lv2, "upmix_5_1");
    const Audio tone = panned(sine(hz, 0.2), 3);
    Audio before = host.run(tone);
    for (std::size_t port = 3 + host.outputs(); port < host.ports().size(); ++port) {
        CAPTURE(host.ports()[port]);
        float& control = host.control(host.ports()[port]);
        const float usual = control;
        for (const float value : {host.hint(port).UpperBound, host.hint(port).LowerBound, usual}) {
            control = value;
            const Audio after = host.run(tone);
            for (std::size_t channel = 0; channel < after.size(); ++channel) {
                Signal across(before[channel].end() - 2, before[channel].end());
                across.insert(across.end(), after[channel].begin(), after[channel].end());
                CHECK(largest_click(across) < 1e-3);
            }
            before = after;
        }
    }
}

TEST_CASE("a control acts while the audio runs") {
    Host host(Standard::ladspa, "upmix_5_1");
    const Audio input = diffuse_noise(0.5, 1);
    const Audio usual = excerpt(host.run(input), 0.25);
    host.control("surround.gain_db") = -12;
    const Audio quieter = excerpt(host.run(input), 0.25);
    CHECK(std::abs(ratio_db(energy(quieter[4]), energy(usual[4])) + 12) < 1.5);
    host.control("bypass") = 1;
    CHECK(energy(excerpt(host.run(input), 0.25)[4]) == 0);
}

TEST_CASE("wild automation allocates nothing, and stays within full scale") {
    std::mt19937 random(1);
    const std::array<float, 3> broken{std::numeric_limits<float>::quiet_NaN(),
                                      std::numeric_limits<float>::infinity(), -1e30F};
    const Audio input = scaled(scene(0.02), 4);
    for (const std::string_view label : labels) {
        CAPTURE(label);
        Host host(Standard::lv2, label);
        const std::size_t first = 3 + host.outputs();
        for (int step = 0; step < 150; ++step) {
            const std::size_t port = first + random() % (host.ports().size() - first);
            std::uniform_real_distribution<float> valid(host.hint(port).LowerBound,
                                                        host.hint(port).UpperBound);
            host.control(host.ports()[port]) = step % 7 == 0 ? broken[step % 3] : valid(random);
            for (const Signal& channel : host.run(input, 1 + random() % 700)) {
                REQUIRE(std::ranges::all_of(channel, [](float x) { return std::abs(x) <= 1; }));
            }
        }
        CHECK(host.heap_calls() == 0);
    }
}

TEST_CASE("the environment holds what no control can, and a fault in it refuses the plug-in") {
    const auto with = [](const char* settings) {
        setenv("UPMIX_PLUGIN_SETTINGS", settings, 1);
        Host host(Standard::ladspa, "upmix_5_1");
        unsetenv("UPMIX_PLUGIN_SETTINGS");
        return host.loaded() ? host.run(scene(0.2)) : Audio{};
    };
    CHECK(energy(with("")[3]) > 0);
    CHECK(energy(with("latency=low; bass.mode=off")[3]) == 0);
    CHECK(with("bass.mode=loud").empty());
    CHECK(with("output.eq=/no/such/file").empty());
    CHECK_FALSE(Host(Standard::lv2, "upmix_5_1", 1).loaded());
}

TEST_CASE("the built-in head sounds exactly as its file does, which is then not unpacked") {
    const ScratchFolder folder;
    std::filesystem::copy_file(default_hrir_path(), folder.path("head"));
    const auto play = [](const std::string& file, int rate) {
        setenv("UPMIX_PLUGIN_SETTINGS", ("headphones.file=" + file).c_str(), 1);
        Host host(Standard::ladspa, "upmix_headphones", rate);
        unsetenv("UPMIX_PLUGIN_SETTINGS");
        REQUIRE(host.loaded());
        return host.run(scene(0.1));
    };
    for (const int rate : {44'100, 48'000}) {
        Audio from_file;
        Audio built_in;
        const std::size_t file_calls =
            heap_calls_in([&] { from_file = play(folder.path("head"), rate); });
        const std::size_t built_in_calls = heap_calls_in([&] { built_in = play("", rate); });
        CHECK(energy(built_in) > 0);
        CHECK((built_in == from_file));
        CHECK(built_in_calls + 200 < file_calls);  // libmysofa makes over a thousand.
    }
}

TEST_CASE("headphone plug-ins share a head, as long as its file and the rate stay the same") {
    const ScratchFolder folder;
    const std::string head = folder.path("head");
    std::filesystem::copy_file(default_hrir_path(), head);
    const auto with = [&](const std::string& settings, int rate = default_rate) {
        setenv("UPMIX_PLUGIN_SETTINGS", ("headphones.file=" + head + settings).c_str(), 1);
        Host host(Standard::ladspa, "upmix_headphones", rate);
        unsetenv("UPMIX_PLUGIN_SETTINGS");
        return host.loaded() ? host.run(scene(0.1)) : Audio{};
    };
    Audio first;
    Audio second;
    const std::size_t first_calls = heap_calls_in([&] { first = with(""); });
    const std::size_t second_calls = heap_calls_in([&] { second = with(""); });
    CHECK(energy(first) > 0);
    CHECK((second == first));
    CHECK(second_calls < first_calls);
    // A design for each of its engines would take several times as many.
    CHECK(second_calls < 2 * heap_calls_in([] { const Host host(Standard::ladspa, "upmix_5_1"); }));

    CHECK((with(";headphones.room=cinema") != first));
    CHECK(energy(with("", 32'000)) > 0);
    CHECK((with("") == first));
    folder.write("head", "no longer a head");
    CHECK(with("").empty());
}

}  // namespace
}  // namespace upmix::test
