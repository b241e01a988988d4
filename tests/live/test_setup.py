"""`upmix setup` and `upmix doctor`."""

import os
import subprocess

import audio
from session import (STEREO, SURROUND, default_sink, expect_findings, has_smart_filters, is_upmixed,
                     link, restart_session_manager, run, set_default_sink, try_upmix, upmix,
                     wait_for, wait_for_route, wait_for_status)


def chosen_default():
    return run("pw-metadata", 0, "default.configured.audio.sink").partition("value:")[2]


def test_setup_upmixes_every_app_outlasts_a_restart_and_is_undone(session):
    text = "# mine\nbass.gain_db = 1;  # loud\n"
    session.write_config(text)
    session.plug("laptop", STEREO, priority=2000)
    session.plug("speakers")
    set_default_sink("speakers")
    before = chosen_default()
    daemon = session.start_daemon()
    session.play_scene("auto")

    upmix("setup", "--yes")
    saved = session.config.read_text()
    upmix("setup", "--yes")
    assert session.config.read_text() == saved and upmix("get", "input.layout") == "auto\n"
    for _ in range(2):
        wait_for(lambda: is_upmixed("player"), "the app to be upmixed")
        wait_for_status(Target="speakers", State="playing")
        assert default_sink() == ("speakers" if has_smart_filters() else "upmix")
        assert daemon.stop() == 0
        wait_for_route("player", "speakers")
        daemon = session.start_daemon()
    session.record().wait_for_speakers(SURROUND)

    upmix("setup", "--undo")
    assert (session.config.read_text(), chosen_default()) == (text, before)
    wait_for_route("player", "speakers")
    assert "no setup" in upmix("setup", "--undo")


def test_undo_leaves_no_file_and_no_choice_where_there_was_none(session):
    daemon = session.set_up()
    assert daemon.stop() == 0
    upmix("setup", "--undo")
    assert not session.config.exists() and chosen_default() == ""
    session.start_daemon()
    session.play_scene("auto")
    wait_for_status(Target="speakers")
    wait_for_route("player", "speakers")
    assert default_sink() == "speakers"


def test_undo_leaves_no_trace_in_the_home_folder(session):
    def traces():
        own = ("config", ".local")
        files = [path for folder in own for path in (session.folder / folder).rglob("*")]
        # WirePlumber 0.4 cannot be told to forget.
        return [path for path in files if "upmix" in path.name or (
            has_smart_filters() and path.is_file() and b"upmix" in path.read_bytes().lower())]

    daemon = session.set_up()
    session.play_pulse(audio.scene(0.5))
    session.loop({"FC": audio.tone(0.1)}, "auto", "alert")
    session.record().wait_for_speakers(SURROUND)
    upmix("route", "player", "out")
    upmix("test", "FL", "--seconds", "0.2")
    assert traces()
    upmix("setup", "--undo")
    assert daemon.stop() == 0
    saved = session.folder / ".local/state/wireplumber"
    wait_for(lambda: any(b"player" in file.read_bytes() for file in saved.glob("*stream*")),
             "WirePlumber to save what it remembers")
    assert traces() == []


def test_undo_keeps_what_was_saved_since(session):
    session.write_config('input.layout = "5.1";\n')
    session.set_up()
    upmix("set", "--save", "bass.gain_db=3")
    upmix("setup", "--undo")
    assert [upmix("get", key) for key in ("input.layout", "node.smart", "bass.gain_db")] == [
        "5.1\n", "false\n", "3\n"]


def test_setup_offers_the_speaker_test(session):
    session.start_on_speakers(positions=STEREO)
    for answer, plays in (("n\n", False), ("", False), ("y\n", True)):
        result = subprocess.run([os.environ["UPMIX"], "setup"], input=answer, text=True,
                                capture_output=True, check=True, timeout=60)
        assert ("front right" in result.stdout) == plays


def test_setup_offers_virtual_speakers_for_headphones(session):
    session.start_on_speakers()
    for answers, wanted in (("n\nn\n", "false\n"), ("n\n", "false\n"), ("n\ny\n", "true\n")):
        subprocess.run([os.environ["UPMIX"], "setup"], input=answers, text=True, check=True)
        assert upmix("get", "headphones.auto") == wanted
    upmix("setup", "--undo")
    assert upmix("get", "headphones.auto") == "false\n"


def test_setup_with_no_daemon_and_no_service_changes_nothing(session):
    session.plug("speakers")
    result = try_upmix("setup", "--yes")
    assert result.returncode == 1 and "not running" in result.stderr
    assert not session.config.exists()


def test_doctor_finds_each_fault_until_it_is_mended(session):
    expect_findings("no-daemon")
    session.start_on_speakers()
    assert "upmix doctor" in upmix("status")
    expect_findings("not-set-up")
    film = session.loop(dict.fromkeys(SURROUND, audio.noise(0.1, 1)), name="film")
    expect_findings("not-set-up", "folded")
    upmix("setup", "--yes")
    if has_smart_filters():
        expect_findings("no-script")
        restart_session_manager()
    expect_findings()
    for muted, wanted in ((1, ["muted"]), (0, [])):
        run("wpctl", "set-mute", "@DEFAULT_AUDIO_SINK@", muted)
        expect_findings(*wanted)

    upmix("route", "film", "out")
    expect_findings("bypass")
    film.stop()
    for target, finding in (("gone", "dead-target"), ("upmix", "loop")):
        upmix("set", f"output.target={target}")
        expect_findings(finding)
    upmix("unset")
    expect_findings()
    wait_for_status(Target="speakers")
    link("upmix.output:output_RL", "upmix:playback_FL")
    expect_findings("loop")
