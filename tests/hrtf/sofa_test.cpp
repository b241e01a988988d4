// SOFA files in each convention, written by netCDF's `ncgen`.

#include <doctest/doctest.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include "dsp/headphones/ear_filters.hpp"
#include "dsp/headphones/timbre.hpp"
#include "dsp/layout.hpp"
#include "engine/hrtf/load.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

using Values = std::vector<double>;
constexpr double one_degree = std::numbers::pi / 180;

/// The made-up head's gain at one ear, which tells the direction.
double ear_gain(Direction from, bool left) {
    const double azimuth = from.azimuth_deg * one_degree;
    return 3 + (left ? 1 : -1) * std::sin(azimuth) + std::cos(azimuth) + from.elevation_deg / 30;
}

std::vector<Direction> ring(int from_deg, int to_deg, float elevation_deg = 0) {
    std::vector<Direction> directions;
    for (int azimuth = from_deg; azimuth <= to_deg; azimuth += 5) {
        directions.push_back({static_cast<float>(azimuth), elevation_deg});
    }
    return directions;
}

/// Starts as a plain SimpleFreeFieldHRIR file, whose responses are six taps long.
struct SofaFile {
    struct Variable {
        std::string dimensions;
        Values values;
        std::string type{};
    };

    explicit SofaFile(std::vector<Direction> measured = ring(0, 355))
        : directions(std::move(measured)) {
        sizes["M"] = directions.size();
        variables["SourcePosition"] = {"M,C", each([](Direction d) {
                                           return Values{d.azimuth_deg, d.elevation_deg, 2};
                                       }),
                                       "spherical"};
        variables["Data.IR"] = {"M,R,N", responses(true)};
    }

    [[nodiscard]] Values each(Values (*row)(Direction)) const {
        Values all;
        for (const Direction direction : directions) {
            std::ranges::copy(row(direction), std::back_inserter(all));
        }
        return all;
    }

    /// `stride` is in values: from one direction to the next, and between the ears.
    [[nodiscard]] Values responses(bool left_first,
                                   std::array<std::size_t, 2> stride = {12, 6}) const {
        Values all(12 * directions.size());
        for (std::size_t d = 0; d < directions.size(); ++d) {
            all[d * stride[0]] = ear_gain(directions[d], left_first);
            all[d * stride[0] + stride[1]] = ear_gain(directions[d], !left_first);
        }
        return all;
    }

