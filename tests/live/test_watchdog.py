"""The sound gets through, or the daemon mends that, or it steps aside."""

import os
import signal
import threading
import time
from pathlib import Path

import audio
from session import (SURROUND, attempt, destinations, expect_findings, findings, graph,
                     has_routing_script, is_upmixed, links, need_wireplumber_0_5, node_id,
                     restart_session_manager, run, status, upmix, wait_for, wait_for_route,
                     wait_for_status)


def play(session):
    daemon = session.set_up()
    session.play_pulse(audio.scene(0.5))
    wait_for_status(State="playing")
    return daemon


def expect_sound(session):
    recording = session.record(passive=True)
    recording.wait_for_speakers(SURROUND)
    recording.recorder.stop()


def test_a_restart_of_wireplumber_needs_no_mending(session):
    need_wireplumber_0_5()  # 0.4 links no playing app again, with or without the daemon.
    daemon = play(session)
    for _ in range(4):
        restart_session_manager()
        wait_for_status(State="playing")
        expect_sound(session)
    assert "replacing the streams" not in daemon.output()


def test_wireplumber_dies_while_the_daemon_waits_for_its_answer(session):
    need_wireplumber_0_5()
    play(session)
    manager = int((session.folder / "wireplumber.pid").read_text())
    os.kill(manager, signal.SIGSTOP)
    run("pw-link", "--links")  # Any client makes the daemon read the metadata again.
    time.sleep(1)
    restart_session_manager()
    wait_for_status(State="playing")
    expect_sound(session)


def test_a_lost_link_is_made_again(session):
    daemon = play(session)
    run("pw-link", "--disconnect", "upmix.output:output_FC", "speakers:playback_FC")
    daemon.wait_for_output("the output has lost a link to speakers; linking it again")
    expect_sound(session)
    wait_for_status(Fault="", State="playing")


def test_an_output_that_the_user_has_wired_elsewhere_is_left_so(session):
    session.plug("other", priority=1)
    daemon = play(session)
    run("pw-link", "upmix.output:output_FC", "other:playback_FC")
    run("pw-link", "--disconnect", "upmix.output:output_FC", "speakers:playback_FC")
    session.record("other").next(1.5)
    assert ("upmix.output:output_FC", "speakers:playback_FC") not in links()
    assert "again" not in daemon.output()


def test_streams_that_have_stalled_are_replaced(session):
    daemon = play(session)
    inlet, = destinations("player")
    for stream in ("upmix.output", inlet):
        before = daemon.output().count("; replacing the")
        run("pw-cli", "send-command", node_id(stream), "Pause", "{}")
        wait_for(lambda: daemon.output().count("; replacing the") > before, "the cause in the log")
        wait_for_status(Fault="", State="playing")
        expect_sound(session)
    assert is_upmixed("player")


def test_what_cannot_be_mended_is_told_and_apps_play_straight_to_the_device(session):
    daemon = play(session)
    done = threading.Event()

    def cut_every_link():
        while not done.wait(0.05):
            for source, destination in links():
                if source.startswith("upmix.output:"):
                    attempt("pw-link", "--disconnect", source, destination)

    saboteur = threading.Thread(target=cut_every_link)
    saboteur.start()
    try:
        daemon.wait_for_output("stepping aside")
        wait_for_route("player", "speakers")
    finally:
        done.set()
        saboteur.join()
    now = status()
    assert now["State"] == "no-target" and "straight to the device" in now["OutputError"]
    assert "no-sound" in findings() and "not heard" in upmix("status")

    wait_for(lambda: is_upmixed("player"), "the upmixer to be tried again")
    expect_sound(session)
    expect_findings()


def test_all_streams_share_one_of_several_data_loops(session):
    folder = Path(os.environ["XDG_CONFIG_HOME"]) / "pipewire/client.conf.d"
    folder.mkdir(parents=True)
    (folder / "loops.conf").write_text("context.properties = { context.num-data-loops = 4 }\n")
    play(session)
    expect_sound(session)
    ours = [item["info"]["props"] for item in graph("Node")
            if item["info"]["props"].get("node.group") == "upmixd"]
    # Without the script, two sinks for calls stand ready too.
    assert len(ours) == (5 if has_routing_script() else 7)
    assert len({props.get("node.loop.name") for props in ours}) == 1
