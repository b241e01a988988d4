"""Which apps go through the upmixer, and where it plays."""

import os
import re

import audio
from session import (STEREO, SURROUND, SURROUND_71, attempt, default_sink, destinations, graph,
                     is_upmixed, link, links, manage, node, node_id, run, set_default_sink, status,
                     try_upmix, upmix, wait_for, wait_for_route, wait_for_status)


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


def test_routed_and_naming_apps_come_back_and_others_stay_out(session):
    daemon = session.start_on_speakers()
    session.play_scene("upmix", "naming")
    for name in ("routed", "other"):
        session.spawn("paplay", "--latency-msec=500", f"--client-name={name}",
                      f"--property=node.name={name}", session.wav(audio.scene(0.5), 120))
        wait_for_route(name, "speakers")
    upmix("route", "routed")

    def expect_them_back():
        wait_for_status(Target="speakers")
        for name, sink in (("naming", "upmix"), ("routed", "upmix"), ("other", "speakers")):
            wait_for_route(name, sink)

    session.crash(daemon)
    wait_for_route("routed", "speakers")
    daemon = session.start_daemon()
    expect_them_back()

    manage("--unplug", "speakers")
    wait_for(lambda: default_sink() == "upmix", "the sink to be the only one")
    session.plug("speakers")
    wait_for(lambda: default_sink() == "speakers", "the speakers to be the default again")
    expect_them_back()

    assert daemon.stop() == 0
    session.start_daemon()
    expect_them_back()


def test_route_works_after_setup(session):
    session.set_up()
    session.play_scene("auto")
    wait_for(lambda: is_upmixed("player"), "the app to be upmixed")
    assert upmix("route").split()[-2:] == ["player", "upmix"]
    upmix("route", "player", "out")
    wait_for_route("player", "speakers")
    upmix("route", "player")
    wait_for(lambda: is_upmixed("player"), "the app to be upmixed again")


def test_switching_an_app_off_concerns_it_alone_and_it_follows_the_default(session):
    daemon = session.set_up()
    music = "--property=media.role=music"
    first = session.play_pulse(audio.scene(0.5), "first", music)
    wait_for(lambda: is_upmixed("first"), "the app to be upmixed")
    upmix("route", "first", "out")
    session.play_pulse(audio.scene(0.5), "second", music)
    wait_for(lambda: is_upmixed("second"), "another app of its role to be upmixed")

    session.plug("headset", STEREO, priority=2000)
    wait_for_route("first", "headset")

    # The choice outlasts the app and the daemon.
    first.stop()
    assert daemon.stop() == 0
    session.start_daemon()
    wait_for(lambda: is_upmixed("second"), "the other app to return")
    session.play_pulse(audio.scene(0.5), "first", music)
    wait_for_route("first", "headset")
    upmix("route", "first")
    wait_for(lambda: is_upmixed("first"), "the app to be upmixed again")


def test_an_id_moves_one_stream_of_an_app(session):
    session.set_up()
    for name in ("tab-1", "tab-2"):
        session.play_pulse(audio.scene(0.5), name, "--client-name=browser")
        wait_for(lambda: is_upmixed(name), "the stream to be upmixed")
    upmix("route", node_id("tab-1"), "out")
    assert destinations("tab-1") == {"speakers"} and is_upmixed("tab-2")


def test_no_setting_takes_an_app_off_the_upmixer_or_removes_its_sink(session):
    session.set_up()
    session.play_pulse(audio.scene(0.5))
    session.loop({"FL": audio.tone(0.1, hz=3000), "FR": audio.silence(0.1)}, "0", "by-hand")
    wait_for(lambda: is_upmixed("player"), "the app to be upmixed")
    # With no target, nothing links it, but the session manager gives it ports.
    link("by-hand:output_FL", "upmix:playback_FL")
    its_sink = node("upmix")["info"]["props"]["object.serial"]
    changes = session.spawn("stdbuf", "-oL", "pw-link", "--monitor", "--links")
    changes.wait_for_output("by-hand")
    for layout in ("5.1", "2.0", "7.1", "auto"):
        upmix("set", f"input.layout={layout}")
        session.record().wait_until(
            lambda now: audio.tone_db(now["FL"], 3000) > -30 and "RR" in audio.sounding(now, -50),
            f"both apps with {layout}")
    assert its_sink in {item["info"]["props"]["object.serial"] for item in graph("Node")}
    # pw-link shows a link on one line, or on the line below its port.
    sinks = re.findall(r"player:\w+\s[^\w\n]*-> +([^:\s]+):", changes.output())
    assert sinks and all(sink.startswith("upmix") for sink in sinks), changes.output()


def test_an_apps_name_cannot_command_the_terminal(session):
    session.start_on_speakers()
    session.spawn("paplay", "--client-name=evil\033]0;title\007", session.wav(audio.scene(0.5), 60))
    wait_for(lambda: "evil" in upmix("route"), "the app")
    wait_for(lambda: "evil" in try_upmix("doctor").stdout, "the doctor to see it")
    for shown in (upmix("route"), try_upmix("doctor").stdout,
                  upmix("route", "evil\033]0;title\007")):
        assert "evil\\x1b" in shown and "\033" not in shown
