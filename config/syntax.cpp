// libconfig parses the structure of a file, but is not shown its names or values. Version 1.5 wraps
// large integers, refuses dotted names and mixed arrays, runs @include and keeps no offsets, which
// saving needs. So it gets an outline with one token a line, where token 7 reads `t7` as a name
// and `0` as a value. Its tree follows the order of the tokens, and an error's line names one.

#include "config/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <libconfig.h++>
#include <span>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "config/tokens.hpp"

namespace upmix {
namespace {

using Tokens = std::span<const Token>;

bool is_followed_by(Tokens tokens, std::size_t i, std::string_view symbols) {
    return i + 1 < tokens.size() && tokens[i + 1].is_one_of(symbols);
}

std::string outline_token(Tokens tokens, std::size_t i) {
    const Token& token = tokens[i];
    if (token.kind != Token::Kind::symbol) {
        return is_followed_by(tokens, i, "=:") ? fmt::format("t{}", i) : "0";
    }
    if (token.is_one_of(",") && is_followed_by(tokens, i, ")]")) {
        return "";
    }
    if (token.is_one_of("[]")) {
        return token.text == "[" ? "(" : ")";
    }
    return token.text;
}

/// Says why token `i`, or the end of the file, cannot stand where it does.
[[noreturn]] void refuse_token(Tokens tokens, std::size_t i, const std::string& path) {
    if (i >= 2 && tokens[i - 1].is_one_of("=:")) {
        fail_at(path, tokens[i - 2].line, cite(tokens[i - 2].text) + " has no value");
    }
    const Token& token = tokens[std::min(i, tokens.size() - 1)];
    std::string_view hint;
    if (token.kind != Token::Kind::symbol) {
        hint = "; write KEY = VALUE; and put text with spaces or commas in quotes";
    } else if (token.is_one_of("[")) {
        hint = "; write a group as NAME = { ... };";
    } else if (token.is_one_of("{") && i > 0 && tokens[i - 1].is_one_of("}")) {
        hint = "; put a comma between groups";
    } else if (token.is_one_of(";") && (i == 0 || tokens[i - 1].line < token.line)) {
        hint = "; start a comment with #";
    }
    fail_at(path, token.line, fmt::format("syntax error at {}{}", cite(token.text), hint));
}

/// Builds the node whose value starts at token `next`, and moves `next` past that value.
SyntaxNode build_node(const libconfig::Setting& setting, Tokens tokens, std::size_t& next) {
    SyntaxNode node;
    if (!setting.isRoot()) {
        while (tokens[next].is_one_of(";,")) {
            ++next;
        }
        node.line = tokens[next].line;
        if (setting.getName() != nullptr) {
            node.name = tokens[next].text;
            next += 2;
        }
        node.begin = tokens[next].begin;
        node.text = tokens[next++].text;
    }
    if (setting.isScalar()) {
        node.kind = SyntaxNode::Kind::scalar;
        node.end = tokens[next - 1].end;
        return node;
    }
    node.kind = setting.isGroup() ? SyntaxNode::Kind::group : SyntaxNode::Kind::list;
    node.text.clear();
    for (int child = 0; child < setting.getLength(); ++child) {
        node.children.push_back(build_node(setting[child], tokens, next));
    }
    if (!setting.isRoot()) {
        while (tokens[next].is_one_of(";,")) {
            ++next;
        }
        node.end = tokens[next++].end;
    }
    return node;
}

}  // namespace

SyntaxNode parse_syntax(std::string_view text, const std::string& path) {
    const std::vector<Token> tokens = tokenise(text, path);
    std::string outline;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        outline += outline_token(tokens, i) + '\n';
    }
    libconfig::Config config;
    try {
        config.readString(outline);
    } catch (const libconfig::ParseException& error) {
        refuse_token(tokens, std::min<std::size_t>(error.getLine() - 1, tokens.size()), path);
    }
    std::size_t next = 0;
    SyntaxNode root = build_node(config.getRoot(), tokens, next);
    root.end = text.size();
    return root;
}

}  // namespace upmix
