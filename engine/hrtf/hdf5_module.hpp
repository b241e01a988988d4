#pragma once

#include <mysofa.h>

#include <memory>
#include <string>

namespace upmix {

/// libmysofa has a small HDF5 reader of its own, which passes over compressed arrays of four
/// dimensions, as rooms with several loudspeakers have, and fails on spectra and on 32-bit floats.
/// The HDF5 library reads them all, but brings in many others, so it is linked only into a module.
struct Hdf5Module {
    /// As `mysofa_load`. Null if the file is damaged.
    std::shared_ptr<const MYSOFA_HRTF> (*load_sofa)(const std::string& path);
};

}  // namespace upmix
