#include "base/module.hpp"

#include <dlfcn.h>
#include <sys/stat.h>

#include <filesystem>
#include <stdexcept>

namespace upmix {
namespace {

using Path = std::filesystem::path;

// Next to a copy of the program in a folder such as /tmp, anyone could have put a file.
bool belongs_to(const Path& module, const Path& program) {
    struct stat ours {};
    struct stat found {};
    return ::stat(program.c_str(), &ours) == 0 && ::lstat(module.c_str(), &found) == 0 &&
           (found.st_uid == ours.st_uid || found.st_uid == 0);
}

/// From a program or a test in the build tree, in an installed tree that was moved, or where it was
/// to be installed.
Path find_module(const Path& build_path) {
    Path installed = UPMIX_MODULE_DIR / build_path.filename();
    std::error_code no_proc;
    const Path program = std::filesystem::read_symlink("/proc/self/exe", no_proc);
    const Path folder = program.parent_path();
    for (const Path& top : {folder.parent_path(), folder.parent_path().parent_path()}) {
        if (std::filesystem::exists(top / "meson-info", no_proc) &&
            belongs_to(top / build_path, program)) {
            return top / build_path;
        }
    }
    Path moved = folder / installed.lexically_relative(UPMIX_BINDIR);
    return belongs_to(moved, program) ? moved : installed;
}

}  // namespace

const void* load_module(const std::string& build_path) {
    const std::string path = find_module(build_path);
    void* library = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void* entry = library != nullptr ? ::dlsym(library, "upmix_module") : nullptr;
    if (entry == nullptr) {
        throw std::runtime_error(::dlerror());
    }
    const void* module = reinterpret_cast<decltype(&upmix_module)>(entry)(UPMIX_VERSION);
    if (module == nullptr) {
        throw std::runtime_error(path + " is from another version of upmixd");
    }
    return module;
}

}  // namespace upmix
