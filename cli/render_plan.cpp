#include "cli/render_plan.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"

namespace upmix::cli {
namespace {

namespace fs = std::filesystem;

fs::path real_path(const fs::path& path) {
    std::error_code unreadable;
    const fs::path real = fs::weakly_canonical(fs::absolute(path), unreadable);
    return unreadable ? path : real;
}

class TreePlanner {
public:
    TreePlanner(const RenderSetup& setup, const fs::path& output)
        : setup_(setup), closed_{real_path(output)} {}

    void add_folder(const fs::path& input, const fs::path& output) {
        const auto [entered, is_new] = closed_.insert(real_path(input));
        if (!is_new) {
            return;
        }
        std::set<fs::path> names;
        std::error_code error;
        for (fs::directory_iterator entry(input, error), end; !error && entry != end;
             entry.increment(error)) {
            // Hidden files are others' bookkeeping: a bin, or the "._song.flac" of macOS.
            const std::string name = entry->path().filename();
            if (!name.starts_with('.') || name.starts_with("..")) {
                names.insert(name);
            }
        }
        if (error) {
            fail(input, error.message());
        }
        std::vector<fs::path> files;
        for (const fs::path& name : names) {
            if (fs::is_directory(input / name, error)) {
                add_folder(input / name, output / name);
            } else if (media::is_media_name(name)) {
                files.push_back(name);
            }
        }
        add_files(files, input, output);
        closed_.erase(entered);
    }

    RenderPlan finish() && {
        std::set<fs::path> inputs;
        for (const RenderPlan::Job& job : found_) {
            inputs.insert(real_path(job.input));
        }
        for (RenderPlan::Job& job : found_) {
            if (inputs.contains(real_path(job.output))) {
                fail(job.input, "its output would replace the input " + job.output.native());
            } else if (is_done(job)) {
                ++plan_.already_done;
            } else {
                plan_.jobs.push_back(std::move(job));
            }
        }
        return std::move(plan_);
    }

private:
    // An output appears only when it is complete.
    static bool is_done(const RenderPlan::Job& job) {
        std::error_code error;
        return fs::is_regular_file(job.output, error) && fs::file_size(job.output, error) > 0 &&
               fs::last_write_time(job.output, error) >= fs::last_write_time(job.input, error);
    }

    void fail(const fs::path& path, const std::string& cause) {
        plan_.failures.push_back(path.native() + ": " + cause);
    }

    // Where song.flac and song.mp3 would both become song.flac, the second becomes song.mp3.flac.
    void add_files(const std::vector<fs::path>& files, const fs::path& input,
                   const fs::path& output) {
        const auto extension = [this](const fs::path& name) {
            return output_extension(name, setup_.codec, setup_.engine.output());
        };
        const auto usual = [&](const fs::path& name) { return name.stem() += extension(name); };
        std::map<std::string, int> claims;
        for (const fs::path& name : files) {
            ++claims[lower_case(usual(name).native())];
        }
        for (const fs::path& name : files) {
            fs::path chosen = usual(name);
            if (chosen != name && claims[lower_case(chosen.native())] > 1) {
                chosen = name;
                do {
                    chosen += extension(name);
                } while (claims[lower_case(chosen.native())]++ > 0);
            }
            std::error_code error;
            const std::uintmax_t bytes = fs::file_size(input / name, error);
            if (error) {
                fail(input / name, fs::exists(input / name, error) ? "it is not a regular file"
                                                                   : "it is a link to nothing");
            } else {
                found_.push_back({input / name, output / chosen, bytes});
            }
        }
    }

    const RenderSetup& setup_;
    std::set<fs::path>
        closed_;  // the output, and the folders that we are in, which a link may name
    std::vector<RenderPlan::Job> found_;
    RenderPlan plan_;
};

}  // namespace

RenderPlan plan_render(const RenderSetup& setup, const fs::path& input, const fs::path& output) {
    TreePlanner planner(setup, output);
    planner.add_folder(input, output);
    return std::move(planner).finish();
}

}  // namespace upmix::cli
