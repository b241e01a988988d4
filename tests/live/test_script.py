"""Routing from inside WirePlumber 0.5."""

import os
import re
import time
from pathlib import Path

import audio
from session import (STEREO, SURROUND, default_sink, destinations, expect_findings,
                     has_routing_script, is_upmixed, link, links, need_wireplumber_0_5,
                     restart_session_manager, run, set_default_sink, upmix, wait_for,
                     wait_for_route, wait_for_status)

FILM = dict.fromkeys(SURROUND, audio.silence(0.1)) | {"FC": audio.tone(0.1, hz=1000)}
MONO = {"FC": audio.tone(0.1, hz=2000)}


def set_up(session, *settings):
    need_wireplumber_0_5()
    daemon = session.set_up(*settings)
    assert has_routing_script()
    return daemon


def test_each_kind_of_stream_is_linked_once_and_leaves_no_target(session):
    set_up(session)
    changes = session.spawn("stdbuf", "-oL", "pw-link", "--monitor", "--links")
    changes.wait_for_output("upmix.output")
    for name, sound, inlet in (("alert", MONO, "upmix.mono"), ("music", audio.scene(0.5), "upmix"),
                               ("film", FILM, "upmix.5.1")):
        session.play_pulse(sound, name)
        wait_for_route(name, inlet)
    changes.wait_for_output("film:")
    assert not re.findall("^-", changes.output(), re.MULTILINE), changes.output()
    assert "target" not in run("pw-metadata")


def test_an_app_that_names_the_device_is_upmixed(session):
    set_up(session)
    session.plug("usb", STEREO, priority=1)
    session.play_scene("speakers", "game")
    session.play_scene("usb", "elsewhere")
    wait_for_route("game", "upmix")
    wait_for_route("elsewhere", "usb")
    session.record().wait_for_speakers(SURROUND)


def test_an_app_that_names_the_default_device_is_linked_once_to_the_filter_before_it(session):
    set_up(session)
    session.start_filter()
    changes = session.spawn("stdbuf", "-oL", "pw-link", "--monitor", "--links")
    changes.wait_for_output("upmix.output")
    session.loop(FILM, "speakers", "film")
    wait_for_route("film", "eq")
    changes.wait_for_output("film:")
    assert not re.findall("^-", changes.output(), re.MULTILINE), changes.output()


