"""The listener's attenuation, through presets, accidents to files and limits of the system."""

import fcntl
import os
import resource
import signal
import time
from pathlib import Path

import audio
from session import (BUS_NAME, BUS_OBJECT, STEREO, status, try_upmix, upmix, wait_for,
                     wait_for_setting, wait_for_status)

TONE_DB = -23.01
QUIET = "centre.width = 0.5;\noutput.gain_db = -30;\n"
# How long a file is away in a slow save.
MOMENT_S = 0.3


def play_in_stereo(session, gain_db, *settings):
    """Returns the daemon and a recording, once a tone plays at this gain."""
    daemon = session.start_on_speakers(*settings, positions=STEREO)
    recording = session.record()
    session.play_tone()
    wait_for_gain(recording, gain_db)
    return daemon, recording


def wait_for_gain(recording, gain_db):
    recording.wait_until(lambda now: abs(audio.level_db(now["FL"]) - TONE_DB - gain_db) < 0.1,
                         f"a gain of {gain_db} dB")


def loudest_gain_db(recording):
    recording.next(0.3)
    return audio.level_db([audio.peak(recording.so_far()["FL"])]) + 20


def save_slowly(file):
    """Leaves it as it was, by way of each state that a save can show."""
    text = file.read_text()
    file.unlink()
    for part in ("", text[:text.index("\n") + 1], text[:text.index("-30") + 2], text):
        time.sleep(MOMENT_S)
        file.write_text(part)


def test_presets_keep_the_attenuation_and_off_is_as_loud_as_the_input(session):
    presets = session.config.parent / "presets"
    presets.mkdir(parents=True)
    (presets / "loud.conf").write_text("output.gain_db = 6;\n")
    session.start_on_speakers(positions=STEREO)
    upmix("set", "output.gain_db=-30", "plain=true")
    recording = session.record()
    session.play_tone()
    for name in upmix("preset", "--names").split():
        upmix("preset", name)
        recording.next(0.3)
        assert abs(audio.level_db(recording.next(0.1)["FL"]) - TONE_DB + 30) < 0.1, name
    assert loudest_gain_db(recording) < -29


def test_the_speaker_test_obeys_the_attenuation(session):
    session.start_on_speakers()
    peaks_db = []
    for gain_db in (0, -30):
        upmix("set", f"output.gain_db={gain_db}")
        recording = session.record()
        upmix("test", "FL", "--seconds=0.4")
        recording.next(0.2)
        peaks_db.append(audio.level_db([audio.peak(recording.so_far()["FL"])]))
        recording.recorder.stop()
    assert peaks_db[0] > -30 and abs(peaks_db[1] - peaks_db[0] + 30) < 0.1


def test_a_config_that_is_broken_at_the_start_gives_way_to_the_last_good_one(session):
    session.write_config(QUIET)
    session.start_daemon().stop()
    session.write_config(QUIET + "centre.gain_db = 1,5;\n")
    daemon, recording = play_in_stereo(session, -30)
    assert loudest_gain_db(recording) < -29
    for report in (daemon.output(), upmix("status"), try_upmix("doctor").stdout):
        assert f"{session.config}:3: " in report and "last good settings" in report

    session.write_config(QUIET.replace("-30", "-20"))
    wait_for_gain(recording, -20)
    assert status()["ConfigError"] == ""


def test_a_config_saved_with_no_daemon_counts_as_good(session):
    upmix("set", "--save", "output.gain_db=-30")
    session.write_config("output.gain_db = -30,5;\n")
    session.start_daemon()
    assert upmix("get", "output.gain_db") == "-30\n"


def test_an_equaliser_that_is_broken_at_the_start_gives_way_to_the_last_good_one(session):
    curve = session.folder / "eq.txt"
    curve.write_text("Preamp: -30 dB\n")
    session.start_daemon(f"output.eq={curve}").stop()
    curve.write_text("Preamp: -30 dB\nnonsense\n")
    daemon, recording = play_in_stereo(session, -30, f"output.eq={curve}")
    assert loudest_gain_db(recording) < -29
    for report in (daemon.output(), upmix("status"), try_upmix("doctor").stdout):
        assert f"{curve}:2: " in report and "last good curve" in report


