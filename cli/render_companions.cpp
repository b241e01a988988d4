#include "cli/render_companions.hpp"

#include <algorithm>
#include <map>

#include "base/encoding.hpp"
#include "base/file_io.hpp"
#include "base/text.hpp"
#include "media/companions.hpp"
#include "media/input_file.hpp"
#include "media/output_file.hpp"
#include "media/tags.hpp"

namespace upmix::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t copied_bytes_at_once = 1 << 20;
constexpr std::size_t largest_list_bytes = 32 << 20;

/// With the links in its folder's path followed, but not the file's own.
fs::path in_real_folder(const fs::path& file) {
    return real_path(file.parent_path()) / file.filename();
}

/// A list from Windows has its own slashes and code page.
fs::path as_local_path(std::string written) {
    std::ranges::replace(written, '\\', '/');
    return media::as_utf8(written);
}

/// Finds what has become of the files that playlists and cue sheets name.
class Renamer {
public:
    explicit Renamer(const RenderPlan& plan) {
        for (const RenderPlan::Job& job : plan.files) {
            const fs::path input = in_real_folder(job.input);
            by_path_.emplace(input, &job);
            by_lower_case_.emplace(lower_case(input.native()), &job);
            if (media::is_media_name(input)) {
                by_stem_.emplace(stem_key(input), &job);
                by_extension_.emplace(extension_key(input), &job);
            }
        }
    }

    /// What is to stand for `written` in the output of `list`.
    [[nodiscard]] std::string rename(const RenderPlan::Job& list,
                                     const std::string& written) const {
        const fs::path from = real_path(list.input.parent_path());
        const fs::path to = real_path(list.output.parent_path());
        const fs::path local = as_local_path(written);
        const fs::path named = in_real_folder(from / local);
        const RenderPlan::Job* job = find(in_real_folder(from / written), named);
        std::error_code error;
        if (job == nullptr && fs::exists(named, error)) {
            // It was not rendered, so the list goes on pointing at it.
            return fs::exists(to / local, error) ? written : named.lexically_relative(to).native();
        }
        if (job == nullptr) {
            // In a code page that is not Latin-1, only the extension can be read.
            job = is_utf8(written) ? nullptr : look_up(by_extension_, extension_key(named));
            if (job != nullptr) {
                return with_ending(written, job->output.extension());
            }
            // A list that was made elsewhere may have a whole path for a file that is beside it.
            const bool whole = local.is_absolute() || written.find(":\\") == 1;
            job = whole ? find(from / local.filename(), from / local.filename()) : nullptr;
            return job != nullptr ? job->written().filename().native() : written;
        }
        const fs::path output = in_real_folder(job->written());
        std::string alike = with_ending(
            written, output.filename().native().substr(job->input.stem().native().size()));
        if (in_real_folder(to / as_local_path(alike)) == output) {
            return alike;
        }
        return local.is_absolute() ? output : output.lexically_relative(to);
    }

private:
    using Jobs = std::map<std::string, const RenderPlan::Job*>;

    static std::string stem_key(const fs::path& file) {
        return lower_case((file.parent_path() / file.stem()).native());
    }

    static std::string extension_key(const fs::path& file) {
        return lower_case((file.parent_path() / file.extension()).native());
    }

    static std::string with_ending(const std::string& written, const std::string& ending) {
        return written.substr(0, written.rfind('.')) + ending;
    }

    static const RenderPlan::Job* look_up(const Jobs& jobs, const std::string& key) {
        const auto found = jobs.find(key);
        return found != jobs.end() ? found->second : nullptr;
    }

    // A cue sheet often still names the WAV file that was ripped, beside the FLAC made of it.
    [[nodiscard]] const RenderPlan::Job* find(const fs::path& exact, const fs::path& local) const {
        for (const RenderPlan::Job* job :
             {look_up(by_path_, exact), look_up(by_path_, local),
              look_up(by_lower_case_, lower_case(local.native())),
              media::is_media_name(local) ? look_up(by_stem_, stem_key(local)) : nullptr}) {
            if (job != nullptr) {
                return job;
            }
        }
        return nullptr;
    }

    Jobs by_path_;
    Jobs by_lower_case_;
    Jobs by_stem_;
    Jobs by_extension_;
};

std::string mended_text(const RenderPlan::Job& job, media::Companion kind, const std::string& bytes,
                        const Renamer& renamer, double tempo) {
    DecodedText decoded{bytes, {}, nullptr};
    if (bytes.size() <= largest_text_file) {
        decoded = decode_text(bytes, job.input);
    }
    decoded.text = mend_companion(
        kind, decoded.text, [&](const std::string& path) { return renamer.rename(job, path); },
        tempo);
    return encode_text(decoded, job.output);
}

void write_companion(const RenderSetup& setup, const RenderPlan::Job& job, const Renamer& renamer) {
    refuse_file_in_use(setup, job.output);
    make_folder(job.output.parent_path());
    media::InputFile input(job.input);
    media::OutputFile output(job.output, input.descriptor());
    const auto write = [&output](const std::string& bytes) {
        output.write(std::as_bytes(std::span(bytes)));
    };
    const media::Companion kind =
        media::companion_named(job.input).value_or(media::Companion::unchanging);
    if (kind != media::Companion::unchanging && job.bytes <= largest_list_bytes) {
        write(mended_text(job, kind, input.read(0, largest_list_bytes), renamer,
                          setup.engine.tempo()));
    } else {
        for (std::string bytes;
             !(bytes = input.read(output.size(), copied_bytes_at_once)).empty();) {
            write(bytes);
        }
    }
    output.commit();
}

}  // namespace

std::vector<std::string> write_companions(const RenderSetup& setup, const RenderPlan& plan) {
    std::vector<std::string> failures;
    if (plan.companions.empty()) {
        return failures;
    }
    const Renamer renamer(plan);
    for (const RenderPlan::Job& job : plan.companions) {
        try {
            write_companion(setup, job, renamer);
        } catch (const std::exception& error) {
            failures.push_back(job.describe_failure(error));
        }
    }
    return failures;
}

}  // namespace upmix::cli
