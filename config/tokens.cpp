#include "config/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "engine/value.hpp"

namespace upmix {
namespace {

constexpr std::size_t deepest_nesting = 16;
/// Far more than there are settings. libconfig's time grows with the square of the count.
constexpr std::size_t most_in_group = 1000;

constexpr std::string_view symbol_characters = "=:;,{}()[]";
constexpr std::string_view opening_brackets = "{([";
constexpr std::string_view closing_brackets = "})]";

/// With the no-break space and the stray byte-order mark that pasted text brings along.
constexpr std::array<std::string_view, 8> blank_characters{" ",  "\t", "\r",     "\n",
                                                           "\f", "\v", "\u00A0", "\uFEFF"};
constexpr std::array<std::string_view, 5> curly_quotes{"“", "”", "„", "‘", "’"};

bool is_digit(char c) noexcept {
    return c >= '0' && c <= '9';
}

class Tokeniser {
public:
    Tokeniser(std::string_view text, const std::string& path) : text_(text), path_(path) {}

    std::vector<Token> run() && {
        for (skip_blanks_and_comments(); !rest().empty(); skip_blanks_and_comments()) {
            refuse_foreign_text();
            if (at_one_of("\"'")) {
                read_string();
            } else if (at_one_of(symbol_characters)) {
                read_symbol();
            } else {
                read_word();
            }
        }
        if (!open_.empty()) {
            fail_at(path_, open_.back().line, cite(open_.back().text) + " is never closed");
        }
        return std::move(tokens_);
    }

private:
    [[nodiscard]] std::string_view rest() const { return text_.substr(position_); }

    [[nodiscard]] bool at_one_of(std::string_view characters) const {
        return !rest().empty() && characters.find(rest().front()) != std::string_view::npos;
    }

    /// The length of whichever of `texts` comes next, or 0.
    [[nodiscard]] std::size_t length_of(std::span<const std::string_view> texts) const {
        for (const std::string_view text : texts) {
            if (rest().starts_with(text)) {
                return text.size();
            }
        }
        return 0;
    }

    [[nodiscard]] bool at_line_comment() const {
        return at_one_of("#") || rest().starts_with("//");
    }

    [[noreturn]] void fail(const std::string& cause) const { fail_at(path_, line_, cause); }

    void advance(std::size_t count) {
        for (; count > 0 && !rest().empty(); --count, ++position_) {
            if (at_one_of("\r\n") && !rest().starts_with("\r\n")) {
                ++line_;
            }
        }
    }

    void add(Token::Kind kind, std::string text, std::size_t begin) {
        tokens_.push_back({kind, std::move(text), line_, begin, position_});
    }

    void skip_blanks_and_comments() {
        while (true) {
            if (const std::size_t blank = length_of(blank_characters); blank > 0) {
                advance(blank);
            } else if (at_line_comment()) {
                advance(rest().find_first_of("\r\n"));
            } else if (rest().starts_with("/*")) {
                const std::size_t end = rest().find("*/", 2);
                if (end == std::string_view::npos) {
                    fail("this comment is never closed with */");
                }
                advance(end + 2);
            } else {
                return;
            }
        }
    }

    void refuse_foreign_text() const {
        if (rest().starts_with("@include")) {
            fail("@include is not supported; put shared settings in a preset");
        }
        if (length_of(curly_quotes) > 0) {
            fail("this is a curly quote; write a straight one (\")");
        }
        if (is_control(rest().front())) {
            fail(fmt::format("{} is a control character; is this a text file?",
                             cite(rest().substr(0, 1))));
        }
    }

    void read_symbol() {
        const std::string symbol(1, rest().front());
        advance(1);
        add(Token::Kind::symbol, symbol, position_ - 1);
        if (tokens_.back().is_one_of(opening_brackets)) {
            open_.push_back(tokens_.back());
            members_.push_back(0);
            if (open_.size() > deepest_nesting) {
                fail(fmt::format("nesting is deeper than {} levels", deepest_nesting));
            }
        } else if (tokens_.back().is_one_of(closing_brackets)) {
            if (open_.empty()) {
                fail(cite(symbol) + " closes nothing");
            }
            if (opening_brackets.find(open_.back().text) != closing_brackets.find(symbol)) {
                fail(fmt::format("{} does not close the {} on line {}", cite(symbol),
                                 cite(open_.back().text), open_.back().line));
            }
            open_.pop_back();
            members_.pop_back();
        } else if (tokens_.back().is_one_of("=:") && ++members_.back() > most_in_group) {
            fail(fmt::format("a group holds at most {} settings", most_in_group));
        }
    }

