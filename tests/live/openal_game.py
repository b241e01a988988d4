"""Plays a tone behind the listener through OpenAL, as a game would, until it is stopped.

    openal_game.py HZ
"""

import ctypes
import signal
import sys
from array import array

import audio

FORMAT_MONO16, POSITION, LOOPING, BUFFER = 0x1101, 0x1004, 0x1007, 0x1009


def main(hz):
    al = ctypes.CDLL("libopenal.so.1")
    al.alcOpenDevice.restype = al.alcCreateContext.restype = ctypes.c_void_p
    device = al.alcOpenDevice(None)
    if not device:
        sys.exit("OpenAL has no device")
    al.alcMakeContextCurrent(ctypes.c_void_p(al.alcCreateContext(ctypes.c_void_p(device), None)))

    samples = array("h", (round(32767 * x) for x in audio.tone(1, hz=hz))).tobytes()
    buffer, source = ctypes.c_uint(), ctypes.c_uint()
    al.alGenBuffers(1, ctypes.byref(buffer))
    al.alBufferData(buffer, FORMAT_MONO16, samples, len(samples), audio.RATE)
    al.alGenSources(1, ctypes.byref(source))
    al.alSourcei(source, BUFFER, buffer)
    al.alSourcei(source, LOOPING, 1)
    al.alSource3f(source, POSITION, *map(ctypes.c_float, (0.7, 0, 0.7)))
    al.alSourcePlay(source)
    signal.pause()


if __name__ == "__main__":
    main(int(sys.argv[1]))
