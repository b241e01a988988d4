#include "base/atomic_file.hpp"

#include <doctest/doctest.h>

#include <string_view>
#include <system_error>

#include "base/file_io.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {

TEST_CASE_FIXTURE(ScratchFolder, "of two drafts at once, only the committed one appears") {
    write("kept", "old");
    write("replaced", "old");
    {
        const AtomicFile dropped(path("kept"));
        AtomicFile committed(path("replaced"));
        const auto bytes = std::as_bytes(std::span(std::string_view("new")));
        write_all(dropped.descriptor(), bytes);
        write_all(committed.descriptor(), bytes);
        CHECK(read("replaced") == "old");
        committed.commit(AtomicFile::Sync::if_replacing);
    }
    CHECK(read("kept") == "old");
    CHECK(read("replaced") == "new");
    CHECK(names().size() == 2);
    CHECK_THROWS_AS(AtomicFile(path("no/folder")), std::system_error);
}

}  // namespace upmix::test
