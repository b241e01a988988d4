#pragma once

#include <mysofa.h>

#include <memory>
#include <string>

namespace upmix {

/// libmysofa has a small HDF5 reader of its own, which fails on spectra, on 32-bit floats and on
/// some compressed arrays, such as those of rooms with several loudspeakers.
/// The HDF5 library reads them all, but brings in many others, so it is linked only into a module.
struct Hdf5Module {
    /// As `mysofa_load`. Null if the file is damaged.
    std::shared_ptr<const MYSOFA_HRTF> (*load_sofa)(const std::string& path);
};

}  // namespace upmix
