#include "cli/eq/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <stdexcept>

#include "base/text.hpp"

namespace upmix::cli {
namespace {

/// AutoEq's longest lines have about a third of this.
constexpr std::size_t longest_index_line = 1000;
constexpr std::size_t most_models_cited = 5;

/// Returns what stands before `separator`, and leaves in `text` what follows it, if anything.
std::string_view take_until(std::string_view& text, std::string_view separator) {
    const std::string_view before = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(before.size() + separator.size(), text.size()));
    return before;
}

bool is_letter_or_digit(char c) noexcept {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

/// A percent sign that starts no code stays, as AutoEq does not encode those of a name.
std::string percent_decoded(std::string_view text) {
    std::string decoded;
    for (std::size_t i = 0; i < text.size(); ++i) {
        std::uint8_t byte = 0;
        const std::string_view code = text.substr(i + 1, 2);
        const bool is_code = text[i] == '%' && code.size() == 2 &&
                             std::from_chars(code.begin(), code.end(), byte, 16).ptr == code.end();
        decoded += is_code ? static_cast<char>(byte) : text[i];
        i += is_code ? code.size() : 0;
    }
    return decoded;
}

std::string percent_encoded(std::string_view path) {
    std::string encoded;
    for (const char c : path) {
        if (is_letter_or_digit(c) || std::string_view("/-._~").find(c) != std::string_view::npos) {
            encoded += c;
        } else {
            encoded += fmt::format("%{:02X}", static_cast<std::uint8_t>(c));
        }
    }
    return encoded;
}

bool stays_below_base(const std::string& folder) {
    const std::string enclosed = '/' + folder + '/';
    return printable(folder) == folder && enclosed.find("//") == std::string::npos &&
           enclosed.find("/./") == std::string::npos && enclosed.find("/../") == std::string::npos;
}

std::optional<CatalogueEntry> parse_index_line(std::string_view line) {
    constexpr std::string_view opening = "- [";
    if (!line.starts_with(opening) || line.size() > longest_index_line) {
        return std::nullopt;
    }
    line.remove_prefix(opening.size());
    const std::string_view name = take_until(line, "](./");
    // A folder's name can hold brackets, but its spaces are encoded.
    const std::string_view link = take_until(line, " by ");
    if (name.empty() || !link.ends_with(')')) {
        return std::nullopt;
    }
    const std::string folder = percent_decoded(link.substr(0, link.size() - 1));
    const std::string_view source = take_until(line, " on ");
    if (source.empty() || !stays_below_base(folder)) {
        return std::nullopt;
    }
    return CatalogueEntry{printable(name), printable(source), printable(line), folder};
}

using SearchWords = std::vector<std::string>;

/// In lower case. Any byte past ASCII counts as a letter, and a plus too: it tells models apart.
SearchWords search_words(std::string_view text) {
    SearchWords words(1);
    for (const char c : lower_case(text)) {
        if (is_letter_or_digit(c) || c == '+' || static_cast<std::uint8_t>(c) >= 0x80) {
            words.back() += c;
        } else {
            words.emplace_back();
        }
    }
    std::erase(words, "");
    return words;
}

std::string run_together(std::span<const std::string> words) {
    std::string text;
    for (const std::string& word : words) {
        text += word;
    }
    return text;
}

/// The closest first. The examples are for "HD 650".
enum class Fit : std::uint8_t {
    whole_name,
    end_of_name,   ///< "Sennheiser HD 650"
    part_of_name,  ///< "Sennheiser HD 650 (2020)"
    every_word,    ///< In any order, and in the source's name too.
};

std::optional<Fit> fit_of(const CatalogueEntry& entry, const SearchWords& query) {
    const SearchWords words = search_words(entry.name);
    const std::string phrase = run_together(query);
    for (std::size_t first = 0; first < words.size(); ++first) {
        if (run_together(std::span(words).subspan(first)) == phrase) {
            return first == 0 ? Fit::whole_name : Fit::end_of_name;
        }
    }
    const std::string name = run_together(words);
    if (name.find(phrase) != std::string::npos) {
        return Fit::part_of_name;
    }
    const std::string all = name + ' ' + run_together(search_words(entry.measured_by));
    const auto is_held = [&all](const std::string& word) {
        return all.find(word) != std::string::npos;
    };
    return std::ranges::all_of(query, is_held) ? std::optional(Fit::every_word) : std::nullopt;
}

std::map<Fit, std::vector<CatalogueEntry>> entries_by_fit(std::span<const CatalogueEntry> catalogue,
                                                          std::string_view query) {
    std::map<Fit, std::vector<CatalogueEntry>> found;
    if (const SearchWords words = search_words(query); !words.empty()) {
        for (const CatalogueEntry& entry : catalogue) {
            if (const std::optional<Fit> fit = fit_of(entry, words)) {
                found[*fit].push_back(entry);
            }
        }
    }
    return found;
}

}  // namespace

std::string CatalogueEntry::credit() const {
    return rig.empty() ? measured_by : measured_by + " on " + rig;
}

std::string CatalogueEntry::correction_path() const {
    return percent_encoded(fmt::format("{}/{} ParametricEQ.txt", id, id.substr(id.rfind('/') + 1)));
}

std::vector<CatalogueEntry> parse_catalogue(std::string_view index) {
    std::vector<CatalogueEntry> catalogue;
    while (!index.empty()) {
        if (std::optional<CatalogueEntry> entry = parse_index_line(trim(take_until(index, "\n")))) {
            catalogue.push_back(std::move(*entry));
        }
    }
    return catalogue;
}

std::vector<CatalogueEntry> search_catalogue(std::span<const CatalogueEntry> catalogue,
                                             std::string_view query) {
    std::vector<CatalogueEntry> results;
    for (auto& [fit, entries] : entries_by_fit(catalogue, query)) {
        std::ranges::move(entries, std::back_inserter(results));
    }
    return results;
}

CatalogueEntry choose_entry(std::span<const CatalogueEntry> catalogue,
                            std::string_view id_or_name) {
    for (const auto member : {&CatalogueEntry::id, &CatalogueEntry::name}) {
        if (const auto exact = std::ranges::find(catalogue, id_or_name, member);
            exact != catalogue.end()) {
            return *exact;
        }
    }
    const auto found = entries_by_fit(catalogue, id_or_name);
    if (found.empty()) {
        throw std::runtime_error(fmt::format(
            "no headphones match {}; try `upmix eq search` with fewer words", cite(id_or_name)));
    }
    const std::vector<CatalogueEntry>& closest = found.begin()->second;
    std::vector<std::string> models;
    for (const CatalogueEntry& entry : closest) {
        if (models.size() <= most_models_cited && std::ranges::count(models, entry.name) == 0) {
            models.push_back(entry.name);
        }
    }
    if (models.size() == 1) {
        return closest.front();
    }
    if (models.size() > most_models_cited) {
        models.back() = "others";
    }
    throw std::runtime_error(fmt::format("{} could be {}; `upmix eq search` lists them",
                                         cite(id_or_name), one_of(models)));
}

}  // namespace upmix::cli
