#include "daemon/system/log.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>

#include "base/text.hpp"

namespace upmix::daemon {
namespace {

bool writes_to_journal() {
    const char* journal = std::getenv("JOURNAL_STREAM");
    struct stat ours {};
    return journal != nullptr && fstat(STDERR_FILENO, &ours) == 0 &&
           std::to_string(ours.st_dev) + ':' + std::to_string(ours.st_ino) == journal;
}

}  // namespace

void log(Severity severity, std::string_view message) noexcept {
    static const bool journal = writes_to_journal();
    const std::string line = printable(message);
    if (journal) {
        std::fprintf(stderr, "<%d>%s\n", static_cast<int>(severity), line.c_str());
    } else {
        std::fprintf(stderr, "upmixd: %s\n", line.c_str());
    }
}

}  // namespace upmix::daemon
