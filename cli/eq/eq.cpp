#include "cli/eq/eq.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <optional>

#include "base/file_io.hpp"
#include "base/text.hpp"
#include "cli/control/json.hpp"
#include "cli/eq/catalogue.hpp"
#include "cli/eq/correction.hpp"
#include "cli/eq/download.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"
#include "client/saving.hpp"
#include "config/configuration.hpp"
#include "config/save.hpp"

namespace upmix::cli {
namespace {

/// The index has about 1 MiB, and a correction 500 bytes.
constexpr DownloadLimits index_limits{std::size_t{8} << 20, std::chrono::seconds{30}};
constexpr DownloadLimits correction_limits{std::size_t{64} << 10, std::chrono::seconds{15}};

std::string typed_query(const std::vector<std::string>& words) {
    std::string query;
    for (const std::string& word : words) {
        query += (query.empty() ? "" : " ") + word;
    }
    if (trim(query).empty()) {
        throw UsageError("name the headphones, as in \"HD 650\"");
    }
    return query;
}

/// With a slash at its end.
std::string catalogue_base(const std::optional<DaemonClient>& daemon) {
    Configuration stored(ConfigPaths::standard());
    if (!daemon) {
        stored.reload();
    }
    const std::string url = (daemon ? daemon->settings() : stored.resolve()).catalogue_url;
    if (!lower_case(url).starts_with("https://") && !lower_case(url).starts_with("http://")) {
        throw std::runtime_error(fmt::format(
            "headphones.catalogue_url is {}; it must start with https:// or http://", cite(url)));
    }
    return url.ends_with('/') ? url : url + '/';
}

std::vector<CatalogueEntry> download_catalogue(const std::string& base) {
    const std::string url = base + std::string(catalogue_index_path);
    std::vector<CatalogueEntry> catalogue = parse_catalogue(download(url, index_limits));
    if (catalogue.empty()) {
        throw std::runtime_error(url + " lists no headphones; the network may want you to log " +
                                 "in, or headphones.catalogue_url may be wrong");
    }
    return catalogue;
}

std::string entry_json(const CatalogueEntry& entry) {
    return fmt::format(R"({{"name": {}, "measured_by": {}, "rig": {}, "id": {}}})",
                       json_string(entry.name), json_string(entry.measured_by),
                       json_string(entry.rig), json_string(entry.id));
}

/// The name of the config file's section to save to.
std::string section_to_correct(const std::string& named,
                               const std::optional<DaemonClient>& daemon) {
    const DaemonStatus status = daemon ? daemon->status() : DaemonStatus{};
    if (named.empty() && status.target.empty()) {
        throw std::runtime_error(fmt::format(
            "{}; name the headphones' device with --device, as `pactl list short sinks` does",
            daemon ? "upmixd plays on no device" : "upmixd is not running"));
    }
    return named.empty() || named == status.target ? status.section : named;
}

/// Returns the file's path. A failure leaves no new file.
std::string keep_correction(const Correction& correction, const std::string& section,
                            const std::optional<DaemonClient>& daemon) {
    namespace fs = std::filesystem;
    std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails as a full disk does.
    const ConfigPaths paths = daemon ? daemon->config_paths() : ConfigPaths::standard();
    std::string file =
        fs::absolute(folder_of(paths.files.at(0))) / "headphones" / correction.file_name;
    const Assignments change{{"output.eq", file}};
    std::error_code ignored;
    const bool is_new = !fs::exists(file, ignored);
    update_file(file, [&] { return correction.text; });
    try {
        save_for_device(change, paths, section);
    } catch (const InputError&) {
        if (is_new) {
            fs::remove(file, ignored);
        }
        throw;
    }
    if (daemon) {
        adopt_saved_for_device(*daemon, change, section);
    }
    return file;
}

}  // namespace

int eq_search(const EqSearchOptions& options) {
    const std::string query = typed_query(options.words);
    const std::vector<CatalogueEntry> results =
        search_catalogue(download_catalogue(catalogue_base(DaemonClient::find_running())), query);
    if (options.json) {
        std::vector<std::string> list(results.size());
        std::ranges::transform(results, list.begin(), entry_json);
        fmt::print("{{\"results\": [{}]}}\n", with_commas(list));
        return exit_done;
    }
    for (const CatalogueEntry& entry : results) {
        fmt::print("{}, measured by {}\n  {}\n", entry.name, entry.credit(), entry.id);
    }
    if (results.empty()) {
        fmt::print("No headphones match {}; try fewer words\n", printable(cite(query)));
    } else {
        fmt::print("`upmix eq get` takes a name, or the id below it in quotes\n");
    }
    return exit_done;
}

int eq_get(const EqGetOptions& options) {
    const std::string wanted = typed_query(options.words);
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    const std::string section = section_to_correct(options.device, daemon);
    const std::string base = catalogue_base(daemon);

    const CatalogueEntry entry = choose_entry(download_catalogue(base), wanted);
    const std::string url = base + entry.correction_path();
    const Correction correction = make_correction(entry, download(url, correction_limits), url);
    const std::string file = keep_correction(correction, section, daemon);

    if (options.json) {
        fmt::print("{{\"name\": {}, \"measured_by\": {}, \"file\": {}, \"device\": {}}}\n",
                   json_string(entry.name), json_string(entry.measured_by), json_string(file),
                   json_string(section));
    } else {
        fmt::print("{}, measured by {}, from AutoEq\nSaved for {} as {}\n", entry.name,
                   entry.credit(), printable(section), printable(file));
        fmt::print("`upmix unset --save output.eq` takes it off while that device plays\n");
    }
    return exit_done;
}

}  // namespace upmix::cli
