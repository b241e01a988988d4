"""The AArch64 bundle under qemu-user, beside the x86-64 `upmix`. `scripts/test-bundle` runs it.

    emulated.py BUNDLE SYSROOT
"""

import sys

import audio
from exact import PAD_S, assert_recorded, render
from session import STEREO, SURROUND, Session, run, set_clock, status, upmix, wait_for_status

BUNDLE, SYSROOT = sys.argv[1:]
EMULATOR = ("qemu-aarch64", "-cpu", "cortex-a72", "-L", SYSROOT)
LIMIT_DB = -80
# At 48 kHz the emulator can fall behind, and then the passive matrix plays.
EMULATED_RATE = 16_000
# Whole hops, so that the engine cuts the sound as it does a file.
QUANTUM = 1920


def check_files(session):
    source = session.wav(audio.scene(1))
    for layout, positions in (("5.1", SURROUND), ("headphones", STEREO)):
        result = session.new_file("arm.wav")
        run(*EMULATOR, f"{BUNDLE}/bin/upmix", "render", source, result, "--layout", layout)
        theirs = audio.read_wav(result, positions)
        ours = render(session, source, positions, "--layout", layout)
        error = max(audio.error_db(theirs[name], ours[name]) for name in positions)
        assert error < LIMIT_DB, f"{layout} differs by {error:.1f} dB"
        print(f"ok a file in {layout} differs from x86-64's by {error:.1f} dB")
    coded = session.new_file("arm.ac3")
    run(*EMULATOR, f"{BUNDLE}/bin/upmix", "render", source, coded)
    decoded, floats = session.new_file("decoded.wav"), session.new_file("floats.wav")
    upmix("render", coded, decoded)
    run("sox", decoded, "--encoding", "float", "--bits", 32, floats)
    assert run("soxi", "-c", floats).strip() == "6"
    levels = {name: audio.level_db(x) for name, x in audio.read_wav(floats, SURROUND).items()}
    assert all(-90 < level < 0 for level in levels.values()), levels
    print("ok the FFmpeg module encodes")


def check_daemon(session):
    audio.RATE = EMULATED_RATE
    set_clock("rate", EMULATED_RATE)
    set_clock("quantum", QUANTUM)
    session.plug("speakers")
    daemon = session.spawn(*EMULATOR, f"{BUNDLE}/bin/upmixd")
    wait_for_status(Target="speakers")
    source = session.wav(audio.padded(audio.scene(2), PAD_S))
    # The emulator translates each piece of code as it first runs, which takes longer than a block.
    assert session.play(source).wait() == 0
    wait_for_status(State="idle", Overloaded=False)
    recording = session.record()
    assert session.play(source).wait() == 0
    print(f"there were {status()['Overruns']} overruns")
    assert_recorded(recording, render(session, source, SURROUND), LIMIT_DB)
    assert daemon.stop() == 0
    print(f"ok the daemon plays x86-64's samples, within {LIMIT_DB} dB")


with Session() as private:
    check_files(private)
    check_daemon(private)
