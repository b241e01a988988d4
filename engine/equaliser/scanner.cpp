#include "engine/equaliser/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "base/text.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/value.hpp"

namespace upmix {
namespace {

bool is_digit(char c) noexcept {
    return c >= '0' && c <= '9';
}

bool is_mark(char c) noexcept {
    return c == '.' || c == ',';
}

char lowered(char c) noexcept {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

bool is_letter(char c) noexcept {
    return lowered(c) >= 'a' && lowered(c) <= 'z';
}

/// Whether `text` starts with exactly three digits.
bool starts_with_group(std::string_view text) noexcept {
    return std::ranges::find_if_not(text, is_digit) - text.begin() == 3;
}

/// The first point or comma between two digits, or 0.
char decimal_mark_in(std::string_view text) noexcept {
    for (std::size_t i = 1; i + 1 < text.size(); ++i) {
        if (is_mark(text[i]) && is_digit(text[i - 1]) && is_digit(text[i + 1])) {
            return text[i];
        }
    }
    return 0;
}

/// Whether the one mark in a number such as 12.500 groups its thousands. `decimal_mark` is that of
/// the other numbers on the line, if they have one.
bool groups_thousands(double as_decimal, char mark, char decimal_mark) noexcept {
    if (as_decimal < 10) {
        return as_decimal >= 1;
    }
    if (decimal_mark != 0) {
        return mark != decimal_mark;
    }
    constexpr double highest_likely_khz = 24;
    return mark == ',' || as_decimal <= highest_likely_khz;
}

double to_number(std::string digits, std::string_view name, std::string_view as_written) {
    std::ranges::replace(digits, ',', '.');
    if (const std::optional<double> number = parse_number(digits)) {
        return *number;
    }
    throw EqFault(as_written.empty()
                      ? fmt::format("the line ends where {} should be", name)
                      : fmt::format("{} is not a number, as {} must be", cite(as_written), name));
}

}  // namespace

std::string_view LineScanner::rest() const noexcept {
    return trim(rest_);
}

bool LineScanner::at_end() const noexcept {
    return rest_.find_first_not_of(" ,;") == std::string_view::npos;
}

bool LineScanner::at_number() const noexcept {
    const std::string_view text = rest();
    return !text.empty() &&
           (is_digit(text[0]) || text[0] == '.' || text[0] == '-' || text[0] == '+');
}

bool LineScanner::take(std::string_view phrase) noexcept {
    std::string_view text = rest();
    for (const char wanted : phrase) {
        if (wanted == ' ') {
            text.remove_prefix(std::min(text.find_first_not_of(" _"), text.size()));
        } else if (!text.empty() && lowered(text[0]) == wanted) {
            text.remove_prefix(1);
        } else {
            return false;
        }
    }
    if (!text.empty() && is_letter(text[0]) && is_letter(phrase.back())) {
        return false;
    }
    rest_ = text;
    return true;
}

std::string_view LineScanner::take_word() noexcept {
    const std::string_view text = rest();
    const std::string_view word = text.substr(0, text.find_first_of(" ,"));
    rest_ = text.substr(word.size());
    return word;
}

void LineScanner::take_through(char end) {
    const std::size_t found = rest_.find(end);
    if (found == std::string_view::npos) {
        throw EqFault(fmt::format("a \"{}\" is missing", end));
    }
    rest_.remove_prefix(found + 1);
}

std::string_view LineScanner::take_digits() noexcept {
    const std::string_view text = rest();
    const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
    const auto sign_at = [&](std::size_t i) { return at(i) == '-' || at(i) == '+' ? 1U : 0U; };
    std::size_t end = sign_at(0);
    while (is_digit(at(end)) || at(end) == '.' || (at(end) == ',' && is_digit(at(end + 1)))) {
        ++end;
    }
    if (lowered(at(end)) == 'e' && is_digit(at(end + 1 + sign_at(end + 1)))) {
        for (end += 1 + sign_at(end + 1); is_digit(at(end));) {
            ++end;
        }
    }
    rest_ = text.substr(end);
    return text.substr(0, end);
}

double LineScanner::take_number(std::string_view name) {
    const std::string_view digits = take_digits();
    return to_number(std::string(digits), name, digits.empty() ? take_word() : digits);
}

double LineScanner::take_frequency() {
    constexpr std::string_view name = "a frequency";
    const std::string_view written = take_digits();
    std::string digits(written);
    // As in France and Switzerland.
    const bool spaced = (rest_.starts_with(' ') || rest_.starts_with('\'')) &&
                        starts_with_group(rest_.substr(1)) && !digits.empty() &&
                        digits.size() <= 2 && std::ranges::all_of(digits, is_digit);
    if (spaced) {
        rest_.remove_prefix(1);
        digits += take_digits();
    }
    const bool kilo = take("k hz") || take("k");
    take("h z");  // REW 5.01 writes "100H z".

    const std::size_t mark = digits.find_first_of(".,");
    if (!spaced && !kilo && mark != std::string::npos && mark > 0 &&
        starts_with_group(std::string_view(digits).substr(mark + 1))) {
        const std::string_view after = std::string_view(digits).substr(mark + 4);
        const bool grouped = after.empty() ? groups_thousands(to_number(digits, name, written),
                                                              digits[mark], decimal_mark_in(rest_))
                                           : is_mark(after[0]) && after[0] != digits[mark];
        if (grouped) {
            digits.erase(mark, 1);
        }
    }
    return (kilo ? 1000 : 1) * to_number(digits, name, written.empty() ? take_word() : written);
}

double LineScanner::take_gain() {
    const double gain_db = take_number("a gain");
    take("db");
    return in_range("the gain", gain_db, eq_limits::lowest_gain_db, eq_limits::highest_gain_db,
                    " dB");
}

void LineScanner::expect_end() const {
    if (!at_end()) {
        throw EqFault(fmt::format("{} is not understood", cite(rest())));
    }
}

double in_range(std::string_view name, double value, double lowest, double highest,
                std::string_view unit) {
    if (!(value >= lowest && value <= highest)) {
        throw EqFault(fmt::format("{} is {:g}{}; it must be from {:g} to {:g}{}", name, value, unit,
                                  lowest, highest, unit));
    }
    return value;
}

}  // namespace upmix
