#include "base/module.hpp"

#include <dlfcn.h>
#include <link.h>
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

/// The program or the plug-in that holds this code, with links resolved. Empty if it is not known.
Path own_file() {
    static const char anchor = 0;
    Dl_info symbol{};
    link_map* object = nullptr;
    if (::dladdr1(&anchor, &symbol, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP) == 0) {
        return {};
    }
    std::error_code unknown;
    return std::filesystem::canonical(*object->l_name != '\0' ? object->l_name : "/proc/self/exe",
                                      unknown);
}

/// In the bundle, from a program or a test in the build tree, in an installed tree that was moved,
/// or where it was to be installed.
Path find_module(const Path& build_path) {
    if (const auto bundled = bundled_file("lib/upmixd" / build_path.filename())) {
        return *bundled;
    }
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

std::optional<std::string> bundled_file(const std::string& path) {
    constexpr int deepest = 4;  // lib/lv2/upmix.lv2/upmix.so
    const Path own = own_file();
    Path top = own;
    for (int level = 0; level < deepest && top.has_relative_path(); ++level) {
        top = top.parent_path();
        if (belongs_to(top / "upmixd-bundle", own)) {
            return top / path;
        }
    }
    return std::nullopt;
}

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