def test_a_slow_save_of_any_file_changes_nothing(session):
    session.write_config('preset = "mine";\noutput.gain_db = -30;\n')
    preset = session.config.parent / "presets/mine.conf"
    preset.parent.mkdir()
    preset.write_text('output.eq = "eq.txt";\nspeakers.fl.trim_db = -30;\n')
    curve = preset.parent / "eq.txt"
    curve.write_text("Filter: ON PK Fc 20 Hz Gain -1 dB Q 9\nPreamp: -30 dB\n")
    _, recording = play_in_stereo(session, -90)
    for file in (session.config, preset, curve):
        save_slowly(file)
    assert loudest_gain_db(recording) < -89
    wait_for_status(ConfigError="", OutputError="")


def test_a_deleted_config_takes_effect_in_time_or_on_reload(session):
    session.start_daemon()
    for ask in (lambda: wait_for_setting("output.gain_db", "0"), lambda: upmix("reload")):
        upmix("set", "--save", "output.gain_db=-30")
        session.config.unlink()
        ask()
        assert upmix("get", "output.gain_db") == "0\n"


def test_a_pipe_in_place_of_the_config_is_an_error_and_changes_nothing(session):
    session.write_config(QUIET)
    session.start_daemon()
    session.config.unlink()
    os.mkfifo(session.config)
    with open(session.config, "r+b", buffering=0):  # A reader would wait on this writer for ever.
        refusal = try_upmix("reload")
        assert refusal.returncode == 1 and "it is a pipe" in refusal.stderr
        assert upmix("get", "output.gain_db") == "-30\n"


def test_files_that_do_not_answer_stall_neither_the_start_nor_the_routing(session):
    named = session.folder / "named.conf"
    named.write_text(QUIET)
    session.start_daemon(f"--config={named}").stop()
    named.unlink()
    os.mkfifo(named)
    with open(named, "r+b", buffering=0):
        _, recording = play_in_stereo(session, -30, f"--config={named}")
        assert "does not answer; the last good" in status()["ConfigError"]
        upmix("set", "output.gain_db=-40")
        wait_for_gain(recording, -40)

        named.unlink()
        named.write_text(QUIET.replace("0.5", "0.25"))
        wait_for_setting("centre.width", "0.25")
        wait_for_status(ConfigError="")


def test_calls_are_answered_while_a_reload_waits_for_the_disk(session):
    session.write_config(QUIET)
    daemon = session.start_daemon()
    upmix("reload")
    copies = os.open(Path.home() / ".local/state/upmixd/last-good", os.O_RDONLY)
    fcntl.flock(copies, fcntl.LOCK_EX)
    session.write_config(QUIET.replace("-30", "-20"))
    reload = session.spawn("busctl", "--user", "call", *BUS_OBJECT, BUS_NAME, "Reload")
    wait_for_setting("output.gain_db", "-20")
    upmix("preset", "film")
    assert reload.wait() == 0
    assert daemon.stop() == 0
    os.close(copies)


def test_a_real_time_budget_of_0_is_no_overload(session):
    daemon, recording = play_in_stereo(session, 0)
    for hard in (resource.prlimit(daemon.pid, resource.RLIMIT_RTTIME)[1], 0):
        # No thread may be real-time at the moment that the budget goes, or the kernel kills it.
        for thread in os.listdir(f"/proc/{daemon.pid}/task"):
            if os.sched_getscheduler(int(thread)) & ~os.SCHED_RESET_ON_FORK != os.SCHED_OTHER:
                os.sched_setscheduler(int(thread), os.SCHED_OTHER | os.SCHED_RESET_ON_FORK,
                                      os.sched_param(0))
        resource.prlimit(daemon.pid, resource.RLIMIT_RTTIME, (0, hard))
        upmix("reload")
        recording.next(0.4)
        assert not status()["Overloaded"] and "overload" not in daemon.output()


def test_a_start_with_no_real_time_budget_plays(session):
    session.plug("speakers", STEREO)
    daemon = session.spawn("prlimit", "--rttime=0:0", os.environ["UPMIXD"])
    wait_for_status(Target="speakers")
    session.play_tone()
    wait_for_gain(session.record(), 0)
    now = wait_for(status, "the status")
    budget = resource.prlimit(daemon.pid, resource.RLIMIT_RTTIME)[1]
    assert not now["Overloaded"] and (budget != 0 or not now["RealTime"])
    assert daemon.stop(signal.SIGTERM) == 0


def test_the_lowering_under_a_voice_is_reported(session):
    session.start_on_speakers("preset=dialogue")
    assert status()["VoiceLeadDb"] == 0
    session.loop(audio.speech_over_tone())
    wait_for(lambda: status()["VoiceLeadDb"] > 6, "the background to be lowered")
    upmix("set", "voice.lead_db=0")
    wait_for_status(VoiceLeadDb=0)
