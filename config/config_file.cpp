#include "config/config_file.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <utility>

#include "base/encoding.hpp"
#include "base/file_io.hpp"
#include "base/text.hpp"
#include "config/app_rules.hpp"
#include "config/paths.hpp"
#include "config/syntax.hpp"

namespace upmix {
namespace {

enum class Scope : std::uint8_t { config, device, app, preset };

/// libconfig's other integers, `100L` and `0x64`, as `100`. Any other text stays as it is.
std::string in_decimal(const std::string& text) {
    const std::string lower = lower_case(text);
    std::string_view digits = lower;
    if (digits.ends_with('l')) {
        digits.remove_suffix(digits.ends_with("ll") ? 2 : 1);
    }
    const std::string_view sign = digits.starts_with('-') ? "-" : "";
    if (digits.starts_with('-') || digits.starts_with('+')) {
        digits.remove_prefix(1);
    }
    const bool hexadecimal = digits.starts_with("0x");
    digits.remove_prefix(hexadecimal ? 2 : 0);
    std::uint64_t number = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, number, hexadecimal ? 16 : 10);
    return error == std::errc{} && stop == end ? fmt::format("{}{}", sign, number) : text;
}

/// Turns a file's syntax tree into assignments.
class FileReader {
public:
    explicit FileReader(const std::string& path) { file_.path = path; }

    ConfigFile read(std::string_view bytes, Scope scope) && {
        const SyntaxNode root = parse_syntax(decode_text(bytes, file_.path).text, file_.path);
        Section section{scope};
        for (const SyntaxNode& node : root.children) {
            const std::string key = canonical_key(node.name);
            if (key != devices_key && key != apps_key) {
                read_member(node, node.name, section);
            } else if (scope != Scope::config) {
                fail(node, key + " belong in the config file, not in a preset");
            } else if (key == devices_key) {
                read_devices(node);
            } else {
                read_apps(node);
            }
        }
        file_.settings = std::move(section.settings);
        return std::move(file_);
    }

private:
    struct Section {
        Scope scope;
        Assignments settings{};
        std::map<std::string, int> lines{};  ///< By key.
    };

    [[noreturn]] void fail(const SyntaxNode& node, const std::string& cause) const {
        fail_at(file_.path, node.line, cause);
    }

    void read_devices(const SyntaxNode& list) {
        const std::string form = R"(write devices = ( { name = "NODE"; KEY = VALUE; }, ... );)";
        if (list.kind != SyntaxNode::Kind::list) {
            fail(list, "devices must be a list; " + form);
        }
        for (const SyntaxNode& group : list.children) {
            std::string name;
            Section section{Scope::device};
            for (const SyntaxNode& node : group.children) {
                if (canonical_key(node.name) != device_name_key) {
                    read_member(node, node.name, section);
                    continue;
                }
                name = read_name(node, section);
            }
            if (name.empty()) {
                fail(group, "this device has no name; " + form);
            }
            file_.devices.push_back({std::move(name), std::move(section.settings)});
        }
    }

    void read_apps(const SyntaxNode& list) {
        const std::string form =
            R"(write apps = ( { name = "APP"; KEY = VALUE; }, { role = "ROLE"; ... } );)";
        if (list.kind != SyntaxNode::Kind::list) {
            fail(list, "apps must be a list; " + form);
        }
        for (const SyntaxNode& group : list.children) {
            AppSection app;
            Section section{Scope::app};
            for (const SyntaxNode& node : group.children) {
                const std::string key = canonical_key(node.name);
                if (key == app_name_key) {
                    app.name = read_name(node, section);
                } else if (key == app_role_key) {
                    app.role = read_role(node, section);
                } else {
                    read_member(node, node.name, section);
                }
            }
            if (app.name.empty() && app.role.empty()) {
                fail(group, "this app has neither a name nor a role; " + form);
            }
            app.settings = std::move(section.settings);
            file_.apps.push_back(std::move(app));
        }
    }

    /// Of a member that says what its section is for.
    [[nodiscard]] std::string read_name(const SyntaxNode& node, Section& section) const {
        const std::string key = canonical_key(node.name);
        claim(node, key, section);
        if (section.scope == Scope::app && node.text.empty()) {
            fail(node, key + " takes one text, which is not empty");
        }
        if (!is_utf8(node.text)) {
            fail(node, fmt::format("{}: {} is not UTF-8", key, cite(node.text)));
        }
        return node.text;
    }

    [[nodiscard]] std::string read_role(const SyntaxNode& node, Section& section) const {
        const std::string typed = read_name(node, section);
        try {
            return checked_role(typed);
        } catch (const InputError& error) {
            fail(node, error.what());
        }
    }

