#include "daemon/config_follower.hpp"

#include <chrono>
#include <memory>
#include <system_error>
#include <utility>
#include <vector>

#include "base/file_io.hpp"
#include "base/slow_save.hpp"
#include "base/state_folder.hpp"
#include "config/last_good.hpp"
#include "daemon/system/log.hpp"

namespace upmix::daemon {
namespace {

/// Files that take longer do not hold up the sound: it starts on their last good copy.
constexpr std::chrono::seconds longest_first_read{2};

}  // namespace

struct ConfigFollower::Reading {
    std::string path;  ///< Empty if there is no config file.
    StoredSettings stored;
    bool lost_a_file = false;
    std::exception_ptr fault;
};

ConfigFollower::ConfigFollower(pw::Loop& loop, Configuration& configuration, pw::Handler changed)
    : configuration_(configuration),
      changed_(std::move(changed)),
      file_(configuration.paths().files.at(0)),
      reads_(loop),
      copies_(loop),
      read_again_(loop, [this] { read(Cause::wait_ended); }),
      slow_start_(loop, [this] { refuse(FileQueue::no_answer(file_)); }) {
    slow_start_.once(longest_first_read);
    std::vector<std::string> paths = configuration.paths().files;
    const std::vector<std::string>& presets = configuration.paths().preset_folders;
    paths.insert(paths.end(), presets.begin(), presets.end());
    try {
        watch_.emplace(loop, std::move(paths), [this] { read(Cause::file_changed); });
    } catch (const std::system_error& error) {
        log(Severity::warning,
            std::string(error.what()) + "; run `upmix reload` after editing the config");
        read_again_.once(std::chrono::microseconds{1});
    }
}

void ConfigFollower::reload(FileQueue::Done done) {
    read(Cause::asked, std::move(done));
}

std::string ConfigFollower::error() const {
    return !error_.empty() && origin_ == Origin::last_good
               ? error_ + "; the last good settings are in use"
               : error_;
}

void ConfigFollower::read(Cause cause, FileQueue::Done done) {
    const auto reading = std::make_shared<Reading>();
    const auto work = [reading, before = configuration_,
                       first = std::exchange(first_read_, false)] {
        try {
            reading->path = before.paths().find_file();
            if (!first) {
                refuse_pipe(reading->path);  // One that `--config` names can be read only once.
            }
            reading->stored = read_stored_settings(before.paths(), before.other_presets());
            reading->lost_a_file = has_lost_a_file(before.stored());
        } catch (const InputError&) {
            reading->fault = std::current_exception();
        }
    };
    const auto take = [this, reading, cause, done = std::move(done)](std::exception_ptr failure) {
        slow_start_.cancel();
        if (failure) {
            read_again_.once(FileQueue::patience);  // No watch tells when it answers again.
        } else {
            read_again_.cancel();
            file_ = reading->path.empty() ? configuration_.paths().files.front() : reading->path;
            failure = reading->fault;
        }
        if (failure) {
            refuse(failure);
        } else if (!started_ && cause != Cause::asked && reading->stored.blank()) {
            restore_last_good([this, reading] { consider(*reading, Cause::file_changed); });
        } else {
            consider(*reading, cause);
        }
        if (done) {
            // Once the caller has its answer, the copy is on the disk.
            copies_.run({}, {}, [done, failure](const std::exception_ptr&) { done(failure); });
        }
    };
    reads_.run(file_, work, take);
}

void ConfigFollower::consider(const Reading& reading, Cause cause) {
    const bool trusted = cause == Cause::asked || origin_ == Origin::defaults ||
                         (cause == Cause::wait_ended && doubted_ == reading.stored);
    if (!trusted &&
        (reading.lost_a_file || may_be_half_saved(reading.stored, configuration_.stored()))) {
        doubted_ = reading.stored;
        read_again_.once(slow_save_time);
    } else {
        adopt(reading.stored);
    }
    announce();
}

void ConfigFollower::adopt(const StoredSettings& stored) {
    configuration_.adopt(stored);
    origin_ = Origin::files;
    error_.clear();
    doubted_.reset();
    if (std::exchange(copied_, stored) == stored) {
        return;
    }
    copies_.run(
        last_good_folder(),
        [stored, paths = configuration_.paths()] { keep_last_good(stored, paths); },
        [](const std::exception_ptr& failure) {
            if (failure) {
                log(Severity::warning, message_of(failure));
            }
        });
}

void ConfigFollower::refuse(const std::exception_ptr& failure) {
    doubted_.reset();
    const auto report = [this, message = message_of(failure), before = origin_] {
        // The files may have been mended, and read, while the copy was.
        if (before == Origin::files || origin_ != Origin::files) {
            error_ = message;
        }
        announce();
    };
    if (origin_ == Origin::defaults) {
        restore_last_good(report);
    } else {
        report();
    }
}

void ConfigFollower::restore_last_good(pw::Handler then) {
    const auto copy = std::make_shared<std::optional<StoredSettings>>();
    copies_.run(
        last_good_folder(),
        [copy, paths = configuration_.paths()] { *copy = read_last_good(paths); },
        [this, copy, then = std::move(then)](const std::exception_ptr& failure) {
            if (!failure && *copy && origin_ == Origin::defaults) {
                configuration_.adopt(**copy);
                origin_ = Origin::last_good;
            }
            then();
        });
}

void ConfigFollower::announce() {
    started_ = true;
    changed_();
}

}  // namespace upmix::daemon