    [[nodiscard]] bool in_value() const {
        return !tokens_.empty() && tokens_.back().is_one_of("=:");
    }

    /// Whether a comment starts here, right after `word`. In a path or a name, as in `/heads/#2`,
    /// `me#2.sofa` or `sink#2;`, the mark is part of the value.
    [[nodiscard]] bool at_comment_after(std::string_view word) const {
        if (!at_line_comment() && !rest().starts_with("/*")) {
            return false;
        }
        if (!in_value() || word.empty()) {
            return true;
        }
        const std::string_view run = rest().substr(0, rest().find_first_of(" \t\r\n"));
        const std::string lower = lower_case(word);
        const bool literal = parse_number(word) || lower == "true" || lower == "false";
        return word.find('/') == std::string_view::npos &&
               (literal || !at_one_of("#") || run.find_first_of("./;") == std::string_view::npos);
    }

    /// Whether the symbol ahead belongs to the value `word`, as in `5.1(side)`, `hdmi:0` or `2,5`.
    [[nodiscard]] bool continues_value(std::string_view word) const {
        if (!in_value() || word.empty()) {
            return false;
        }
        const bool decimal_comma =
            is_digit(word.back()) && at_one_of(",") && rest().size() > 1 && is_digit(rest()[1]);
        const bool in_brackets =
            at_one_of(")") &&
            word.substr(std::min(word.find_last_of("()"), word.size())).starts_with('(');
        return decimal_comma || in_brackets || at_one_of(":(");
    }

    void read_word() {
        const std::size_t begin = position_;
        const auto word = [&] { return text_.substr(begin, position_ - begin); };
        while (!rest().empty() && !is_control(rest().front()) && !at_one_of("\"") &&
               length_of(blank_characters) == 0 && !at_comment_after(word()) &&
               (!at_one_of(symbol_characters) || continues_value(word()))) {
            advance(1);
        }
        add(Token::Kind::word, std::string(word()), begin);
    }

    /// What the escape ahead stands for. As in libconfig, an unknown one keeps its backslash.
    char read_escape() {
        constexpr std::string_view letters = "\\\"nrtf";
        constexpr std::string_view meanings = "\\\"\n\r\t\f";
        advance(1);
        if (at_one_of(letters)) {
            const char meaning = meanings[letters.find(rest().front())];
            advance(1);
            return meaning;
        }
        if (at_one_of("xX") && rest().size() > 2) {
            unsigned char code = 0;
            const char* digits = rest().data() + 1;
            if (std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
                advance(3);
                return static_cast<char>(code);
            }
        }
        return '\\';
    }

    void read_string() {
        const std::size_t begin = position_;
        const std::string_view mark = rest().substr(0, 1);
        std::string text;
        for (advance(1); !at_one_of(mark);) {
            if (rest().empty() || at_one_of("\r\n")) {
                fail("this text has no closing quote");
            }
            if (at_one_of("\\")) {
                text += read_escape();
            } else {
                text += rest().front();
                advance(1);
            }
        }
        advance(1);
        // libconfig joins strings that follow each other.
        if (!tokens_.empty() && tokens_.back().kind == Token::Kind::string) {
            tokens_.back().text += text;
            tokens_.back().end = position_;
        } else {
            add(Token::Kind::string, std::move(text), begin);
        }
    }

    std::string_view text_;
    const std::string& path_;
    std::size_t position_ = 0;
    int line_ = 1;
    std::vector<Token> tokens_;
    std::vector<Token> open_;              ///< Brackets that wait for their partners.
    std::vector<std::size_t> members_{0};  ///< Names so far in the root, and in each of `open_`.
};

}  // namespace

std::vector<Token> tokenise(std::string_view text, const std::string& path) {
    return Tokeniser(text, path).run();
}

}  // namespace upmix
