#include "cli/render_plan.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "media/companions.hpp"
#include "media/file_error.hpp"

namespace upmix::cli {
namespace {

namespace fs = std::filesystem;

class TreePlanner {
public:
    TreePlanner(const RenderSetup& setup, const fs::path& output)
        : setup_(setup), walked_{real_path(output)} {}

    // Links come last, so that a folder which is in the tree keeps its own place.
    void add_tree(const fs::path& input, const fs::path& output) {
        for (links_.emplace_back(input, output); !links_.empty(); links_.pop_front()) {
            add_folder(links_.front().first, links_.front().second);
        }
    }

    RenderPlan finish() && {
        std::set<fs::path> inputs;
        for (const RenderPlan::Job& job : plan_.files) {
            inputs.insert(real_path(job.input));
        }
        for (RenderPlan::Job& job : plan_.files) {
            const bool rendered = media::is_media_name(job.input);
            if (!job.fallback.empty() && inputs.contains(real_path(job.fallback))) {
                job.fallback.clear();
            }
            if (inputs.contains(real_path(job.output))) {
                fail(job.input, "its output would replace the input " + job.output.native());
            } else if (is_done(job)) {
                plan_.already_done += rendered ? 1 : 0;
            } else {
                (rendered ? plan_.jobs : plan_.companions).push_back(job);
            }
        }
        return std::move(plan_);
    }

private:
    struct Folder {
        fs::path input;
        fs::path output;
        std::set<fs::path> media{};
        std::set<fs::path> companions{};
    };

    // An output appears only when it is complete.
    static bool is_done(const RenderPlan::Job& job) {
        std::error_code error;
        const fs::path& output = job.written();
        return fs::is_regular_file(output, error) && fs::file_size(output, error) > 0 &&
               fs::last_write_time(output, error) >= fs::last_write_time(job.input, error);
    }

    void fail(const fs::path& path, const std::string& cause) {
        plan_.failures.push_back(path.native() + ": " + cause);
    }

    void add_folder(const fs::path& input, const fs::path& output) {
        if (!walked_.insert(real_path(input)).second) {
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
        Folder folder{input, output};
        for (const fs::path& name : names) {
            if (!fs::is_directory(input / name, error)) {
                if (media::is_media_name(name)) {
                    folder.media.insert(name);
                } else if (media::companion_named(name) &&
                           fs::is_regular_file(input / name, error)) {
                    folder.companions.insert(name);
                }
            } else if (fs::is_symlink(input / name, error)) {
                links_.emplace_back(input / name, output / name);
            } else {
                add_folder(input / name, output / name);
            }
        }
        for (const fs::path& name : folder.companions) {
            add_file(input / name, output / name);
        }
        add_media(folder);
    }

    // Where song.flac and song.mp3 would both become song.flac, the second becomes song.mp3.flac.
    void add_media(const Folder& folder) {
        const auto extension = [this](const fs::path& name) {
            return output_extension(name, setup_.codec, setup_.engine.output());
        };
        std::map<std::string, int> claims;
        const auto claim = [&claims](const fs::path& name) -> int& {
            return claims[lower_case(name.native())];
        };
        const auto lengthened = [&](fs::path name, std::string_view ending) {
            do {
                name += ending;
            } while (claim(name)++ > 0);
            return name;
        };
        for (const fs::path& name : folder.media) {
            ++claim(name.stem() += extension(name));
        }
        for (const fs::path& name : folder.media) {
            fs::path chosen = name.stem() += extension(name);
            if (chosen != name && claim(chosen) > 1) {
                chosen = lengthened(name, extension(name));
                add_namesakes(folder, name.stem(), chosen.stem());
            }
            fs::path fallback;
            if (media::is_written_film_name(chosen) &&
                extension(name) != media::widest_film_extension) {
                const fs::path usual = name.stem() += media::widest_film_extension;
                fallback =
                    folder.output /
                    (claim(usual)++ == 0 ? usual : lengthened(name, media::widest_film_extension));
            }
            add_file(folder.input / name, folder.output / chosen, fallback);
        }
    }

    // Players find song.lrc and film.en.srt by the name of what they play.
    void add_namesakes(const Folder& folder, const std::string& stem, const std::string& new_stem) {
        for (const fs::path& name : folder.companions) {
            const std::optional<media::Companion> kind = media::companion_named(name);
            if ((kind == media::Companion::lyrics || kind == media::Companion::unchanging) &&
                name.native().starts_with(stem + '.') &&
                !name.native().starts_with(new_stem + '.')) {
                const fs::path renamed = new_stem + name.native().substr(stem.size());
                if (!folder.companions.contains(renamed)) {
                    add_file(folder.input / name, folder.output / renamed);
                }
            }
        }
    }

    void add_file(const fs::path& input, const fs::path& output, const fs::path& fallback = {}) {
        std::error_code error;
        const std::uintmax_t bytes = fs::file_size(input, error);
        if (error) {
            fail(input,
                 fs::exists(input, error) ? "it is not a regular file" : "it is a link to nothing");
        } else {
            plan_.files.push_back({input, output, bytes, fallback});
        }
    }

    const RenderSetup& setup_;
    std::set<fs::path> walked_;                        // with the output, which is never walked
    std::deque<std::pair<fs::path, fs::path>> links_;  // to folders: each input, and its output
    RenderPlan plan_;
};

}  // namespace

const fs::path& RenderPlan::Job::written() const {
    std::error_code error;
    return !fallback.empty() && !fs::exists(output, error) && fs::exists(fallback, error) ? fallback
                                                                                          : output;
}

std::string RenderPlan::Job::describe_failure(const std::exception& error) const {
    const std::string name = printable(input.native()) + ": ";
    const std::string cause = error.what();
    return cause.starts_with(name) ? cause : name + cause;
}

RenderPlan plan_render(const RenderSetup& setup, const fs::path& input, const fs::path& output) {
    TreePlanner planner(setup, output);
    planner.add_tree(input, output);
    return std::move(planner).finish();
}

fs::path real_path(const fs::path& path) {
    std::error_code unreadable;
    const fs::path real = fs::weakly_canonical(fs::absolute(path, unreadable), unreadable);
    if (unreadable) {
        return path;
    }
    return real.has_filename() ? real : real.parent_path();
}

void make_folder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) {
        throw media::FileError(folder, error.message());
    }
}

}  // namespace upmix::cli
