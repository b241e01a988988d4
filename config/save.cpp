#include "config/save.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <tuple>

#include "base/encoding.hpp"
#include "base/file_io.hpp"
#include "base/text.hpp"
#include "config/config_file.hpp"
#include "config/edit.hpp"
#include "config/presets.hpp"

namespace upmix {
namespace {

void check_result(const ConfigFile& file, const Assignments& changes, const ConfigPaths& paths,
                  std::string_view device) {
    std::ignore = load_presets(file, paths);
    const Assignments in_force = file.settings_for(device);
    for (const Assignment& change : changes) {
        if (std::ranges::count(in_force, anchor_path(change, folder_of(file.path))) == 0) {
            throw InputError(InputError::Kind::file,
                             file.path + ": cannot save: " + change.key() + " would not read back");
        }
    }
}

using AssignmentEdit =
    std::function<std::string(const std::string& text, const Assignment&, const std::string& path)>;

std::string save_by(const AssignmentEdit& edit, const Assignments& changes,
                    const ConfigPaths& paths, std::string_view device) {
    Assignments distinct;
    merge_assignments(changes, distinct);
    const std::string& path = paths.files.at(0);
    update_file(path, [&] {
        const std::string source = paths.find_file();
        const std::string old = access(source.c_str(), F_OK) == 0 ? read_file(source) : "";
        DecodedText decoded = decode_text(old, source);
        for (const Assignment& change : distinct) {
            decoded.text = edit(decoded.text, change, source);
        }
        std::string bytes = encode_text(decoded, path);
        check_result(parse_config(bytes, path), distinct, paths, device);
        return bytes;
    });
    return path;
}

using ErasingEdit = decltype(&without_setting);

std::string erase_by(ErasingEdit edit, std::span<const std::string> keys, const ConfigPaths& paths,
                     std::string_view device) {
    const std::string& path = paths.files.at(0);
    const std::string source = paths.find_file();
    if (source.empty()) {
        return path;
    }
    const auto erased = [&] {
        DecodedText decoded = decode_text(read_file(source), source);
        for (const std::string& key : keys) {
            decoded.text = edit(decoded.text, setting_named(key), source, device);
        }
        std::string bytes = encode_text(decoded, path);
        check_result(parse_config(bytes, path), {}, paths, device);
        return bytes;
    };
    if (erased() != read_file(source)) {
        update_file(path, erased);
    }
    return path;
}

/// Other apps may have the same program, so its section is the second choice.
std::string without_own_preset(const std::string& text, const std::string& path,
                               const AppIdentity& app) {
    const std::string by_name = without_app_preset(text, path, app.name);
    return by_name != text ? by_name : without_app_preset(text, path, app.program);
}

/// The last section that gives `app` a preset, or null.
const AppSection* source_of_preset(const ConfigFile& file, const AppIdentity& app) {
    const AppSection* found = nullptr;
    for (const AppSection& section : file.apps) {
        if (section.matches(app) && !presets_named_by(section.settings).empty()) {
            found = &section;
        }
    }
    return found;
}

}  // namespace

std::string save_settings(const Assignments& changes, const ConfigPaths& paths,
                          std::string_view device) {
    const auto edit = [&](const std::string& text, const Assignment& change,
                          const std::string& path) {
        return with_assignment(text, change, path, device);
    };
    return save_by(edit, changes, paths, device);
}

std::string save_for_device(const Assignments& changes, const ConfigPaths& paths,
                            const std::string& device) {
    const auto edit = [&](const std::string& text, const Assignment& change,
                          const std::string& path) {
        return with_device_assignment(text, change, path, device);
    };
    return save_by(edit, changes, paths, device);
}

std::string erase_settings(std::span<const std::string> keys, const ConfigPaths& paths,
                           std::string_view device) {
    return erase_by(without_setting, keys, paths, device);
}

std::string erase_for_device(const std::string& key, const ConfigPaths& paths,
                             const std::string& device) {
    return erase_by(without_device_setting, {&key, 1}, paths, device);
}

std::string save_app_preset(const AppIdentity& app, const std::string& preset,
                            const ConfigPaths& paths) {
    if (app.name.empty() || !is_utf8(app.name)) {
        throw InputError(InputError::Kind::invalid_value,
                         fmt::format("{} is not an app's name", cite(app.name)));
    }
    const std::string& path = paths.files.at(0);
    std::string source;
    const auto read = [&] {
        source = paths.find_file();
        refuse_pipe(source);
        return access(source.c_str(), F_OK) == 0 ? read_file(source) : "";
    };
    const auto edited = [&] {
        const std::string old = read();
        DecodedText decoded = decode_text(old, source);
        decoded.text = preset.empty()
                           ? without_own_preset(decoded.text, source, app)
                           : with_app_preset(decoded.text, {"preset", preset}, source, app);
        std::string bytes = encode_text(decoded, path);
        check_result(parse_config(bytes, path), {}, paths, {});
        return bytes;
    };
    if (!preset.empty()) {
        std::ignore = load_preset(checked_preset_name(preset), paths);
    }
    if (const std::string old = read(); edited() != old) {
        update_file(path, edited);
    } else if (const ConfigFile file = parse_config(old, source); preset.empty()) {
        if (const AppSection* wider = source_of_preset(file, app)) {
            throw InputError(
                InputError::Kind::invalid_value,
                fmt::format("{} has its preset from the rule for {} in {}; change that rule, or "
                            "give the app a preset of its own",
                            cite(app.name), cite(wider->name.empty() ? wider->role : wider->name),
                            source));
        }
    }
    return path;
}

}  // namespace upmix
