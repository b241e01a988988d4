#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// AutoEq's published results: an index, and a folder for each measurement of each model.

namespace upmix::cli {

/// Each member is UTF-8 with no control characters.
struct CatalogueEntry {
    std::string name;         ///< "Sennheiser HD 650"
    std::string measured_by;  ///< "crinacle"
    std::string rig;          ///< "GRAS 43AG-7", or empty.
    std::string id;           ///< Its folder: "crinacle/GRAS 43AG-7 over-ear/Sennheiser HD 650".

    /// "crinacle on GRAS 43AG-7".
    [[nodiscard]] std::string credit() const;
    /// Of its parametric equaliser, below the base address and encoded for one.
    [[nodiscard]] std::string correction_path() const;

    bool operator==(const CatalogueEntry&) const = default;
};

inline constexpr std::string_view catalogue_index_path = "INDEX.md";

/// Reads the lines `- [NAME](./FOLDER) by SOURCE on RIG`, in their order: of one model, the
/// measurement that AutoEq recommends comes first. All other lines are passed over.
[[nodiscard]] std::vector<CatalogueEntry> parse_catalogue(std::string_view index);

/// The entries that hold every word of `query`, the closest names first. Case, spaces and
/// punctuation do not count, so "wh1000xm4" finds "WH-1000XM4".
[[nodiscard]] std::vector<CatalogueEntry> search_catalogue(
    std::span<const CatalogueEntry> catalogue, std::string_view query);

/// The entry with that id, or else the first of the one model that `id_or_name` fits best. Throws a
/// `std::runtime_error` if it fits none, or several equally.
[[nodiscard]] CatalogueEntry choose_entry(std::span<const CatalogueEntry> catalogue,
                                          std::string_view id_or_name);

}  // namespace upmix::cli
