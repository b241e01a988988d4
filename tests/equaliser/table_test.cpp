#include <doctest/doctest.h>

#include "engine/equaliser/response_table.hpp"
#include "tests/equaliser/reading.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {

TEST_CASE("AutoEq's CSV gives its equalization, with room for the largest boost") {
    for (const std::string_view text : {
             "frequency,raw,equalization,target\n20.00,1,2.5,0\n1000.50,1,-6,0\n",
             "My cans\n\n\"Frequency\";\"Equalization\"\n20;2,5\n;\n1.000,5;-6\n",
             "equalization\traw\tfrequency\r\n-6\t\t1000.5\r\n2.5\t\t20\r\n",
         }) {
        INFO(text);
        const EqCurve curve = curve_of(text);
        CHECK(curve.gain_db == -2.5);
        CHECK(curve.graphics == std::vector<GraphicEq>{{{{20, 2.5}, {1'000.5, -6}}}});
    }
    const std::string heading = "frequency,raw,equalization\n20,0,1\n";
    for (const std::string_view rows : {"100,0,\n", "100,0,x\n", "#N/A,0,1\n", "100,5,0,1,5\n"}) {
        CHECK(refusal_of_text(heading + std::string(rows)).starts_with("eq.txt:3: "));
    }
}

TEST_CASE("a microphone's file reads the same as each maker writes it") {
    const ScratchFolder folder;
    for (const std::string_view text : {
             "\"Sens Factor =-1.2dB, SERNO: 7000001\"\n10.054\t-4.5\n1000\t0.25\n",
             "*1000Hz\t-38.5\r\n\r\n10.054\t-4.5\t12\r\n1000.00\t0.25\t0\r\n",
             "\"Hz\" \"Data\"\n  10.054,  -4.5\n  1000,  0.25\n",
             "10,054 -4,5\n1000 0,25\n",
             "Phase;Frequency;Gain\n12;10,054;-4,5\n0;1.000;0,25\n",
         }) {
        INFO(text);
        CHECK(read_microphone_file(folder.write("cal.txt", text)) ==
              GraphicEq{{{10.054, -4.5}, {1'000, 0.25}}});
    }
    for (const std::string_view text :
         {"20 1\n500 1\n1,000 1\n", "20 1\n500 1\nmore\n", "Mine\n\nn/a 1.5\n500 1\n900 1\n"}) {
        const std::string path = folder.write("cal.txt", text);
        CHECK(refusal_of([&] { return read_microphone_file(path); }).starts_with(path + ":3: "));
    }
}

TEST_CASE("other programs' files are refused by name") {
    for (const auto& [text, name] : std::vector<std::pair<std::string, std::string>>{
             {"---\nfilters:\n  a:\n    type: Biquad\npipeline:\n- type: Filter\n", "CamillaDSP"},
             {R"({"filters": {}, "pipeline": []})", "CamillaDSP"},
             {"[Frequencies]\nFrequency1=1000\n[Gains]\nGain1=-6\n", "peace.txt"},
             {"\"Sens Factor =0dB, SERNO: 1\"\n20\t-1\n1000\t0\n", "--microphone-file"},
             {"20 -1 0\n1000 0 0\n", "--microphone-file"},
             {"frequency,raw\n20,0\n1000,6\n", "measurement for AutoEq"},
             {R"({"output": null})", "output is null"},
             {R"({"input": {}})", "for a microphone"},
             {R"({"output": {"plugins_order": ["limiter#0"]}})", "only: limiter"},
             {"{\n\"output\": ]", "eq.txt:2: the JSON is broken"},
         }) {
        const std::string message = refusal_of_text(text);
        INFO(message);
        CHECK(message.find(name) != std::string::npos);
    }
}

}  // namespace upmix::test
