#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

constexpr std::array main_speakers{Speaker::centre, Speaker::front_left, Speaker::rear_right,
                                   Speaker::front_right, Speaker::rear_left};

Process upmix_with(const Parameters& parameters = by_position()) {
    return [parameters](const Audio& input) { return render(input, parameters); };
}

Parameters steered_by(Steering steering) {
    Parameters parameters;
    parameters.surround.steering = steering;
    return parameters;
}

double loudness_change_db(const Audio& input, const Parameters& parameters) {
    const Audio output = render(input, parameters, format_of("2.0", "5.0"));
    return ratio_db(energy(output), energy(input));
}

double matrix_mix_isolation_db(const Parameters& parameters) {
    std::vector<Audio> parts;
    Audio whole = stereo(silence(2), 0, 0);
    for (const Speaker speaker : main_speakers) {
        const auto seed = static_cast<unsigned>(parts.size());
        parts.push_back(
            matrix_encoded(seed % 2 == 0 ? talker(2, seed) : plucked_notes(2, seed), speaker));
        whole = mixed(whole, parts.back());
    }
    double sum = 0;
    for (std::size_t n = 0; n < parts.size(); ++n) {
        const Followed out(upmix_with(parameters), parts[n], mixed(whole, parts[n], -1));
        sum += isolation_db(out.part, main_speakers.at(n));
    }
    return sum / static_cast<double>(parts.size());
}

}  // namespace

TEST_CASE("a lone source plays from its own speaker alone, matrix surrounds too") {
    const Signal voice = talker(1, 1);
    for (const Steering steering : {Steering::primary, Steering::correlation}) {
        for (const Speaker speaker : main_speakers) {
            CAPTURE(info(speaker).label);
            const Audio out = render(matrix_encoded(voice, speaker), steered_by(steering));
            CHECK(isolation_db(out, speaker) > (steering == Steering::primary ? 55 : 40));
        }
    }
}