    [[nodiscard]] std::shared_ptr<const HrirSet> load() const {
        std::string text = "netcdf head { dimensions:\n";
        for (const auto& [name, size] : sizes) {
            text += fmt::format("{} = {};\n", name, size);
        }
        text += "variables:\n";
        std::string data = "data:\n";
        for (const auto& [name, variable] : variables) {
            text += fmt::format("double {}({});\n", name, variable.dimensions);
            if (compressed && name.starts_with("Data.IR")) {
                text +=
                    fmt::format("{0}:_DeflateLevel = 1; {0}:_Shuffle = \"{1}\";\n", name, shuffled);
            }
            if (!variable.type.empty()) {
                text += fmt::format("{}:Type = \"{}\";\n", name, variable.type);
            }
            data += fmt::format("{} = {:f};\n", name, fmt::join(variable.values, ", "));
        }
        text += fmt::format(R"(:Conventions = "SOFA"; :SOFAConventions = "{}"; :DataType = "{}";)",
                            convention, data_type);
        for (const char* name : {"Version", "Title", "License", "Comment", "History", "Origin"}) {
            text += fmt::format(":{} = \"1.0\";\n", name);
        }
        const ScratchFolder folder;
        folder.write("head.cdl", text + data + "}\n");
        const CommandResult made = folder.run("ncgen -k nc4 -o head.sofa head.cdl");
        REQUIRE_MESSAGE(made.status == 0, made.err);
        return load_hrirs(folder.path("head.sofa"), 48'000);
    }

    /// Checks that every speaker at ear level, or every one, has the head's own response.
    void check(bool raised_too = false) const {
        const auto set = load();
        const auto sum = [](const std::vector<float>& taps) {
            return doctest::Approx(std::accumulate(taps.begin(), taps.end(), 0.0)).epsilon(1e-4);
        };
        CHECK(std::ranges::count(set->directions, 30.F, &Hrir::elevation_deg) == 8);
        for (const Hrir& hrir : set->directions) {
            CAPTURE(hrir.azimuth_deg);
            if (hrir.elevation_deg == 0 || raised_too) {
                CHECK(sum(hrir.left) == ear_gain({hrir.azimuth_deg, hrir.elevation_deg}, true));
                CHECK(sum(hrir.right) == ear_gain({hrir.azimuth_deg, hrir.elevation_deg}, false));
            }
        }
    }

    void check_refusal(const char* cause) const {
        CHECK_THROWS_WITH(static_cast<void>(load()), doctest::Contains(cause));
    }

    std::vector<Direction> directions;
    std::string convention = "SimpleFreeFieldHRIR";
    std::string data_type = "FIR";
    bool compressed = false;
    bool shuffled = false;
    std::map<std::string, std::size_t> sizes{{"I", 1}, {"C", 3}, {"R", 2}, {"E", 1}, {"N", 6}};
    std::map<std::string, Variable> variables{
        {"ListenerPosition", {"I,C", {0, 0, 0}, "cartesian"}},
        {"ListenerView", {"I,C", {1, 0, 0}, "cartesian"}},
        {"ListenerUp", {"I,C", {0, 0, 1}}},
        {"ReceiverPosition", {"R,C,I", {0, 0.09, 0, 0, -0.09, 0}, "cartesian"}},
        {"EmitterPosition", {"E,C,I", {0, 0, 0}, "cartesian"}},
        {"Data.SamplingRate", {"I", {48'000}}},
        {"Data.Delay", {"I,R", {0, 0}}},
    };
};

Values on_circle(Direction d) {
    return {std::cos(d.azimuth_deg * one_degree), std::sin(d.azimuth_deg * one_degree), 0};
}

}  // namespace

TEST_CASE("a SOFA file's raised measurements serve the top speakers") {
    std::vector<Direction> directions = ring(0, 355);
    std::ranges::copy(ring(0, 355, 30), std::back_inserter(directions));
    SofaFile(directions).check(true);
}

TEST_CASE("a SOFA file that was measured on one side is mirrored") {
    SofaFile(ring(0, 180)).check();
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file's ears are told apart however it lists them") {
    SUBCASE("as measured") {
        variables["ReceiverPosition"].values = {-0.01, 0.09, 0.002, -0.01, -0.07, 0};
    }
    SUBCASE("in each other's positions") {
        variables["ReceiverPosition"].values = {0, -0.09, 0, 0, 0.09, 0};
    }
    SUBCASE("right first") {
        variables["ReceiverPosition"] = {"R,C,I", {270, 0, 0.09, 90, 0, 0.09}, "spherical"};
        variables["Data.IR"].values = responses(false);
    }
    check();
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file's directions are those that the head saw") {
    SUBCASE("a spherical view") {
        variables["ListenerView"] = {"I,C", {0, 0, 1.5}, "spherical"};
        variables["ListenerUp"].values = {0, 90, 1};
    }
    SUBCASE("no view") {
        convention = "GeneralFIR";
        variables.erase("ListenerView");
        variables.erase("ListenerUp");
    }
    SUBCASE("a head that turns") {
        convention = "SingleRoomDRIR";
        variables["ListenerPosition"].values = {3, 2, 1};
        variables["SourcePosition"] = {"I,C", {3, 4, 1}, "cartesian"};
        variables["ListenerView"] = {"M,C", each([](Direction d) {
                                         return Values{90 - d.azimuth_deg, 0, 1};
                                     }),
                                     "spherical"};
    }
    SUBCASE("a loudspeaker that moves in a room") {
        convention = "SingleRoomSRIR";
        variables["ListenerPosition"].values = {0, 0, 5};
        variables["SourcePosition"] = {"M,C", each([](Direction d) {
                                           return Values{on_circle(d)[0], on_circle(d)[1], 5};
                                       }),
                                       "cartesian"};
    }
    check();
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file's loudspeakers may be emitters") {
    const std::size_t count = directions.size();
    sizes["M"] = 1;
    sizes["E"] = count;
    variables["SourcePosition"] = {"I,C", {0, 0, 0}, "cartesian"};
    variables["EmitterPosition"] = {"E,C,I", each(on_circle), "cartesian"};
    variables["Data.Delay"] = {"I,R,E", Values(2 * count)};
    SUBCASE("before the samples") {
        convention = "MultiSpeakerBRIR";
        data_type = "FIRE";
        variables["Data.IR"] = {"M,R,E,N", responses(true, {6, 6 * count})};
    }
    SUBCASE("after the samples") {
        convention = "SingleRoomMIMOSRIR";
        data_type = "FIR-E";
        variables["Data.IR"] = {"M,R,N,E", responses(true, {1, 6 * count})};
    }
    check();
    compressed = true;
    check();
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file may be compressed with or without shuffling") {
    compressed = true;
    check();
    shuffled = true;
    check();
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file may hold second-order sections and delays") {
    convention = "SimpleFreeFieldSOS";
    data_type = "SOS";
    variables.erase("Data.IR");
    variables["Data.SOS"] = {"M,R,N", each([](Direction d) {
                                 return Values{ear_gain(d, true) / 2,  0, 0, 1, -0.5, 0,
                                               ear_gain(d, false) / 2, 0, 0, 1, -0.5, 0};
                             })};
    variables["Data.Delay"].values = {0, 3};
    check();
    const Hrir first = load()->directions.front();
    CHECK(first.right[2] == 0);
    CHECK(first.right[3] > 0);
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file may hold spectra") {
    convention = "SimpleFreeFieldHRTF";
    data_type = "TF";
    variables["N"] = {"N", {0, 4'800, 9'600, 14'400, 19'200, 24'000}};
    variables["Data.Real"].dimensions = "M,R,N";
    variables["Data.Imag"].dimensions = "M,R,N";
    // Of each impulse, three samples later.
    const Values& impulses = variables["Data.IR"].values;
    for (std::size_t n = 0; n < impulses.size(); ++n) {
        const double phase = -2 * std::numbers::pi * 0.3 * static_cast<double>(n % 6);
        variables["Data.Real"].values.push_back(impulses[n - n % 6] * std::cos(phase));
        variables["Data.Imag"].values.push_back(impulses[n - n % 6] * std::sin(phase));
    }
    for (const char* name : {"Data.IR", "Data.SamplingRate", "Data.Delay"}) {
        variables.erase(name);
    }
    check();
    const Hrir first = load()->directions.front();
    CHECK(first.left[3] == doctest::Approx(ear_gain({first.azimuth_deg}, true)));
}

TEST_CASE_FIXTURE(SofaFile, "a SOFA file that cannot serve is told what it lacks") {
    SUBCASE("ears") {
        sizes["R"] = 1;
        sizes["N"] = 12;
        variables.erase("Data.Delay");
        variables.erase("ReceiverPosition");
        check_refusal("two ears, and its number of receivers is 1");
    }
    SUBCASE("responses") {
        data_type = "TF-E";
        variables.erase("Data.IR");
        check_refusal(R"(no impulse responses (Data.IR); its DataType is "TF-E")");
    }
    SUBCASE("directions") {
        variables.erase("SourcePosition");
        check_refusal("it gives no directions");
    }
    SUBCASE("the front pair") {
        SofaFile({{0}, {120}, {240}}).check_refusal("no measurement near azimuth 30");
    }
}

TEST_CASE("a speaker between two measurements gets a level and a delay between theirs") {
    for (const int step_deg : {45, 60, 90}) {
        std::vector<Direction> directions;
        for (int azimuth = 0; azimuth < 360; azimuth += step_deg) {
            directions.push_back({static_cast<float>(azimuth)});
        }
        SofaFile file(directions);
        file.variables["Data.Delay"] = {
            "M,R", file.each([](Direction d) {
                return Values{20 - 15 * on_circle(d)[1], 20 + 15 * on_circle(d)[1]};
            })};
        const auto set = file.load();
        CHECK(set->unmeasured_deg.empty());
        for (const float side : {1.0F, -1.0F}) {
            const Hrir& hrir = nearest_hrir(set->directions, {30 * side});
            const auto level_db = [](const std::vector<float>& taps) {
                return 20 * std::log10(std::accumulate(taps.begin(), taps.end(), 0.0));
            };
            INFO("every ", step_deg, " degrees");
            // The head itself has 2.3 dB and 15 frames there.
            CHECK(std::abs(side * (level_db(hrir.left) - level_db(hrir.right)) - 2.3) < 1);
            const float lead =
                static_cast<float>(onset_of(hrir.right)) - static_cast<float>(onset_of(hrir.left));
            CHECK(std::abs(side * lead - 15) <= 3);
        }
    }
}

TEST_CASE("a head that lacks a direction is refused only for input that plays from there") {
    const auto missing = [](const HrirSet& head, std::string_view input, bool plain = false) {
        Parameters parameters;
        parameters.plain = plain;
        return missing_direction(head, "head.sofa", layout_named(input), parameters);
    };
    const auto half = SofaFile(ring(-90, 90)).load();
    CHECK(missing(*half, "2.0") == "");
    CHECK(missing(*half, "7.1.4") == "");
    CHECK(missing(*half, "6.1").find("no measurement near azimuth 180") != std::string::npos);

    const auto front = SofaFile(ring(-60, 60)).load();
    CHECK(missing(*front, "2.0").find("no measurement near azimuth 110") != std::string::npos);
    CHECK(missing(*front, "2.0", true) == "");
    CHECK(missing(*front, "1.0") == "");
    const Hrir& stand_in = nearest_hrir(front->directions, {145});
    CHECK(stand_in.azimuth_deg == 145);
    CHECK(stand_in.left[0] > stand_in.right[0]);
}

}  // namespace upmix::test
