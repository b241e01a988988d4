// The living room as a filter, from raw floats of 5.1 to those of a stereo microphone.
//
//   simulated_room [NOISE_DB [MICROPHONE_DB [REAR_LAG_MS]]]

#include <cstdio>
#include <cstdlib>

#include "dsp/core/units.hpp"
#include "dsp/layout.hpp"
#include "tests/calibration/room_model.hpp"

int main(int argc, char** argv) {
    upmix::test::RoomModel model = upmix::test::RoomModel::living_room();
    model.noise_db = argc > 1 ? std::strtod(argv[1], nullptr) : model.noise_db;
    model.microphone_db = argc > 2 ? std::strtod(argv[2], nullptr) : model.microphone_db;
    for (const auto rear : {upmix::Speaker::rear_left, upmix::Speaker::rear_right}) {
        model.speakers[index(rear)].distance_m +=
            argc > 3 ? std::strtod(argv[3], nullptr) * upmix::sound_m_per_ms : 0;
    }
    upmix::test::SimulatedRoom room(model);
    std::vector<float> played(1024 * model.speakers.size());
    while (std::fread(played.data(), sizeof(float), played.size(), stdin) == played.size()) {
        const std::vector<float> recorded = room.process(played);
        std::fwrite(recorded.data(), sizeof(float), recorded.size(), stdout);
        std::fflush(stdout);
    }
    return 0;
}
