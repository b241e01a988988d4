// Prints the C++ source of `built_in_head`, from the default head of the machine that builds.

#include <fmt/format.h>

#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include "engine/hrtf/formats.hpp"
#include "engine/hrtf/load.hpp"

namespace upmix {
namespace {

/// Empty unless the file has a measurement for every speaker. The plug-ins then read it themselves.
HrirSet read_whole_head(const std::string& path) {
    try {
        std::vector<HorizonGap> gaps;
        HrirSet head = read_sofa(path, gaps);
        if (gaps.empty() && head.unmeasured_deg.empty()) {
            return head;
        }
    } catch (const std::runtime_error& error) {
        fmt::print(stderr, "The plug-ins get no built-in head: {}: {}\n", path, error.what());
    }
    return {};
}

void write_head() {
    const std::string path = default_hrir_path();
    const HrirSet head = read_whole_head(path);
    std::string measurements;
    std::string taps;
    std::size_t tap_count = 0;
    for (const std::vector<Hrir>* hrirs : {&head.directions, &head.sphere}) {
        for (const Hrir& hrir : *hrirs) {
            measurements += fmt::format("{{{}, {:a}F, {:a}F, {}, {}}},\n", hrirs == &head.sphere,
                                        hrir.azimuth_deg, hrir.elevation_deg, hrir.left.size(),
                                        hrir.right.size());
            for (const std::vector<float>* ear : {&hrir.left, &hrir.right}) {
                for (const float tap : *ear) {
                    taps += fmt::format("{:a}F,\n", tap);
                }
                tap_count += ear->size();
            }
        }
    }
    fmt::print(R"(#include "plugins/built_in_head.hpp"

#include <array>

upmix::BuiltInHead upmix::built_in_head() noexcept {{
    static constexpr std::array<BuiltInHead::Measurement, {}> measurements{{{{{}}}}};
    static constexpr std::array<float, {}> taps{{{{{}}}}};
    return {{{}U, {}, measurements, taps}};
}}
)",
               head.directions.size() + head.sphere.size(), measurements, tap_count, taps,
               head_file_hash(path), head.sample_rate);
}

}  // namespace
}  // namespace upmix

int main() {
    try {
        upmix::write_head();
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
