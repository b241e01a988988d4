#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>

namespace upmix {

inline constexpr std::size_t largest_text_file = std::size_t{1} << 20;

/// The folder that holds `file`; "." for a bare name.
[[nodiscard]] std::string folder_of(const std::string& file);

/// A path that leads to the file that is open as `descriptor`, even if it has no name.
[[nodiscard]] std::string path_of_descriptor(int descriptor);

/// The file's identity, size and time, which change when it does. Empty if there is none.
[[nodiscard]] std::string file_stamp(const std::string& path);

/// Throws `std::system_error`.
void write_all(int descriptor, std::span<const std::byte> bytes);

/// Stops soon after `largest_text_file` bytes, and does not wait for a pipe's writer to appear.
/// Throws an `InputError` that names the file.
[[nodiscard]] std::string read_file(const std::string& path);

/// Throws an `InputError` if a pipe is at `path`. It would read as an empty file, or never end.
void refuse_pipe(const std::string& path);

/// Replaces the file with what `contents` returns, all at once or not at all. Other callers wait
/// meanwhile, so `contents` may read the old file. A symbolic link stays and its target changes;
/// mode and owner are kept; missing folders are made. Throws an `InputError` that names the file.
void update_file(const std::string& path, const std::function<std::string()>& contents);

/// Where a chain of symbolic links ends, whether or not a file is there. Throws `InputError` if
/// it has no end.
[[nodiscard]] std::string follow_links(const std::string& path);

}  // namespace upmix
