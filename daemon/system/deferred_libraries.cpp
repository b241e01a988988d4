// The libraries that read heads and impulse responses bring a dozen codecs and OpenMP with them:
// 1.5 MiB that most listeners never need. These definitions stand in for theirs in the daemon, so
// it is not linked to them, and each is loaded when a file first calls for it. A function that is
// missing here costs only that memory, as the linker then keeps its library.

#include <dlfcn.h>
#include <mysofa.h>
#include <sndfile.h>
#include <soxr.h>

#include <cstddef>
#include <stdexcept>

namespace {

constexpr const char* sndfile_library = "libsndfile.so.1";
constexpr const char* soxr_library = "libsoxr.so.0";
constexpr const char* mysofa_library = "libmysofa.so.1";

/// The library's own `Function`. It stays loaded.
template <auto Function>
auto deferred(const char* library, const char* name) {
    static const auto function = [&] {
        void* const handle = dlopen(library, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
        void* const symbol = handle != nullptr ? dlsym(handle, name) : nullptr;
        if (symbol == nullptr) {
            throw std::runtime_error(dlerror());
        }
        return reinterpret_cast<decltype(Function)>(symbol);
    }();
    return function;
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): two arguments are lists that bring their own.
#define UPMIX_DEFER(library, name, parameters, arguments) \
    auto name parameters->decltype(name arguments) {      \
        return deferred<name>(library, #name) arguments;  \
    }
// NOLINTEND(bugprone-macro-parentheses)

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
UPMIX_DEFER(sndfile_library, sf_open, (const char* path, int mode, SF_INFO* info),
            (path, mode, info))
UPMIX_DEFER(sndfile_library, sf_open_fd, (int descriptor, int mode, SF_INFO* info, int owns),
            (descriptor, mode, info, owns))
UPMIX_DEFER(sndfile_library, sf_close, (SNDFILE * file), (file))
UPMIX_DEFER(sndfile_library, sf_strerror, (SNDFILE * file), (file))
UPMIX_DEFER(sndfile_library, sf_command, (SNDFILE * file, int command, void* data, int size),
            (file, command, data, size))
UPMIX_DEFER(sndfile_library, sf_current_byterate, (SNDFILE * file), (file))
UPMIX_DEFER(sndfile_library, sf_readf_float, (SNDFILE * file, float* samples, sf_count_t frames),
            (file, samples, frames))
UPMIX_DEFER(sndfile_library, sf_get_chunk_iterator, (SNDFILE * file, const SF_CHUNK_INFO* chunk),
            (file, chunk))
UPMIX_DEFER(sndfile_library, sf_get_chunk_size, (const SF_CHUNK_ITERATOR* at, SF_CHUNK_INFO* chunk),
            (at, chunk))

UPMIX_DEFER(soxr_library, soxr_quality_spec, (unsigned long recipe, unsigned long flags),
            (recipe, flags))
UPMIX_DEFER(soxr_library, soxr_oneshot,
            (double from_rate, double to_rate, unsigned channels, soxr_in_t in, std::size_t in_size,
             std::size_t* in_done, soxr_out_t out, std::size_t out_size, std::size_t* out_done,
             const soxr_io_spec_t* io, const soxr_quality_spec_t* quality,
             const soxr_runtime_spec_t* runtime),
            (from_rate, to_rate, channels, in, in_size, in_done, out, out_size, out_done, io,
             quality, runtime))

UPMIX_DEFER(mysofa_library, mysofa_load, (const char* path, int* error), (path, error))
UPMIX_DEFER(mysofa_library, mysofa_free, (MYSOFA_HRTF * sofa), (sofa))
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
