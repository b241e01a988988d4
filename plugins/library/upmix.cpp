#include "plugins/library/upmix.h"

#include <algorithm>
#include <array>
#include <new>
#include <stdexcept>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "plugins/library/processor.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is the C header's.
struct upmix_processor : upmix::Processor {
    using Processor::Processor;
};

namespace upmix {
namespace {

/// It has room for the longest path. A string would keep the library loaded until its thread ends.
thread_local std::array<char, 5120> last_error{};

upmix_status fail_with(upmix_status status, std::string_view message) noexcept {
    std::size_t length = std::min(message.size(), last_error.size() - 1);
    const auto is_continuation = [](char byte) { return (byte & 0xC0) == 0x80; };
    while (length > 0 && length < message.size() && is_continuation(message[length])) {
        --length;
    }
    last_error[message.copy(last_error.data(), length)] = '\0';
    return status;
}

upmix_status status_of(InputError::Kind kind) noexcept {
    if (kind == InputError::Kind::unknown_key) {
        return UPMIX_ERROR_KEY;
    }
    return kind == InputError::Kind::file ? UPMIX_ERROR_FILE : UPMIX_ERROR_VALUE;
}

/// Turns whatever `action` throws into a status and a message.
template <typename Action>
upmix_status guarded(const Action& action) noexcept {
    try {
        action();
        return UPMIX_OK;
    } catch (const InputError& error) {
        return fail_with(status_of(error.kind()), error.what());
    } catch (const std::invalid_argument& error) {
        return fail_with(UPMIX_ERROR_ARGUMENT, error.what());
    } catch (const std::runtime_error& error) {
        return fail_with(UPMIX_ERROR_FILE, error.what());
    } catch (const std::bad_alloc&) {
        return fail_with(UPMIX_ERROR_MEMORY, upmix_status_text(UPMIX_ERROR_MEMORY));
    } catch (const std::exception& error) {
        return fail_with(UPMIX_ERROR_INTERNAL, error.what());
    } catch (...) {
        return fail_with(UPMIX_ERROR_INTERNAL, upmix_status_text(UPMIX_ERROR_INTERNAL));
    }
}

template <typename Pointer>
Pointer required(Pointer pointer, const char* name) {
    if (pointer == nullptr) {
        throw std::invalid_argument(std::string(name) + " is null");
    }
    return pointer;
}

const Layout& layout_for(const char* text, const char* name, bool may_be_virtual) {
    std::vector<std::string> names;
    for (const Layout& layout : all_layouts()) {
        if (may_be_virtual || !layout.is_virtual()) {
            if (layout.name == required(text, name)) {
                return layout;
            }
            names.emplace_back(layout.name);
        }
    }
    throw std::invalid_argument(
        printable(std::string(name) + ": " + cite(text) + " is not one of " + one_of(names)));
}

}  // namespace
}  // namespace upmix

const char* upmix_version() {
    return UPMIX_VERSION;
}

const char* upmix_status_text(upmix_status status) {
    switch (status) {
        case UPMIX_OK:
            return "success";
        case UPMIX_ERROR_ARGUMENT:
            return "invalid argument";
        case UPMIX_ERROR_KEY:
            return "unknown setting";
        case UPMIX_ERROR_VALUE:
            return "invalid value";
        case UPMIX_ERROR_FILE:
            return "a file cannot be used";
        case UPMIX_ERROR_NOT_REAL_TIME:
            return "the change cannot be made in real time";
        case UPMIX_ERROR_MEMORY:
            return "out of memory";
        case UPMIX_ERROR_INTERNAL:
            return "internal error";
        default:
            return "unknown status";
    }
}

const char* upmix_last_error() {
    return upmix::last_error.data();
}

upmix_status upmix_create(upmix_processor** processor, int sample_rate, const char* input_layout,
                          const char* output_layout) {
    return upmix::guarded([&] {
        *upmix::required(processor, "processor") = nullptr;
        const upmix::Layout& input = upmix::layout_for(input_layout, "input_layout", false);
        const upmix::Layout& output = upmix::layout_for(output_layout, "output_layout", true);
        *processor = new upmix_processor(sample_rate, input, output);
    });
}

void upmix_destroy(upmix_processor* processor) {
    delete processor;
}

upmix_status upmix_set(upmix_processor* processor, const char* key, const char* value) {
    return upmix::guarded([&] {
        upmix::required(processor, "processor")
            ->set(upmix::required(key, "key"),
                  value != nullptr ? std::optional<std::string_view>(value) : std::nullopt);
    });
}

upmix_status upmix_glide(upmix_processor* processor, const char* key, double value) {
    if (processor == nullptr || key == nullptr) {
        return UPMIX_ERROR_ARGUMENT;
    }
    const upmix::SoundSetting* row = upmix::find_adjustable(key);
    if (row == nullptr && key != upmix::preset_key) {
        return UPMIX_ERROR_KEY;
    }
    if (row == nullptr || row->type != upmix::SettingType::number) {
        return UPMIX_ERROR_NOT_REAL_TIME;
    }
    const bool in_range = value >= row->min && value <= row->max;  // NaN is not.
    if (!in_range) {
        return UPMIX_ERROR_VALUE;
    }
    return processor->glide(*row, value) ? UPMIX_OK : UPMIX_ERROR_NOT_REAL_TIME;
}

upmix_status upmix_get(upmix_processor* processor, const char* key, const char** value) {
    return upmix::guarded([&] {
        *upmix::required(value, "value") =
            upmix::required(processor, "processor")->get(upmix::required(key, "key")).c_str();
    });
}

void upmix_process(upmix_processor* processor, const float* const* inputs, float* const* outputs,
                   size_t frames) {
    processor->process(inputs, outputs, frames);
}

void upmix_process_interleaved(upmix_processor* processor, const float* input, float* output,
                               size_t frames) {
    processor->process_interleaved(input, output, frames);
}

void upmix_reset(upmix_processor* processor) {
    processor->reset();
}

size_t upmix_latency(const upmix_processor* processor) {
    return processor->latency();
}

size_t upmix_tail(const upmix_processor* processor) {
    return processor->tail();
}
