#pragma once

#include <stdexcept>
#include <string_view>

namespace upmix {

/// What is wrong with a line or a file. The caller knows which, and says so.
class EqFault : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Takes words and numbers off the front of a line, whatever their case and the spaces between.
/// Every member that cannot do as asked throws `EqFault`.
class LineScanner {
public:
    explicit LineScanner(std::string_view line) noexcept : rest_(line) {}

    [[nodiscard]] std::string_view rest() const noexcept;
    /// Whether at most punctuation is left.
    [[nodiscard]] bool at_end() const noexcept;
    [[nodiscard]] bool at_number() const noexcept;

    /// Takes `phrase`, given in lower case, if it comes next and does not end within a word. A
    /// space in it stands for any number of spaces and underscores, or none.
    bool take(std::string_view phrase) noexcept;
    /// Up to the next space or comma.
    std::string_view take_word() noexcept;
    /// Takes all up to and including `end`.
    void take_through(char end);

    /// With a decimal point or comma. `name` is for the message.
    double take_number(std::string_view name);
    /// Also with its thousands grouped, and with or without "Hz" or "kHz".
    double take_frequency();
    /// With or without "dB", and within the limits of a gain.
    double take_gain();

    void expect_end() const;

private:
    [[nodiscard]] std::string_view take_digits() noexcept;

    std::string_view rest_;
};

/// `value`, if it is from `lowest` to `highest`.
double in_range(std::string_view name, double value, double lowest, double highest,
                std::string_view unit = {});

}  // namespace upmix
