"""Programs that pull in every stream, and play the result to the default sink."""

import signal
import threading

from session import (STEREO, SURROUND, attempt, destinations, graph, link, node, run,
                     set_default_sink, upmix, wait_for, wait_for_route, wait_for_status)
from window import start_screen


def expect_upmixed_last(session, front_sink):
    wait_for_route("player", front_sink)
    wait_for_status(State="playing", Target="speakers")
    recording = session.record()
    recording.wait_for_speakers(SURROUND)
    recording.next(1)
    assert destinations("upmix.output") == {"speakers"}
    wait_for(lambda: max(wait_for_status(State="playing")["InputLevels"]) > -40, "sound to upmix")


def test_a_program_that_keeps_pulling_every_stream(session):
    session.set_up()
    session.plug("effects", STEREO, priority=1)
    session.spawn("pw-loopback", "--capture=effects",
                  "--capture-props={ stream.capture.sink = true }",
                  "--playback-props={ node.name = effects.output }")
    wait_for(lambda: destinations("effects.output"), "the effects to play")
    session.play_scene("auto")
    serial = node("effects")["info"]["props"]["object.serial"]
    done = threading.Event()

    def pull():
        while not done.wait(0.2):
            for stream in graph("Node"):
                properties = stream["info"]["props"]
                if (properties.get("media.class") == "Stream/Output/Audio"
                        and properties["node.name"] != "effects.output"):
                    attempt("pw-metadata", stream["id"], "target.object", serial, "Spa:Id")

    puller = threading.Thread(target=pull)
    puller.start()
    try:
        expect_upmixed_last(session, "effects")
    finally:
        done.set()
        puller.join()


def test_the_output_escapes_from_a_loop(session):
    session.start_on_speakers()
    session.play_scene()
    wait_for_status(State="playing")
    for position in SURROUND:
        run("pw-link", "--disconnect", f"upmix.output:output_{position}",
            f"speakers:playback_{position}")
    link("upmix.output:output_FL", "upmix:playback_FL")
    wait_for_route("upmix.output", "speakers")
    session.record().wait_for_speakers(SURROUND)


def start_easyeffects(session):
    effects = session.spawn("easyeffects", "--gapplication-service", DISPLAY=start_screen(session),
                            GSETTINGS_BACKEND="memory", GSK_RENDERER="cairo", GTK_A11Y="none")
    wait_for(lambda: node("easyeffects_sink"), "the sink of EasyEffects")
    return effects


def test_easyeffects_started_after_setup(session):
    session.set_up()
    default = run("pactl", "get-default-sink")
    effects = start_easyeffects(session)
    session.play_scene("auto")
    expect_upmixed_last(session, "easyeffects_sink")
    effects.stop(signal.SIGKILL)
    wait_for(lambda: run("pactl", "get-default-sink") == default, "the default to be as it was")


def test_easyeffects_started_before_the_daemon(session):
    session.plug("speakers")
    set_default_sink("speakers")
    start_easyeffects(session)
    session.play_scene("auto")
    session.start_daemon()
    upmix("default")
    expect_upmixed_last(session, "easyeffects_sink")
