#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace upmix::test {

struct CommandResult {
    int status;  ///< As a shell reports it: 128 and more for a signal.
    std::string out;
    std::string err;
};

/// A new, empty folder for a test's files, which is removed with all that it holds.
class ScratchFolder {
public:
    ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;
    ~ScratchFolder();

    [[nodiscard]] std::string path(std::string_view name = {}) const;
    /// Sorted, hidden ones included.
    [[nodiscard]] std::vector<std::string> names() const;

    /// Makes any folders that `name` needs, and returns the file's path.
    std::string write(std::string_view name, std::string_view bytes) const;
    /// Throws if there is no such file.
    [[nodiscard]] std::string read(std::string_view name) const;

    /// Runs a bash script in the folder, with no input. Any part of a pipeline can fail it.
    [[nodiscard]] CommandResult run(std::string_view script) const;

private:
    std::string root_;  // holds the folder, and beside it what `run` captures
};

}  // namespace upmix::test
