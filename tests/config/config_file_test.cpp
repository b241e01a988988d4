#include "config/config_file.hpp"

#include <utility>

#include "tests/config/support.hpp"

namespace upmix::test {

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
        {std::string(30'000, ';'), "f:2: the file has too many settings"},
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
