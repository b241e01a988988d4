"""`upmix calibrate`, through a simulated room with noise, latency and a drifting clock."""

import json

import audio
from room import DISTANCES_M, LEFT_LEADS_S, MODES_HZ, level_at_seat_db, open_room, plug_microphone
from session import (STEREO, SURROUND, call, run, set_default_sink, try_upmix, upmix,
                     wait_for_status)

QUICK = ("calibrate", "--seconds", 0.7)


def calibrate(*options):
    """An overloaded machine can leave a gap, after which a user is told to try again."""
    for _ in range(3):
        result = try_upmix(*QUICK, *options)
        if "gap" not in result.stderr and "differ" not in result.stderr:
            break
    return result


def test_finds_the_room_and_saves_it_for_that_device(session):
    session.write_config("# mine\nvoice.gain_db = 2;\n")
    session.start_on_speakers()
    open_room(session)
    result = calibrate("--json", "--save")
    assert result.returncode == 0, result.stderr
    *_, found, saved = map(json.loads, result.stdout.splitlines())
    assert abs(found["drift_ppm"] - 80) < 5 and found["latency_ms"] > 200
    assert saved == {"saved": str(session.config)}
    assert session.config.read_text().startswith("# mine\nvoice.gain_db = 2;\n")

    def setting(label, key):
        return call("Get", "s", f"speakers.{label.lower()}.{key}")["data"]

    # Either capsule may be the louder, and so the one that measures.
    spreads = []
    for side in (-1, 1):
        errors = [setting(label, "distance_m") - distance + side * 343 * LEFT_LEADS_S[label] / 2
                  for label, distance in DISTANCES_M.items()]
        spreads.append(max(errors) - min(errors))
    assert min(spreads) < 0.03, spreads
    assert setting("FR", "trim_db") == 0
    levels_db = {label: setting(label, "trim_db")
                 + level_at_seat_db(session, label, setting(label, "eq")) for label in SURROUND}
    for label, level_db in levels_db.items():
        assert abs(level_db - levels_db["FR"]) < 0.5, levels_db
        assert setting(label, "invert") == (label == "RL")
        assert bool(setting(label, "eq")) == (label in MODES_HZ)
    assert (upmix("get", "bass.mode"), upmix("get", "bass.crossover_hz")) == ("redirect\n", "120\n")
    wait_for_status(OutputError="", ConfigError="")

    for label, hz in MODES_HZ.items():
        tone = session.new_file("tone.wav")
        played = session.new_file("played.wav")
        run("sox", "-n", "-r", audio.RATE, "-e", "float", tone, "synth", 2, "sine", hz, "vol", 0.1)
        upmix("render", tone, played, "--layout=1.0", f"--set=output.eq={setting(label, 'eq')}")
        cut_db = audio.level_db(audio.read_wav(played, ["FC"])["FC"][audio.RATE:]) + 23
        assert abs(10 + cut_db) < 3, label

    set_default_sink("air")
    wait_for_status(Target="air")
    assert setting("FL", "trim_db") == 0 and upmix("get", "bass.mode") == "send\n"


def test_shows_a_plot_at_a_safe_level_and_saves_nothing_untold(session):
    session.start_on_speakers("output.layout=2.0", "output.gain_db=-3")
    open_room(session)
    recording = session.record()
    result = calibrate("--microphone", "air.monitor")
    assert result.returncode == 0, result.stderr
    assert "░" in result.stdout.partition("FR ")[2] and "dB at 11" in result.stdout
    assert "Nothing is saved" in result.stdout and not session.config.exists()
    assert 0.04 < max(map(audio.peak, recording.so_far().values())) < 0.045


def assert_refused(session, cause):
    result = try_upmix(*QUICK, "--save")
    assert result.returncode == 1 and cause in result.stderr, result.stderr
    assert not session.config.parent.exists()


def test_says_so_without_a_microphone_and_with_a_silent_one(session):
    session.start_on_speakers(positions=STEREO)
    assert_refused(session, "there is no microphone")
    assert try_upmix("calibrate", "--microphone", "speakers").returncode == 2
    assert try_upmix("calibrate", "--level", 0).returncode == 2
    table = session.folder / "microphone.txt"
    table.write_text("20 -3\n1000 0\n5000 high\n")
    assert f"{table}:3: " in try_upmix("calibrate", "--microphone-file", table).stderr
    plug_microphone()
    assert_refused(session, "only silence")


def test_says_so_when_the_microphone_clips(session):
    session.start_on_speakers("output.layout=2.0")
    open_room(session, -66, 30)
    assert_refused(session, "clipped")


def test_says_so_with_too_much_noise(session):
    session.start_on_speakers("output.layout=2.0")
    open_room(session, -42)
    assert_refused(session, "noise")
