#include "engine/equaliser/other_formats.hpp"

#include <algorithm>
#include <initializer_list>

#include "engine/equaliser/response_table.hpp"
#include "engine/equaliser/scanner.hpp"

namespace upmix {

std::string_view advice_on_other_format(std::span<const EqLine> lines) {
    const auto has = [&](std::initializer_list<std::string_view> starts) {
        return std::ranges::any_of(lines, [&](const EqLine& line) {
            return std::ranges::any_of(
                starts, [&](std::string_view start) { return LineScanner(line.text).take(start); });
        });
    };
    if (has({"pipeline :", "mixers :", "devices :", "type : biquad", "type : conv"})) {
        return camilladsp_advice;
    }
    if (has({"[frequencies]", "[gains]", "[qualities]", "[speakers]"})) {
        return "this is a Peace preset, which is not read; load it in Peace, and name the "
               "peace.txt that Peace then writes to Equalizer APO's config folder";
    }
    if (has({"\"sens factor", "sens factor"}) || is_measured_response(lines)) {
        return "this is a microphone's calibration file or a measured response, not an equaliser; "
               "give a microphone's to `upmix calibrate --microphone-file`, and make filters from "
               "a measurement with REW or AutoEq";
    }
    return {};
}

}  // namespace upmix
