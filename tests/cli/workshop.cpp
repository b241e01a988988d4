#include "tests/cli/workshop.hpp"

#include <doctest/doctest.h>

#include "tests/support/measures.hpp"

namespace upmix::test {

CommandResult Workshop::attempt(const std::string& script) const {
    return run(R"(
        export PATH=")" UPMIX_FOLDER R"(:$PATH" HOME=$PWD XDG_CONFIG_DIRS=$PWD/none LC_ALL=C.UTF-8
        unset XDG_CONFIG_HOME
        ffmpeg() { command ffmpeg -nostdin -y -v error "$@"; }
    )" + script);
}

std::string Workshop::shell(const std::string& script) const {
    const CommandResult result = attempt("set -e\n" + script);
    INFO(script, "\n", result.err);
    REQUIRE(result.status == 0);
    CHECK(result.err.empty());
    return result.out;
}

void Workshop::check_refusal(const std::string& script, int status,
                             std::string_view message) const {
    const std::vector<std::string> before = names();
    const CommandResult result = attempt(script);
    INFO(script, "\n", result.err);
    CHECK(result.status == status);
    CHECK(result.err.find(message) != std::string::npos);
    CHECK(names() == before);
}

std::string Workshop::probe(const std::string& name, const std::string& entries) const {
    return shell("ffprobe -v error -of default=nw=1:nk=1 " + name + " -show_entries " + entries);
}

double difference_db(const Audio& audio, const Audio& reference) {
    REQUIRE(audio.size() == reference.size());
    REQUIRE(audio.front().size() == reference.front().size());
    return ratio_db(energy(mixed(audio, reference, -1)), energy(reference));
}

}  // namespace upmix::test