TEST_CASE("a lone source is steered alike at any rate") {
    for (const int rate : {8'000, 22'050, 44'100, 96'000, 192'000}) {
        CAPTURE(rate);
        const Format format = format_of("2.0", "5.1", rate);
        CHECK(isolation_db(render(panned(talker(0.4, 1, rate), 0), {}, format), Speaker::centre) >
              55);
        const double behind = surround_share_db(render(diffuse_noise(1, 1, rate), {}, format));
        CHECK(behind > -6);
        CHECK(behind < -3);
    }
}

TEST_CASE("a panned source keeps its angle and stays in front") {
    const Signal source = plucked_notes(0.5, 1);
    // The direction of the velocity vector, for speakers at 0 and 30 degrees.
    const auto angle_deg = [&](const Signal& left, const Signal& right, const Signal& centre) {
        const auto gain = [&](const Signal& s) {
            return correlation(s, source) * std::sqrt(energy(s));
        };
        return 180 / std::numbers::pi *
               std::atan2((gain(left) - gain(right)) / 2,
                          (gain(left) + gain(right)) * std::sqrt(0.75) + gain(centre));
    };
    for (const double pan_db : {-24, -12, -7, -2, 1, 4, 9, 18}) {
        const Audio in = panned(source, pan_db);
        const Audio out = render(in);
        CHECK(std::abs(angle_deg(out[0], out[1], out[2]) - angle_deg(in[0], in[1], silence(0.5))) <
              2);
        CHECK(surround_share_db(out) < -55);
    }
}

TEST_CASE("dialogue under music goes to the centre, in every latency mode") {
    const Signal voice = talker(3, 2);
    const Audio music = backing(3, 3);
    struct Least {
        Latency latency;
        double purity_db;
        double out_of_sides_db;
    };
    for (const Least least :
         {Least{Latency::low, 9, 13}, {Latency::normal, 10.5, 15}, {Latency::high, 12.3, 17.5}}) {
        Parameters parameters = by_position();
        parameters.latency = least.latency;
        const Followed out(upmix_with(parameters), panned(voice, 0), music);
        CHECK(purity_db(out.mix[index(Speaker::centre)], voice) > least.purity_db);
        CHECK(surround_share_db(out.part) < -25.5);
        CHECK(share_db(out.part, {Speaker::front_left, Speaker::front_right}) <
              -least.out_of_sides_db);
    }
}

TEST_CASE("two hard-panned instruments are not taken for a room") {
    CHECK(surround_share_db(render({plucked_notes(3, 1), plucked_notes(3, 2)})) < -20);
}

TEST_CASE("diffuse sound surrounds the listener as far as surround.ambience asks") {
    const Audio room = diffuse_noise(2, 4);
    for (const Steering steering : {Steering::primary, Steering::correlation}) {
        Parameters parameters = steered_by(steering);
        const double by_default = surround_share_db(render(room, parameters));
        CHECK(by_default > -5);
        CHECK(by_default < -2);
        parameters.surround.ambience = 0.1F;
        CHECK(surround_share_db(render(room, parameters)) < by_default - 3);
    }
}

TEST_CASE("a source's reverb goes behind, and the source does not") {
    const Signal voice = talker(3, 5);
    // A panned source is harder: the weaker channel holds as much reverb as source.
    for (const auto& [pan_db, least_contrast_db] : {std::pair{0, 25}, {9, 13}}) {
        const Followed out(upmix_with(), panned(voice, pan_db), scaled(reverb_of(voice, 1), 0.5F));
        CHECK(surround_share_db(out.rest) > -14);
        CHECK(surround_share_db(out.rest) - surround_share_db(out.part) > least_contrast_db);
    }
}

TEST_CASE("five matrix-encoded sources at once are parted, and better at high latency") {
    Parameters parameters = by_position();
    CHECK(matrix_mix_isolation_db(parameters) > 4.5);  // all five share one register
    parameters.latency = Latency::high;
    CHECK(matrix_mix_isolation_db(parameters) > 6.1);
}

TEST_CASE("a matrix surround effect plays behind, under dialogue and music in front") {
    const Audio front =
        mixed(panned(talker(3, 1), 0), {plucked_notes(3, 2), plucked_notes(3, 3)}, 0.5F);
    for (const Speaker speaker : {Speaker::rear_left, Speaker::rear_right}) {
        const Followed out(upmix_with(), matrix_encoded(plucked_notes(3, 4), speaker), front);
        CHECK(isolation_db(out.part, speaker) > 8);
        CHECK(surround_share_db(out.rest) < -13.5);
    }
}

TEST_CASE("the upmix keeps the input's power, wherever the sound is") {
    const Signal noise = pink_noise(1, 6, default_rate, 160);
    for (const Steering steering : {Steering::primary, Steering::correlation}) {
        for (const Audio& input :
             {panned(noise, 0), panned(noise, 6), stereo(noise, 0, 1), diffuse_noise(1, 7),
              matrix_encoded(noise, Speaker::rear_left), mixed(backing(1, 1), panned(noise, 0))}) {
            CHECK(std::abs(loudness_change_db(input, steered_by(steering))) < 0.4);
        }
    }
}

TEST_CASE("steady noise gets steady gains") {
    // What a constant mix of the two inputs cannot explain is flutter. The scene is symmetric, so
    // the centre's mix is the mid signal; white noise makes it the same at every frequency.
    const Audio in = mixed({white_noise(3, 1), white_noise(3, 2)}, stereo(white_noise(3, 3), 1, 1));
    const Signal centre = render(in, by_position())[index(Speaker::centre)];
    CHECK(purity_db(excerpt(centre, 1), excerpt(mixed(in[0], in[1]), 1)) > 22);
}

TEST_CASE("steering does not depend on level") {
    const Audio in = mixed(backing(1, 2), panned(talker(1, 3), 0));
    const Audio loud = render(in);
    const Audio quiet = scaled(render(scaled(in, 1e-4F)), 1e4F);
    for (std::size_t channel = 0; channel < loud.size(); ++channel) {
        CHECK(error_db(quiet[channel], loud[channel]) < -60);
    }
}

TEST_CASE("a voice between spaced microphones is centred, unless compensation is off") {
    const Signal voice = talker(2, 4, 44'100);
    const Audio spaced{voice, delayed(voice, 26)};  // the patent's example
    const Format format = format_of("2.0", "5.1", 44'100);
    const Audio out = excerpt(render(spaced, by_position(), format), 0.1);
    CHECK(surround_share_db(out) < -30);
    CHECK(isolation_db(out, Speaker::centre) > 20);

    Parameters parameters = by_position();
    parameters.centre.delay_compensation = false;
    CHECK(surround_share_db(render(spaced, parameters, format)) > -10);
}

TEST_CASE("centre.width moves the centre to the front pair at constant power") {
    const Audio in = panned(talker(0.5, 1), 0);
    Parameters parameters;
    parameters.centre.width = 0.5F;
    CHECK(share_db(render(in, parameters), {Speaker::centre}) == doctest::Approx(-3).epsilon(0.02));
    CHECK(std::abs(loudness_change_db(in, parameters)) < 0.05);
    parameters.centre.width = 1;
    CHECK(share_db(render(in, parameters), {Speaker::centre}) < -100);
}

TEST_CASE("impact narrows the centre, and diffuseness and the linear curve widen it") {
    const Audio in = mixed(diffuse_noise(1, 1), panned(pink_noise(1, 2), 0));
    const auto centre_db = [&](const CentreParameters& centre) {
        Parameters parameters = by_position();
        parameters.centre = centre;
        return share_db(render(in, parameters), {Speaker::centre});
    };
    const double by_default = centre_db({});
    CHECK(centre_db({.impact = 8}) < by_default - 2);
    CHECK(centre_db({.diffuseness = 5}) > by_default + 0.3);
    CHECK(centre_db({.curve = CentreCurve::linear}) > by_default + 0.3);
    CHECK(centre_db({.impact = 1.001F}) == doctest::Approx(by_default).epsilon(0.01));
}

TEST_CASE("both attenuation curves lower the centre by 6 dB a unit and leave the sides") {
    const Signal noise = pink_noise(0.5, 3);
    for (const CentreCurve curve : {CentreCurve::linear, CentreCurve::reciprocal}) {
        Parameters parameters;
        parameters.centre.curve = curve;
        parameters.centre.attenuation = 3;
        CHECK(loudness_change_db(panned(noise, 0), parameters) ==
              doctest::Approx(-18.06).epsilon(0.01));
        CHECK(std::abs(loudness_change_db(stereo(noise, 1, 0), parameters)) < 0.05);
    }
}

TEST_CASE("7.1 has four mutually decorrelated surrounds") {
    const Audio out = render(diffuse_noise(1.5, 8), {}, format_of("2.0", "7.1"));
    for (std::size_t a = index(Speaker::rear_left); a < out.size(); ++a) {
        CHECK(ratio_db(energy(out[a]), energy(out)) > -13);
        for (std::size_t b = a + 1; b < out.size(); ++b) {
            CHECK(peak_correlation(out[a], out[b], frames_in(0.05)) < 0.4);
        }
    }
}

TEST_CASE("one dry voice is no room, whatever phase lies between its channels") {
    const Signal voice = talker(1.5, 1);
    const Signal quadrature = scaled(matrix_encoded(voice, Speaker::rear_left)[1], 2);
    for (const double degrees : {20, -45, 60, 90}) {
        CAPTURE(degrees);
        const double angle = degrees * std::numbers::pi / 180;
        const Signal shifted = mixed(scaled(voice, static_cast<float>(std::cos(angle))), quadrature,
                                     static_cast<float>(std::sin(angle)));
        CHECK(surround_share_db(render({voice, shifted})) < -25);
    }
}

TEST_CASE("nor is it when one channel is some milliseconds late") {
    const Signal voice = mixed(talker(2, 1), pink_noise(2, 2), 0.03F);
    for (const std::size_t frames : {70U, 130U, 240U}) {
        CAPTURE(frames);
        CHECK(surround_share_db(render({voice, delayed(voice, frames)})) < -15);
        CHECK(surround_share_db(render({delayed(voice, frames), voice})) < -15);
    }
}

}  // namespace upmix::test
