#include "config/assignment.hpp"

#include <cmath>
#include <utility>

#include "tests/config/support.hpp"

namespace upmix::test {

TEST_CASE("an assignment is read as people type it") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"centre.gain_db=3", "centre.gain_db=3"},
        {" Center.Gain_dB = +3.50 dB ", "centre.gain_db=3.5"},
        {"centre.width=.6", "centre.width=0.6"},
        {"centre.gain_db=-0", "centre.gain_db=0"},
        {"bypass=ON", "bypass=true"},
        {"bypass=0", "bypass=false"},
        {"latency=\"Low\"", "latency=low"},
        {"preset=FILM", "preset=film"},
        {"output.layout=2", "output.layout=2.0"},
        {"output.target=", "output.target="},
        {"output.target=Dac=1", "output.target=Dac=1"},
        {"output.channel_map=fl, fr,-", "output.channel_map=FL,FR,-"},
    };
    for (const auto& [typed, understood] : cases) {
        const Assignment assignment = parse_assignment(typed);
        CHECK(assignment.key() + '=' + to_text(assignment.value()) == understood);
    }
}

TEST_CASE("a refusal names the key, the range and the nearest spelling") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"centre.gian_db=3", R"(unknown setting "centre.gian_db"; did you mean "centre.gain_db"?)"},
        {"crossover=80", R"(unknown setting "crossover"; did you mean "bass.crossover_hz"?)"},
        {"xyzzy=1", R"(unknown setting "xyzzy"; `upmix list` shows them all)"},
        {"bypass", R"("bypass" is not of the form KEY=VALUE)"},
        {"centre.gain_db=13", "centre.gain_db: 13 is out of range (-60 to 12 dB)"},
        {"centre.width=nan", R"(centre.width: "nan" is not a number from 0 to 1)"},
        {"centre.width=", R"(centre.width: "" is not a number from 0 to 1)"},
        {"centre.width=0,5",
         R"(centre.width: "0,5" has a decimal comma; write 0.5 (the range is 0 to 1))"},
        {"latency=hihg",
         R"(latency: "hihg" is not one of normal, low or high; did you mean "high"?)"},
        {"bypass=2", R"(bypass: "2" is not one of true or false)"},
        {"output.channel_map=FL,fl", "output.channel_map: FL appears twice"},
        {"output.channel_map=-,-", "output.channel_map: it names no speaker"},
        {"output.target=a\tb", R"(output.target: "a\x09b" holds a control character)"},
        {"output.target=caf\xE9", R"(output.target: "caf?" is not UTF-8)"},
    };
    for (const auto& one : cases) {
        CHECK(error_of([&] { return parse_assignment(one.first); }) == one.second);
    }
}

TEST_CASE("a value of another type is taken only where its meaning is plain") {
    CHECK(Assignment("output.layout", 5.1).value() == Value{std::string("5.1")});
    CHECK_THROWS_AS(Assignment("centre.width", true), InputError);
    CHECK_THROWS_AS(Assignment("output.target", 3.0), InputError);
    CHECK_THROWS_AS(Assignment("centre.width", std::nan("")), InputError);
}

}  // namespace upmix::test
