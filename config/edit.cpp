#include "config/edit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "config/config_file.hpp"
#include "config/syntax.hpp"
#include "config/tokens.hpp"

namespace upmix {
namespace {

/// The node that holds a key, or else the innermost group that could.
struct Place {
    const SyntaxNode* node;
    std::string_view missing;  ///< The part of the key below `node`. Empty if it was found.
};

/// `key` is relative to `group`.
Place find_place(const SyntaxNode& group, std::string_view key) {
    Place best{&group, key};
    for (const SyntaxNode& child : group.children) {
        const std::string name = canonical_key(child.name);
        if (name == key) {
            return {&child, {}};
        }
        if (child.kind == SyntaxNode::Kind::group && key.starts_with(name + '.')) {
            const Place inner = find_place(child, key.substr(name.size() + 1));
            if (inner.missing.size() < best.missing.size()) {
                best = inner;
            }
        }
    }
    return best;
}

Place find_place_in_force(const SyntaxNode& root, std::string_view key, std::string_view device) {
    Place place = find_place(root, key);
    DeviceMatch closest = DeviceMatch::node;
    for (const SyntaxNode& list : root.children) {
        if (canonical_key(list.name) != devices_key) {
            continue;
        }
        for (const SyntaxNode& section : list.children) {
            const Place held = find_place(section, key);
            const std::string& name = find_place(section, device_name_key).node->text;
            if (held.missing.empty() && match_device(name, device) >= closest) {
                closest = match_device(name, device);
                place = held;
            }
        }
    }
    return place;
}

std::string_view line_ending(std::string_view text) {
    const std::size_t first = text.find_first_of("\r\n");
    if (first == std::string_view::npos || text[first] == '\n') {
        return "\n";
    }
    return text.substr(first).starts_with("\r\n") ? "\r\n" : "\r";
}

std::size_t line_start(std::string_view text, std::size_t offset) {
    return text.substr(0, offset).find_last_of("\r\n") + 1;
}

std::string indent_of_line(std::string_view text, std::size_t offset) {
    const std::string_view line = text.substr(line_start(text, offset));
    return std::string(line.substr(0, line.find_first_not_of(" \t")));
}

constexpr std::string_view indent_step = "    ";

/// `key = value;` as lines, with a group for each dot, which any libconfig reader accepts.
std::string as_lines(std::string_view key, const std::string& value, const std::string& indent,
                     std::string_view newline) {
    const std::size_t dot = key.find('.');
    if (dot == std::string_view::npos) {
        return fmt::format("{}{} = {};{}", indent, key, value, newline);
    }
    const std::string deeper = indent + std::string(indent_step);
    return fmt::format("{0}{1} = {{{2}{3}{0}}};{2}", indent, key.substr(0, dot), newline,
                       as_lines(key.substr(dot + 1), value, deeper, newline));
}

std::string as_one_line(std::string_view key, const std::string& value) {
    const std::size_t dot = key.find('.');
    if (dot == std::string_view::npos) {
        return fmt::format("{} = {};", key, value);
    }
    return fmt::format("{} = {{ {} }};", key.substr(0, dot),
                       as_one_line(key.substr(dot + 1), value));
}

void add_to_group(std::string& text, const Place& place, const std::string& value) {
    const SyntaxNode& group = *place.node;
    const std::size_t brace = group.end - 1;
    const std::size_t brace_line = line_start(text, brace);
    std::string indent = indent_of_line(text, brace);
    if (brace_line + indent.size() != brace) {
        const std::string_view gap = text[brace - 1] == ' ' ? "" : " ";
        text.insert(brace, fmt::format("{}{} ", gap, as_one_line(place.missing, value)));
        return;
    }
    if (!group.children.empty() && group.children.back().line > group.line) {
        indent = indent_of_line(text, group.children.back().begin);
    } else {
        indent += indent_step;
    }
    text.insert(brace_line, as_lines(place.missing, value, indent, line_ending(text)));
}

/// The section that has the last word on `device`, if it is for that device alone.
const SyntaxNode* own_section(const SyntaxNode& root, const std::string& device) {
    const SyntaxNode* own = nullptr;
    DeviceMatch closest = DeviceMatch::node;
    const Place list = find_place(root, devices_key);
    for (const SyntaxNode& section : list.node->children) {
        const std::string& name = find_place(section, device_name_key).node->text;
        if (list.missing.empty() && match_device(name, device) >= closest) {
            closest = match_device(name, device);
            own = name == device ? &section : nullptr;
        }
    }
    return own;
}

void add_section(std::string& text, const SyntaxNode& root, std::string_view list_key,
                 const std::string& name) {
    const std::string_view newline = line_ending(text);
    const std::string section = fmt::format("{{{0}{1}{2} = {3};{0}}}", newline, indent_step,
                                            device_name_key, to_literal(name));
    const Place list = find_place(root, list_key);
    if (!list.missing.empty()) {
        const bool ended = line_start(text, text.size()) == text.size();
        text += fmt::format("{}{} = ({});{}", ended ? "" : newline, list_key, section, newline);
    } else if (list.node->children.empty()) {
        text.insert(list.node->begin + 1, section);
    } else {
        text.insert(list.node->children.back().end, ", " + section);
    }
}

/// Erases `NAME = VALUE;`, and its line if nothing else stands there.
void erase_member(std::string& text, const SyntaxNode& member, const std::string& path) {
    const std::vector<Token> tokens = tokenise(text, path);
    std::size_t begin = (std::ranges::find(tokens, member.begin, &Token::begin) - 2)->begin;
    const auto next = std::ranges::find(tokens, member.end, &Token::end) + 1;
    std::size_t end = next != tokens.end() && next->is_one_of(";,") ? next->end : member.end;
    end = std::min(text.find_first_not_of(" \t", end), text.size());

    const std::string_view newline = line_ending(text);
    const std::size_t line = line_start(text, begin);
    if (line + indent_of_line(text, begin).size() == begin &&
        std::string_view(text).substr(end).starts_with(newline)) {
        begin = line;
        end += newline.size();
    }
    text.erase(begin, end - begin);
}

bool is_blank_group(std::string_view text, const SyntaxNode& node) {
    return node.kind == SyntaxNode::Kind::group &&
           text.find_first_not_of(" \t\r\n", node.begin + 1) == node.end - 1;
}

/// Erases the setting for as long as `find` finds it, and the groups that this leaves blank.
template <typename Find>
std::string without_found(std::string text, const Setting& setting, const std::string& path,
                          const Find& find) {
    const auto erase = [&](std::string_view key) {
        const SyntaxNode root = parse_syntax(text, path);
        const Place place = find(root, key);
        const bool goes =
            place.missing.empty() && (key == setting.key || is_blank_group(text, *place.node));
        if (goes) {
            erase_member(text, *place.node, path);
        }
        return goes;
    };
    while (erase(setting.key)) {
        for (std::string_view group = setting.key; group.find('.') != std::string_view::npos;) {
            group = group.substr(0, group.rfind('.'));
            erase(group);
        }
    }
    return text;
}

void assign_in_section(std::string& text, const SyntaxNode& section, const Assignment& assignment) {
    const Place place = find_place(section, assignment.key());
    if (place.missing.empty()) {
        text.replace(place.node->begin, place.node->end - place.node->begin,
                     to_literal(assignment.value()));
    } else {
        add_to_group(text, place, to_literal(assignment.value()));
    }
}

/// Empty if the section has no such member.
std::string text_of(const SyntaxNode& section, std::string_view key) {
    const Place place = find_place(section, key);
    return place.missing.empty() ? place.node->text : "";
}

std::vector<const SyntaxNode*> app_sections(const SyntaxNode& root) {
    std::vector<const SyntaxNode*> sections;
    if (const Place list = find_place(root, apps_key); list.missing.empty()) {
        for (const SyntaxNode& section : list.node->children) {
            sections.push_back(&section);
        }
    }
    return sections;
}

/// With no wildcard standing in for any of it.
bool has_name(const SyntaxNode& section, const std::string& name) {
    return !name.empty() && lower_case(text_of(section, app_name_key)) == lower_case(name);
}

/// The last section that matches `app`, if it is for all of that app and no other.
const SyntaxNode* own_app_section(const SyntaxNode& root, const AppIdentity& app) {
    const SyntaxNode* own = nullptr;
    for (const SyntaxNode* section : app_sections(root)) {
        const std::string role = canonical_role(text_of(*section, app_role_key));
        if (AppSection{text_of(*section, app_name_key), role}.matches(app)) {
            own = has_name(*section, app.name) && role.empty() ? section : nullptr;
        }
    }
    return own;
}

/// Erases one of `apps` with its comma, or the list if it is the only one. False, with nothing
/// erased, if a comment would go too.
bool erase_section(std::string& text, const SyntaxNode& root, const SyntaxNode& section,
                   const std::string& path) {
    const SyntaxNode& list = *find_place(root, apps_key).node;
    const bool is_only = list.children.size() == 1;
    const bool is_first = &section == &list.children.front();
    const std::size_t begin = is_only ? list.begin : is_first ? section.begin : (&section - 1)->end;
    const std::size_t end = is_only ? list.end : is_first ? (&section + 1)->begin : section.end;
    std::string between_tokens = text;
    for (const Token& token : tokenise(text, path)) {
        between_tokens.replace(token.begin, token.end - token.begin, token.end - token.begin, ' ');
    }
    if (between_tokens.find_first_not_of(" \t\r\n", begin) < end) {
        return false;
    }
    if (is_only) {
        erase_member(text, list, path);
    } else {
        text.erase(begin, end - begin);
    }
    return true;
}

}  // namespace

std::string with_assignment(std::string text, const Assignment& assignment, const std::string& path,
                            std::string_view device) {
    const SyntaxNode root = parse_syntax(text, path);
    const Place place = find_place_in_force(root, assignment.key(), device);
    const std::string value = to_literal(assignment.value());
    if (place.missing.empty()) {
        text.replace(place.node->begin, place.node->end - place.node->begin, value);
    } else if (place.node != &root) {
        add_to_group(text, place, value);
    } else {
        const std::string_view newline = line_ending(text);
        if (line_start(text, text.size()) != text.size()) {
            text += newline;
        }
        text += as_lines(place.missing, value, "", newline);
    }
    return text;
}

std::string with_device_assignment(std::string text, const Assignment& assignment,
                                   const std::string& path, const std::string& device) {
    SyntaxNode root = parse_syntax(text, path);
    if (own_section(root, device) == nullptr) {
        add_section(text, root, devices_key, device);
        root = parse_syntax(text, path);
    }
    const SyntaxNode* section = own_section(root, device);
    if (section == nullptr) {
        throw InputError(InputError::Kind::file,
                         path + ": cannot add a section for " + cite(device));
    }
    assign_in_section(text, *section, assignment);
    return text;
}

std::string with_app_preset(std::string text, const Assignment& choice, const std::string& path,
                            const AppIdentity& app) {
    const auto edit_own_section = [&](const auto& edit) {
        const SyntaxNode root = parse_syntax(text, path);
        const SyntaxNode* section = own_app_section(root, app);
        if (section != nullptr) {
            edit(*section);
        }
        return section != nullptr;
    };
    const auto assign = [&](const SyntaxNode& section) {
        assign_in_section(text, section, choice);
    };
    if (!edit_own_section(assign)) {
        text = without_app_preset(std::move(text), path, app.name);
        add_section(text, parse_syntax(text, path), apps_key, app.name);
        edit_own_section(assign);
    }
    edit_own_section([&](const SyntaxNode& section) {
        if (const Place plain = find_place(section, "plain"); plain.missing.empty()) {
            erase_member(text, *plain.node, path);
        }
    });
    return text;
}

std::string without_app_preset(std::string text, const std::string& path, const std::string& name) {
    // From the last, so that the numbers of the others hold.
    for (std::size_t number = app_sections(parse_syntax(text, path)).size(); number-- > 0;) {
        const SyntaxNode root = parse_syntax(text, path);
        const SyntaxNode& section = *app_sections(root)[number];
        const Place preset = find_place(section, "preset");
        if (!preset.missing.empty() || !has_name(section, name)) {
            continue;
        }
        const std::size_t members = text_of(section, app_role_key).empty() ? 2 : 3;
        if (section.children.size() > members || !erase_section(text, root, section, path)) {
            erase_member(text, *preset.node, path);
        }
    }
    return text;
}

std::string without_setting(std::string text, const Setting& setting, const std::string& path,
                            std::string_view device) {
    return without_found(std::move(text), setting, path,
                         [device](const SyntaxNode& root, std::string_view key) {
                             return find_place_in_force(root, key, device);
                         });
}

std::string without_device_setting(std::string text, const Setting& setting,
                                   const std::string& path, std::string_view device) {
    const auto find = [device](const SyntaxNode& root, std::string_view key) {
        if (const Place list = find_place(root, devices_key); list.missing.empty()) {
            for (const SyntaxNode& section : list.node->children) {
                const Place held = find_place(section, key);
                if (held.missing.empty() &&
                    find_place(section, device_name_key).node->text == device) {
                    return held;
                }
            }
        }
        return Place{&root, key};
    };
    return without_found(std::move(text), setting, path, find);
}

}  // namespace upmix
