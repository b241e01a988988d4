#pragma once

#include <string>
#include <string_view>

#include "cli/eq/catalogue.hpp"

namespace upmix::cli {

/// A headphone correction as it is stored.
struct Correction {
    /// Safe as one, whatever the model is called. Another text has another name, so the correction
    /// in use stays whole until the config file names the new one.
    std::string file_name;
    std::string text;  ///< An equaliser file that credits the measurement, and boosts nothing.
};

/// Makes one of what was downloaded from `url`. Throws an `InputError` that names `url`, unless the
/// equaliser's reader takes it, and it has filters, names no file and leaves the sound audible.
[[nodiscard]] Correction make_correction(const CatalogueEntry& entry, std::string_view downloaded,
                                         const std::string& url);

}  // namespace upmix::cli
