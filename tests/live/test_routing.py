"""Which apps go through the upmixer, and where it plays."""

import os

from session import (STEREO, SURROUND, SURROUND_71, attempt, default_sink, destinations, links,
                     node, node_id, run, set_default_sink, status, upmix, wait_for, wait_for_status)


def wait_for_route(source, sink):
    wait_for(lambda: destinations(source) == {sink}, f"{source} to play to {sink} alone")


def test_starting_moves_nothing(session):
    session.plug("speakers")
    session.play_scene("auto")
    wait_for_route("player", "speakers")
    session.start_daemon()
    wait_for_status(Target="speakers", State="idle")
    assert default_sink() == "speakers"
    assert destinations("player") == {"speakers"}


def test_default_keeps_the_previous_device_and_can_be_undone(session):
    session.plug("laptop", STEREO, priority=2000)
    session.plug("speakers")
    set_default_sink("speakers")
    daemon = session.start_daemon()
    session.play_scene("auto")

    upmix("default")
    upmix("default")
    assert default_sink() == "upmix"
    wait_for_route("player", "upmix")
    session.record().wait_for_speakers(SURROUND)

    assert daemon.stop() == 0
    session.start_daemon()
    wait_for_status(State="playing", Target="speakers")

    upmix("default", "--undo")
    assert default_sink() == "speakers"
    assert upmix("get", "output.target") == "\n"
    wait_for_route("player", "speakers")
    assert attempt(os.environ["UPMIX"], "default", "--undo").returncode == 1


def test_default_leaves_a_target_that_the_user_chose(session):
    session.plug("laptop", STEREO, priority=2000)
    session.write_config('output.target = "speakers";\n')
    session.start_on_speakers()
    upmix("default")
    upmix("default", "--undo")
    assert default_sink() == "laptop"
    assert session.config.read_text() == 'output.target = "speakers";\n'


def test_route_lists_apps_and_moves_one(session):
    session.start_on_speakers()
    for name in ("music", "call"):
        session.play_scene("auto", name)
        wait_for_route(name, "speakers")

    upmix("route", "Music")
    wait_for_route("music", "upmix")
    listed = {tuple(line.split()[1:]) for line in upmix("route").splitlines()[1:]}
    assert listed == {("music", "upmix"), ("call", "speakers")}
    upmix("route", node_id("music"), "out")
    wait_for_route("music", "speakers")

    # An app that was moved out does not snap back to the default.
    upmix("default")
    upmix("route", "call", "out")
    upmix("set", "output.keep_alive=true")
    wait_for_route("music", "upmix")
    wait_for_route("call", "speakers")

    missing = attempt(os.environ["UPMIX"], "route", "musik")
    assert missing.returncode == 1 and '"music"' in missing.stderr


def test_pw_link_routes_one_app(session):
    session.start_on_speakers()
    session.play_scene("auto")
    recording = session.record()
    recording.wait_until(lambda now: any(now["FL"]), "the app")
    for side in STEREO:
        run("pw-link", f"player:output_{side}", f"upmix:playback_{side}")
    for source, destination in links():
        if source.startswith("player:") and destination.startswith("speakers:"):
            run("pw-link", "--disconnect", source, destination)
    wait_for_status(State="playing")
    recording.wait_for_speakers(SURROUND)
    assert destinations("player") == {"upmix"}


def test_a_mixer_moves_the_output(session):
    session.plug("cinema", SURROUND_71, priority=1)
    session.start_on_speakers()
    session.play_scene()
    for device, layout in (("cinema", "7.1"), ("speakers", "5.1")):
        wait_for_status(State="playing")

        def move():
            # PipeWire 0.3.65 drops a move now and then, when pactl exits too soon after it.
            if output := node("upmix.output"):
                serial = output["info"]["props"]["object.serial"]
                attempt("pactl", "move-sink-input", serial, device)
            return status()["Target"] == device

        wait_for(move, f"the move to {device}")
        wait_for_status(Target=device, Layout=layout)
        session.record(device).wait_until(lambda now: any(now["RR"]), "sound")
        assert destinations("upmix.output") == {device}