def test_a_recorder_of_the_default_monitor_hears_every_app(session):
    set_up(session)
    session.start_filter()
    session.play_pulse(MONO, "alert")
    session.loop(FILM, "speakers", "film")
    file = session.new_file("capture.raw")
    session.spawn("parec", "--device=@DEFAULT_MONITOR@", "--format=float32le", "--channels=1",
                  f"--rate={audio.RATE}", "--latency-msec=200", "--raw", file)

    def hears_both():
        data = file.read_bytes() if file.exists() else b""
        latest = memoryview(data[:len(data) // 4 * 4]).cast("f")[-4800:]
        return len(latest) == 4800 and min(audio.tone_db(latest, hz) for hz in (1000, 2000)) > -45

    wait_for(hears_both, "the film and the alert")


def expect_filter_then_upmixer(session):
    wait_for_route("player", "eq")
    wait_for_route("eq.output", "upmix")
    wait_for_status(Target="speakers", Layout="5.1")
    session.record().wait_for_speakers(SURROUND)


def test_a_smart_filter_comes_first_whichever_started_first(session):
    daemon = set_up(session)
    session.start_filter()
    session.play_scene("auto")
    expect_filter_then_upmixer(session)
    assert daemon.stop() == 0
    wait_for_route("eq.output", "speakers")
    session.start_daemon()
    expect_filter_then_upmixer(session)


def test_a_stereo_filter_that_is_the_default_comes_first(session):
    set_up(session)
    session.start_filter("")
    set_default_sink("eq")
    session.play_scene("auto")
    expect_filter_then_upmixer(session)


def test_a_filter_that_is_the_target_comes_after(session):
    set_up(session)
    session.start_filter("")
    session.play_scene("auto")
    upmix("set", "output.target=eq")
    wait_for_status(Target="eq", State="playing")
    wait_for_route("eq.output", "speakers")
    assert is_upmixed("player")


def test_mixers_list_one_sink_and_every_name_still_works(session):
    set_up(session)
    for inlet, sound in (("upmix.mono", MONO), ("upmix.surround", audio.scene(0.5))):
        session.play_pulse(sound, f"to-{inlet}", f"--device={inlet}")
        wait_for(lambda: is_upmixed(f"to-{inlet}"), "the app to be upmixed")
    link("to-upmix.mono:output_MONO", "upmix.surround:playback_RR")
    for mixer in ("pactl", "pavucontrol", "plasmashell"):
        listed = run("pactl", f"--client-name={mixer}", "list", "short", "sinks")
        assert {line.split()[1] for line in listed.splitlines()} == {"speakers", "upmix"}


def test_apps_wait_for_a_daemon_that_turns_them_down_but_not_for_ever(session):
    daemon = set_up(session, "output.gain_db=-30")
    session.play_pulse(audio.scene(0.5))
    recording = session.record()
    recording.wait_until(lambda now: audio.total_db(now) > -60, "sound")
    for end in (session.crash, lambda old: old.stop()):
        end(daemon)
        session.loop(MONO, "auto", "alert")
        time.sleep(1)  # As systemd waits.
        daemon = session.start_daemon("output.gain_db=-30")
        wait_for_route("player", "upmix")
        recording.wait_until(lambda now: audio.total_db(now) > -60, "the sound to return")
    assert max(map(audio.peak, recording.so_far().values())) < 0.03
    session.crash(daemon)
    wait_for_route("player", "speakers")


def test_an_app_gets_back_a_link_that_it_has_lost(session):
    set_up(session)
    session.play_scene("auto")
    lost = ("player:output_FR", "upmix:playback_FR")
    wait_for(lambda: lost in links(), "the link")
    run("pw-link", "--disconnect", *lost)
    wait_for(lambda: lost in links(), "the link again")
    assert has_routing_script()


def test_an_app_that_cannot_be_moved_outlives_the_daemon(session):
    daemon = set_up(session)
    session.play_pulse(audio.scene(0.5), "game", "--property=node.dont-reconnect=true")
    wait_for_route("game", "upmix")
    assert daemon.stop() == 0
    wait_for_route("game", "speakers")
    session.start_daemon()
    wait_for_route("game", "upmix")


def test_until_wireplumber_restarts_the_sound_is_upmixed_all_the_same(session):
    need_wireplumber_0_5()
    session.start_on_speakers()
    assert "WirePlumber must restart" in upmix("setup", "--yes")
    session.start_filter()
    session.play_scene("auto")
    expect_filter_then_upmixer(session)
    restart_session_manager()
    expect_filter_then_upmixer(session)
    assert "WirePlumber must restart" not in upmix("setup", "--yes")


def test_a_broken_or_missing_script_stops_nothing(session):
    set_up(session)
    session.play_scene("auto")
    script = Path(os.environ["HOME"]) / ".local/share/wireplumber/scripts/upmixd/route.lua"
    failing = script.read_text().replace("lutils.canLink", "lutils.is_gone")
    for damage in (lambda: script.write_text("not lua ("), lambda: script.write_text(failing),
                   script.unlink):
        damage()
        restart_session_manager()
        expect_findings("no-script")
        wait_for_route("player", "upmix")
        assert default_sink() == "speakers"


def test_the_script_does_nothing_until_the_daemon_asks(session):
    set_up(session)
    upmix("set", "node.smart=false")
    session.play_scene("auto")
    wait_for_route("player", "speakers")
    upmix("route", "player")
    assert destinations("player") == {"upmix.stereo"}
