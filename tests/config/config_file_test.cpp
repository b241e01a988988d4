#include "config/config_file.hpp"

#include <utility>

#include "tests/config/support.hpp"

namespace upmix::test {
namespace {

std::string repeated(const std::string& text, std::size_t times) {
    std::string all;
    while (times-- > 0) {
        all += text;
    }
    return all;
}

}  // namespace

TEST_CASE("a file as people type it gives the same settings as a clean one") {
    const std::string clean = "latency = \"low\";\ncentre = { gain_db = 3.0; width = 0.5; };\n";
    const std::vector<std::string> files{
        clean,
        "\xEF\xBB\xBF" + clean,
        "\xFF\xFE" + as_utf16("# Fran\xE7ois\r\n" + clean),
        "\xFE\xFF" + as_utf16(clean, true),
        as_utf16(clean),
        "# r\xE9glages \xE0 moi\n/* 3\xB0 */" + clean,
        clean + "# no last newline",
        "latency = \"low\"; # a\r\ncentre = {\r\n gain_db = 3;\r\n width = 0.5;\r\n};\r\n",
        "# a\rlatency = low\rcentre.gain_db = 3\rcentre.width = 0.5",
        "Latency: 'LOW', Center = { Gain_dB = \"3\"; }; centre = { width = 5e-1 }",
        "latency\u00A0=\u00A0\"l\" \"\\x6fw\"; center.gain_db=+3dB,centre.width=.5// half\nbass={}",
    };
    for (const std::string& bytes : files) {
        CAPTURE(bytes);
        CHECK(parse_config(bytes, "f").settings ==
              assign({"latency=low", "centre.gain_db=3", "centre.width=0.5"}));
    }
}

TEST_CASE("values keep their meaning without quotes, and a channel map may be a list") {
    const std::string text = R"(output.layout = 5.1(side); input.layout = 2.0
        output.target = alsa_output.pci-0000:00:1f.3; centre.impact = 2.7
        output.channel_map = ["FR", "FL", ])";
    CHECK(parse_config(text, "f").settings ==
          assign({"output.layout=5.1(side)", "input.layout=2.0",
                  "output.target=alsa_output.pci-0000:00:1f.3", "centre.impact=2.7",
                  "output.channel_map=FR,FL"}));
    CHECK(parse_config("", "f").settings.empty());
}

TEST_CASE("a comment's mark inside an unquoted path or name is part of it") {
    for (const std::string path : {"/heads/#2.sofa", "/heads/a#b", "/a//b.sofa", "me#2.sofa"}) {
        CAPTURE(path);
        CHECK(parse_config("headphones = { file = " + path + " } # mine", "/f").settings ==
              parse_config("headphones.file = \"" + path + '"', "/f").settings);
    }
    CHECK(parse_config("output.target = sink#2;", "f").settings ==
          assign({"output.target=sink#2"}));
    CHECK(parse_config("latency = low#fast\nbypass = true#a.b\ncentre.width = 1#0.5;", "f")
              .settings == assign({"latency=low", "bypass=true", "centre.width=1"}));
}

TEST_CASE("libconfig's long and hexadecimal integers are numbers") {
    for (const std::string number : {"100L", "100LL", "0x64", "0X64L", "+100L"}) {
        CHECK(parse_config("bass.crossover_hz = " + number, "f").settings ==
              assign({"bass.crossover_hz=100"}));
    }
    CHECK(parse_config("centre.gain_db = -3L; output.target = 0x64", "f").settings ==
          assign({"centre.gain_db=-3", "output.target=0x64"}));
}

TEST_CASE("only the file's size limits the number of devices") {
    const std::string text = "devices = (" + repeated("{ name = a; bypass = true; },", 5000) + ")";
    CHECK(parse_config(text, "f").devices.size() == 5000);
}

TEST_CASE("a message shows a file's name as text") {
    CHECK(error_of([] { return parse_config("}", "\x1b[2J"); }).starts_with("\\x1b[2J:1:"));
}

TEST_CASE("a relative path starts at the config file's folder") {
    CHECK(parse_config(R"(headphones.file = "me.sofa")", "/nowhere/f").settings ==
          assign({"headphones.file=/nowhere/me.sofa"}));
}

TEST_CASE("anything else gets its line and its cause") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"centre = {\n gian_db = 3; }",
         R"(f:3: unknown setting "centre.gian_db"; did you mean "centre.gain_db"?)"},
        {"suround = {}", R"(f:2: unknown setting "suround")"},
        {"centre.gain_db = 2,5;", R"(f:2: centre.gain_db: "2,5" has a decimal comma)"},
        {"\r\n\r\ncentre.width = 2", "f:4: centre.width: 2 is out of range (0 to 1)"},
        {"centre.width = 4294967297", "f:2: centre.width: 4294967297 is out of range"},
        {"centre.width = 1e999", R"(f:2: centre.width: "1e999" is not a number)"},
        {"centre.width = [1, 2.0]", "f:2: centre.width takes one value (0 to 1)"},
        {"/* a\n\nbypass = true;", "f:2: this comment is never closed"},
        {"@include \"/\"", "f:2: @include is not supported"},
        {"preset = \"film;\nbypass = true;", "f:2: this text has no closing quote"},
        {"preset = “film”", "f:2: this is a curly quote"},
        {"output.target = \"caf\xE9\"", R"(f:2: output.target: "caf?" is not UTF-8)"},
        {std::string(4, '\0'), R"(f:2: "\x00" is a control character)"},
        {"centre = {\n width = 1;\n", R"(f:2: "{" is never closed)"},
        {"centre = {\n width = 1; )", R"x(f:3: ")" does not close the "{" on line 2)x"},
        {"}", R"(f:2: "}" closes nothing)"},
        {"bypass =\nlatency = low", R"(f:2: "bypass" has no value)"},
        {"bypass =", R"(f:2: "bypass" has no value)"},
        {"bypass true", R"(f:2: syntax error at "bypass"; write KEY = VALUE)"},
        {"[centre]\nwidth = 1", R"(f:2: syntax error at "["; write a group as)"},
        {"centre.width = 1\ncenter = { width = 0 }", "f:3: centre.width is already set on line 2"},
        {"a = " + std::string(17, '('), "f:2: nesting is deeper than 16 levels"},
        {std::string(largest_text_file, ' '), "f:1: the file is larger than 1 MiB"},
        {repeated("a = 1;", 1001), "f:2: a group holds at most 1000 settings"},
        {"bass.crossover_hz = 0x", R"(f:2: bass.crossover_hz: "0x" is not a number)"},
        {"headphones.file = /heads/C# minor.sofa", R"(f:2: syntax error at "minor.sofa")"},
        {"devices = { name = a }", "f:2: devices must be a list"},
        {"devices = ( { bypass = true } )", "f:2: this device has no name"},
        {"devices = ( { name = a }\n{ name = b } )", R"(f:3: syntax error at "{"; put a comma)"},
        {"devices = ( { name = a; output.target = b } )", "f:2: output.target chooses the device"},
    };
    for (const auto& one : cases) {
        const std::string error = error_of([&] { return parse_config("#\n" + one.first, "f"); });
        CHECK(error.substr(0, one.second.size()) == one.second);
    }
    CHECK(error_of([] { return parse_config("\xFF\xFE" + as_utf16("\n") + "x", "f"); }) ==
          "f:2: this is not valid UTF-16LE");
}

TEST_CASE("a file of exactly 1 MiB is read") {
    std::string text = "bypass = true; #";
    text.resize(largest_text_file, 'x');
    CHECK(parse_config(text, "f").settings == assign({"bypass=true"}));
}

}  // namespace upmix::test
