/* libupmix: the engine of upmixd, for C99 and C++.
 *
 * Threads. The calls on one processor are of two kinds, and each says which it is:
 *
 *   [audio]    One thread at a time may make these.
 *   [control]  One thread at a time may make these, while another makes [audio] calls.
 *
 * One thread may make both kinds. Any thread may make the other calls at any time, and processors
 * share nothing. The library starts no thread, and lets no exception out.
 *
 * Real time. A call marked [real-time] never allocates, frees, locks, waits or touches a file. Any
 * other call may do all of these.
 *
 * Later versions keep every call. They may add calls, settings, choices, layouts, flags, types of
 * setting and negative statuses, and members at the end of upmix_setting.
 */
#ifndef UPMIX_H
#define UPMIX_H

/* NOLINTBEGIN: this is C. */
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, such as "0.3.0". [real-time] */
const char* upmix_version(void);

/* Errors */

/* UPMIX_OK, or negative. A call that fails changes nothing. */
typedef int upmix_status;
enum {
    UPMIX_OK = 0,
    UPMIX_ERROR_ARGUMENT = -1,      /* A null pointer, an unknown layout or a rate out of range. */
    UPMIX_ERROR_KEY = -2,           /* There is no such setting. */
    UPMIX_ERROR_VALUE = -3,         /* The setting does not accept the value. */
    UPMIX_ERROR_FILE = -4,          /* A file that a setting names cannot be used. */
    UPMIX_ERROR_NOT_REAL_TIME = -5, /* Only upmix_set can make this change. */
    UPMIX_ERROR_MEMORY = -6,
    UPMIX_ERROR_INTERNAL = -7
};

/* A few words for any status. Never null. [real-time] */
const char* upmix_status_text(upmix_status status);

/* Why this thread's last call of upmix_create, upmix_set or upmix_get that failed did so: one line
 * of UTF-8 that names the setting, the file and the cause. It holds until the next such failure,
 * and is empty before the first. */
const char* upmix_last_error(void);

/* Layouts */

/* The layouts' names from index 0 on, such as "2.0", "5.1" and "headphones", and then null.
 * [real-time] */
const char* upmix_layout_name(size_t index);

/* How many channels a layout has, or 0 if there is no such layout. [real-time] */
size_t upmix_layout_channels(const char* layout);

/* The speaker of a channel, such as "FL" or "LFE", or null. Channels are in WAV order.
 * [real-time] */
const char* upmix_layout_speaker(const char* layout, size_t channel);

/* Processors */

typedef struct upmix_processor upmix_processor;

/* Makes a processor with the default settings, or stores null. The rate is from 8000 to 192000 Hz.
 * Any layout but "headphones", "virtual" and "virtual-2.1" can be the input. */
upmix_status upmix_create(upmix_processor** processor, int sample_rate, const char* input_layout,
                          const char* output_layout);

/* No other call on the processor may be running. Null is allowed. */
void upmix_destroy(upmix_processor* processor);

/* Sets the setting `key` to `value`, which is text as the upmix command takes it: "-3", "true",
 * "redirect", a file's path. Null takes the setting back to the preset's value. The key "preset"
 * picks a built-in preset, which lies under all that is set singly.
 *
 * It builds a new engine and reads files where it must, before it returns. A file is read when its
 * path is set, even to what it was. The sound then glides or fades to the change. Before the first
 * frame, and after upmix_reset, the change holds from the first frame instead. [control] */
upmix_status upmix_set(upmix_processor* processor, const char* key, const char* value);

/* As upmix_set, for a number that the running engine can glide to: see UPMIX_SETTING_GLIDES. It
 * leaves upmix_last_error alone. Any thread may call it at any time, the audio thread too, even
 * while another is in upmix_set. The next block glides to the value, or a later one if another
 * thread is changing a setting at that moment. [real-time] */
upmix_status upmix_glide(upmix_processor* processor, const char* key, double value);

/* Stores a setting's value as text, which holds until the next [control] call. [control] */
upmix_status upmix_get(upmix_processor* processor, const char* key, const char** value);

/* Turns `frames` frames of input into as many of output. There is one array for each channel of
 * the two layouts. An output may be the same array as any input, a null input is silent, and a null
 * output is dropped.
 *
 * Any number of frames will do, and how the stream is cut does not change the output. Full scale is
 * 1. The output is finite and within full scale, whatever the input. [audio] [real-time] */
void upmix_process(upmix_processor* processor, const float* const* inputs, float* const* outputs,
                   size_t frames);

/* As upmix_process, with all the channels of a frame side by side. The two arrays must not overlap.
 * [audio] [real-time] */
void upmix_process_interleaved(upmix_processor* processor, const float* input, float* output,
                               size_t frames);

/* Forgets all past audio, as after a seek, and keeps the settings. [audio] [real-time] */
void upmix_reset(upmix_processor* processor);

/* How many frames the output lags the input. The setting "latency" changes it. So does an
 * equaliser ("output.eq", "speakers.fl.eq" and the like) with an impulse response at another sample
 * rate, which adds about 3 ms. No other setting does, nor any upmix_glide. A delay that is asked
 * for, such as a speaker's distance or one within an equaliser, is not counted. The new value holds
 * once upmix_set returns, while the sound may still be fading to it. [real-time] */
size_t upmix_latency(const upmix_processor* processor);

/* How many frames after the last input the output has died away, the latency included.
 * [real-time] */
size_t upmix_tail(const upmix_processor* processor);

/* Descriptions of the settings */

enum { UPMIX_TYPE_BOOLEAN = 0, UPMIX_TYPE_NUMBER = 1, UPMIX_TYPE_CHOICE = 2, UPMIX_TYPE_TEXT = 3 };

enum {
    /* upmix_glide takes every value in its range. */
    UPMIX_SETTING_GLIDES = 1 << 0,
    /* upmix_glide takes it from one value above the minimum, which is off, to another. */
    UPMIX_SETTING_GLIDES_WHILE_ON = 1 << 1,
    /* The text is a file's path. */
    UPMIX_SETTING_PATH = 1 << 2
};

/* The library owns these, for as long as it is loaded. No pointer in them is null. */
typedef struct upmix_setting {
    const char* key;
    const char* help;           /* Whole sentences, in English. */
    const char* default_value;  /* As upmix_get gives it. */
    const char* unit;           /* Of a number, such as "dB". It may be empty. */
    const char* const* choices; /* Of a choice or a boolean, up to a null. */
    double minimum;             /* Of a number. */
    double maximum;
    int type;       /* One UPMIX_TYPE_. */
    unsigned flags; /* Any UPMIX_SETTING_. */
} upmix_setting;

/* The settings from index 0 on, and then null. Their order may change between versions. */
const upmix_setting* upmix_setting_at(size_t index);

/* The setting with this key, or null. */
const upmix_setting* upmix_setting_named(const char* key);

/* What a choice of the setting "preset" is for, or null. */
const char* upmix_preset_summary(const char* preset);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */

#endif
