"""The AArch64 bundle under qemu-user, beside the x86-64 `upmix`. `scripts/test-bundle` runs it.

    emulated.py BUNDLE SYSROOT
"""

import sys

import audio
from exact import PAD_S, assert_recorded, render
from session import STEREO, SURROUND, Session, run, set_clock, status, wait_for_status

BUNDLE, SYSROOT = sys.argv[1:]
EMULATOR = ("qemu-aarch64", "-cpu", "cortex-a72", "-L", SYSROOT)
LIMIT_DB = -80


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
    assert audio.sounding(render(session, coded, SURROUND)) == set(SURROUND)
    print("ok the FFmpeg module encodes")


def check_daemon(session):
    audio.RATE = 16_000  # The emulator keeps up only at a low rate.
    set_clock("rate", audio.RATE)
    session.plug("speakers")
    daemon = session.spawn(*EMULATOR, f"{BUNDLE}/bin/upmixd")
    wait_for_status(Target="speakers")
    recording = session.record()
    # The engine is built for the rate once something plays.
    silence = session.loop(dict.fromkeys(STEREO, audio.silence(1)))
    wait_for_status(State="playing", Rate=audio.RATE)
    silence.stop()
    source = session.wav(audio.padded(audio.scene(3), 4 * PAD_S))
    assert session.play(source).wait() == 0
    expected = render(session, source, SURROUND)
    recording.next(2)
    print(f"the load is {status()['Load']:.0%}, with {status()['Overruns']} overruns")
    padding = round(3 * PAD_S * audio.RATE)
    assert_recorded(recording, {name: signal[padding:-padding]
                                for name, signal in expected.items()}, LIMIT_DB)
    assert daemon.stop() == 0
    print(f"ok the daemon plays x86-64's samples, within {LIMIT_DB} dB")


with Session() as private:
    check_files(private)
    check_daemon(private)