    void read_member(const SyntaxNode& node, const std::string& key, Section& section) {
        if (node.kind == SyntaxNode::Kind::group && find_setting(key) == nullptr &&
            (!node.children.empty() || is_group_key(key))) {
            for (const SyntaxNode& child : node.children) {
                read_member(child, key + '.' + child.name, section);
            }
            return;
        }
        const Assignment assignment = read_assignment(node, key);
        claim(node, assignment.key(), section);
        if (section.scope == Scope::device && assignment.setting().selects_device) {
            fail(node, assignment.key() + " chooses the device, so it cannot depend on one");
        }
        if (section.scope == Scope::app && !concerns_source(assignment.setting())) {
            fail(node, assignment.key() +
                           " concerns the speakers or the device, which all apps share, so it "
                           "cannot depend on the app" +
                           (assignment.key() == "bypass" ? "; write plain = true" : ""));
        }
        if (assignment.key() == "preset") {
            if (section.scope == Scope::preset) {
                fail(node, "a preset cannot name another preset");
            }
            file_.preset_lines.emplace(std::get<std::string>(assignment.value()), node.line);
        }
        section.settings.push_back(assignment);
    }

    [[nodiscard]] Assignment read_assignment(const SyntaxNode& node, const std::string& key) const {
        try {
            return anchor_path({key, value_text(node, setting_named(key))}, folder_of(file_.path));
        } catch (const InputError& error) {
            fail(node, error.what());
        }
    }

    /// A channel map may also be written as a list.
    static std::string value_text(const SyntaxNode& node, const Setting& setting) {
        const auto is_scalar = [](const SyntaxNode& one) {
            return one.kind == SyntaxNode::Kind::scalar;
        };
        if (is_scalar(node)) {
            return setting.type == SettingType::number ? in_decimal(node.text) : node.text;
        }
        if (node.kind != SyntaxNode::Kind::list || setting.key != "output.channel_map" ||
            !std::ranges::all_of(node.children, is_scalar)) {
            throw InputError(InputError::Kind::invalid_value,
                             fmt::format("{} takes one value ({}), not a group or a list",
                                         setting.key, setting.range()));
        }
        std::string text;
        for (const SyntaxNode& item : node.children) {
            text += item.text + ',';
        }
        return text;
    }

    static bool is_group_key(const std::string& key) {
        const std::string prefix = canonical_key(key) + '.';
        return std::ranges::any_of(all_settings(), [&prefix](const Setting& setting) {
            return setting.key.starts_with(prefix);
        });
    }

    void claim(const SyntaxNode& node, const std::string& key, Section& section) const {
        if (const auto [earlier, is_new] = section.lines.emplace(key, node.line); !is_new) {
            fail(node, fmt::format("{} is already set on line {}", key, earlier->second));
        }
    }

    ConfigFile file_;
};

}  // namespace

bool AppSection::matches(const AppIdentity& app) const {
    return (name.empty() || app_matches(name, app)) && (role.empty() || role == app.role);
}

Assignments ConfigFile::settings_for(std::string_view device) const {
    Assignments merged = settings;
    for (const DeviceMatch match : {DeviceMatch::node, DeviceMatch::jack}) {
        for (const DeviceSection& section : devices) {
            if (match_device(section.name, device) == match) {
                merge_assignments(section.settings, merged);
            }
        }
    }
    return merged;
}

bool ConfigFile::sets_for_device(std::string_view key, std::string_view device) const {
    const DeviceMatch own = device.ends_with(jack_suffix) ? DeviceMatch::jack : DeviceMatch::node;
    return std::ranges::any_of(devices, [&](const DeviceSection& section) {
        return match_device(section.name, device) == own &&
               std::ranges::count(section.settings, key, &Assignment::key) > 0;
    });
}

std::string ConfigFile::text() const {
    std::string lines;
    const auto add = [&lines](const Assignments& assignments, std::string_view indent) {
        for (const Assignment& one : assignments) {
            lines += fmt::format("{}{} = {};\n", indent, one.key(), to_literal(one.value()));
        }
    };
    add(settings, "");
    for (const DeviceSection& device : devices) {
        const bool first = &device == &devices.front();
        lines += fmt::format("{} {{\n    name = {};\n", first ? "devices = (" : "},",
                             quote(device.name));
        add(device.settings, "    ");
    }
    lines += devices.empty() ? "" : "} );\n";
    for (const AppSection& app : apps) {
        lines += &app == &apps.front() ? "apps = ( {\n" : "}, {\n";
        lines += app.name.empty() ? "" : fmt::format("    name = {};\n", quote(app.name));
        lines += app.role.empty() ? "" : fmt::format("    role = {};\n", quote(app.role));
        add(app.settings, "    ");
    }
    return lines + (apps.empty() ? "" : "} );\n");
}

ConfigFile parse_config(std::string_view bytes, const std::string& path) {
    return FileReader(path).read(bytes, Scope::config);
}

Assignments parse_preset(std::string_view bytes, const std::string& path) {
    return FileReader(path).read(bytes, Scope::preset).settings;
}

bool name_matches(const std::string& pattern, std::string_view name) {
    return !name.empty() && (pattern == name || fnmatch(pattern.c_str(), std::string(name).c_str(),
                                                        FNM_CASEFOLD) == 0);
}

DeviceMatch match_device(const std::string& pattern, std::string_view device) {
    const std::size_t suffix = device.ends_with(jack_suffix) ? jack_suffix.size() : 0;
    if (name_matches(pattern, device.substr(0, device.size() - suffix))) {
        return DeviceMatch::node;
    }
    return suffix > 0 && name_matches(pattern, device) ? DeviceMatch::jack : DeviceMatch::none;
}

}  // namespace upmix
