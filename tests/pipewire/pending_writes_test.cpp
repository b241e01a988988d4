#include "pipewire/pending_writes.hpp"

#include <doctest/doctest.h>

#include <deque>
#include <random>

namespace upmix::pw {
namespace {

using Value = PendingWrites::Value;
using Report = PendingWrites::Report;

TEST_CASE("a value that we had seen before we replaced it is not put back") {
    PendingWrites writes;
    writes.add("speakers", "upmix");
    CHECK(writes.hear("speakers") == Report::outdated);
    CHECK(writes.hear("upmix") == Report::current);
    CHECK(writes.hear("speakers") == Report::current);
}

TEST_CASE("a report that the server has dropped is not waited for") {
    PendingWrites writes;
    writes.add(std::nullopt, "first");
    writes.add("first", "second");
    CHECK(writes.hear("second") == Report::current);
    CHECK(writes.empty());
}

TEST_CASE("another client's write is never lost to ours, in whatever order they meet") {
    for (unsigned seed = 0; seed < 200; ++seed) {
        CAPTURE(seed);
        std::mt19937 random(seed);
        Value server;
        Value picture;
        std::deque<Value> requests;
        std::deque<Value> reports;
        PendingWrites writes;
        const auto store = [&](const Value& value) {
            server = value;
            reports.push_back(value);
        };
        const auto write = [&](const Value& value) {
            writes.add(picture, value);
            picture = value;
            requests.push_back(value);
        };

        write("ours");
        bool has_written = false;
        while (!has_written || !requests.empty() || !reports.empty()) {
            const auto turn = random() % 3;
            if (turn == 0 && !has_written) {
                has_written = true;
                store("theirs");
            } else if (turn == 1 && !requests.empty()) {
                store(requests.front());
                requests.pop_front();
            } else if (turn == 2 && !reports.empty()) {
                const Report report = writes.hear(reports.front());
                if (report == Report::overwritten) {
                    write(reports.front());
                } else if (report == Report::current) {
                    picture = reports.front();
                }
                reports.pop_front();
            }
        }
        CHECK(server == "theirs");
        CHECK(picture == "theirs");
    }
}

}  // namespace
}  // namespace upmix::pw
