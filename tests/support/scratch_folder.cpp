#include "tests/support/scratch_folder.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace upmix::test {

namespace fs = std::filesystem;

ScratchFolder::ScratchFolder() : root_(fs::temp_directory_path() / "upmix-test-XXXXXX") {
    if (::mkdtemp(root_.data()) == nullptr) {
        throw std::runtime_error("cannot make " + root_);
    }
    fs::create_directory(path());
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
}

std::string ScratchFolder::path(std::string_view name) const {
    return root_ + "/files" + (name.empty() ? "" : "/") + std::string(name);
}

std::vector<std::string> ScratchFolder::names() const {
    std::vector<std::string> names;
    for (const fs::directory_entry& entry : fs::directory_iterator(path())) {
        names.push_back(entry.path().filename());
    }
    std::ranges::sort(names);
    return names;
}

std::string ScratchFolder::write(std::string_view name, std::string_view bytes) const {
    const fs::path file = path(name);
    fs::create_directories(file.parent_path());
    if (!(std::ofstream(file, std::ios::binary) << bytes << std::flush)) {
        throw std::runtime_error("cannot write " + file.string());
    }
    return file;
}

std::string ScratchFolder::read(std::string_view name) const {
    const std::ifstream file(path(name), std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + path(name));
    }
    std::ostringstream bytes;
    bytes << file.rdbuf();
    return bytes.str();
}

CommandResult ScratchFolder::run(std::string_view script) const {
    std::array<std::string, 4> words{
        "bash", "-c", "cd \"$0\" && exec </dev/null >../out 2>../err\nset -o pipefail\n", path()};
    words[2] += script;
    std::array<char*, words.size() + 1> arguments{};
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    pid_t child = 0;
    int status = 0;
    if (::posix_spawnp(&child, "bash", nullptr, nullptr, arguments.data(), environ) != 0 ||
        ::waitpid(child, &status, 0) != child) {
        throw std::runtime_error("cannot run bash");
    }
    constexpr int signalled = 128;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : signalled + WTERMSIG(status), read("../out"),
            read("../err")};
}

}  // namespace upmix::test
