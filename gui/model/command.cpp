#include "gui/model/command.hpp"

#include <gio/gio.h>
#include <sys/prctl.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <string_view>
#include <utility>

#include "base/text.hpp"
#include "gui/glib/object.hpp"
#include "gui/glib/translate.hpp"
#include "gui/glib/worker.hpp"

namespace upmix::gui {

/// Each wait for the program holds a reference, so this lasts until the program has ended.
class Command::Child : public std::enable_shared_from_this<Child> {
public:
    explicit Child(Handlers handlers) : handlers_(std::move(handlers)) {}

    void start(std::vector<std::string> words, bool ends_with_us) {
        name_ = words.at(0);
        words[0] = program_path(name_);
        std::vector<const char*> arguments(words.size() + 1);
        std::ranges::transform(words, arguments.begin(), &std::string::c_str);
        const Owned<GSubprocessLauncher> launcher(g_subprocess_launcher_new(
            static_cast<GSubprocessFlags>(G_SUBPROCESS_FLAGS_STDIN_PIPE |
                                          G_SUBPROCESS_FLAGS_STDOUT_PIPE |
                                          G_SUBPROCESS_FLAGS_STDERR_MERGE)));
        if (ends_with_us) {
            g_subprocess_launcher_set_child_setup(
                launcher.get(), [](gpointer) { prctl(PR_SET_PDEATHSIG, SIGTERM); }, nullptr,
                nullptr);
        }
        g_autoptr(GError) error = nullptr;
        process_.reset(g_subprocess_launcher_spawnv(launcher.get(), arguments.data(), &error));
        if (!process_) {
            messages_ = printable(error->message);
            call_in_main_loop([self = shared_from_this()] { self->end(false); });
            return;
        }
        output_.reset(g_data_input_stream_new(g_subprocess_get_stdout_pipe(process_.get())));
        read_line();
    }

    void abandon() noexcept {
        abandoned_ = true;
        if (process_) {
            g_subprocess_send_signal(process_.get(), SIGTERM);
        }
    }

    void write(const std::string& text) const noexcept {
        if (process_) {
            g_output_stream_write_all(g_subprocess_get_stdin_pipe(process_.get()), text.data(),
                                      text.size(), nullptr, nullptr, nullptr);
        }
    }

private:
    using Reference = std::shared_ptr<Child>;

    template <void (Child::*Next)(GAsyncResult*)>
    static void resume(GObject* /*source*/, GAsyncResult* result, gpointer data) noexcept {
        const std::unique_ptr<Reference> child(static_cast<Reference*>(data));
        ((**child).*Next)(result);
    }

    void read_line() {
        g_data_input_stream_read_line_async(output_.get(), G_PRIORITY_DEFAULT, nullptr,
                                            resume<&Child::take_line>,
                                            new Reference(shared_from_this()));
    }

    void take_line(GAsyncResult* result) {
        char* bytes = g_data_input_stream_read_line_finish(output_.get(), result, nullptr, nullptr);
        if (bytes == nullptr) {
            g_subprocess_wait_async(process_.get(), nullptr, resume<&Child::take_status>,
                                    new Reference(shared_from_this()));
            return;
        }
        constexpr std::string_view prefix = "upmix: ";
        const std::string line = take_string(bytes);
        if (const bool ours = line.starts_with(prefix); ours || name_ != "upmix") {
            messages_ +=
                (messages_.empty() ? "" : "\n") + printable(line.substr(ours ? prefix.size() : 0));
        } else if (!abandoned_) {
            take_output(line);
        }
        read_line();
    }

    void take_output(const std::string& line) {
        if (handlers_.printed && line.starts_with('{')) {
            handlers_.printed(Json::parse(line));
        } else if (handlers_.said) {
            handlers_.said(line);
        } else if (!handlers_.printed) {
            text_ += line + '\n';
        }
    }

    void take_status(GAsyncResult* result) {
        end(g_subprocess_wait_finish(process_.get(), result, nullptr) != FALSE &&
            g_subprocess_get_successful(process_.get()) != FALSE);
    }

    void end(bool succeeded) const {
        if (handlers_.ended && !abandoned_) {
            handlers_.ended({succeeded,
                             succeeded || !messages_.empty() ? messages_ : tr("{} failed", name_),
                             text_});
        }
    }

    Handlers handlers_;
    std::string name_;
    Owned<GSubprocess> process_;
    Owned<GDataInputStream> output_;
    std::string messages_;
    std::string text_;
    bool abandoned_ = false;
};

Command::Command(const std::vector<std::string>& words, Handlers handlers)
    : child_(std::make_shared<Child>(std::move(handlers))) {
    child_->start(words, true);
}

Command::~Command() {
    child_->abandon();
}

void Command::run(const std::vector<std::string>& words, Handlers handlers) {
    std::make_shared<Child>(std::move(handlers))->start(words, false);
}

void Command::answer(const std::string& line) const {
    child_->write(line + '\n');
}

std::string program_path(const std::string& name) {
    std::error_code unknown;
    const auto here = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
    // A build folder has its programs at the top.
    for (const std::filesystem::path& path : {here / name, here.parent_path() / name}) {
        if (name.starts_with("upmix") && path.is_absolute() &&
            std::filesystem::is_regular_file(path, unknown)) {
            return path;
        }
    }
    return name;
}

}  // namespace upmix::gui
