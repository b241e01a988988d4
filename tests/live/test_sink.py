"""The sink and the filter, as apps and mixers see them."""

import os

import audio
from exact import PAD_S, assert_recorded, render
from session import (STEREO, SURROUND, SURROUND_71, destinations, graph, link, links, manage, node,
                     node_id, ports, run, set_default_sink, set_volume, status, upmix, wait_for,
                     wait_for_status)


def check_player_matches_render(session, start_player):
    session.start_on_speakers()
    source = session.wav(audio.padded(audio.scene(0.6), PAD_S))
    recording = session.record()
    assert start_player(source).wait() == 0
    assert_recorded(recording, render(session, source, SURROUND))


def test_pw_play_matches_render(session):
    check_player_matches_render(session, session.play)


def test_paplay_matches_render(session):
    check_player_matches_render(
        session, lambda file: session.spawn("paplay", "--device=upmix", "--latency-msec=500", file))


def test_filter_matches_render(session):
    session.plug("speakers")
    session.start_daemon("node.mode=filter")
    assert destinations("upmix") == set()
    for position in SURROUND:
        link(f"upmix:output_{position}", f"speakers:playback_{position}")
    recording = session.record()

    # A player starts with its first link, so it waits in a sink whose monitor is linked already.
    session.plug("lobby", STEREO, priority=1)
    for position in STEREO:
        link(f"lobby:monitor_{position}", f"upmix:input_{position}")
    source = session.wav(audio.padded(audio.scene(0.6), PAD_S))
    assert session.play(source, "lobby").wait() == 0
    assert_recorded(recording, render(session, source, SURROUND))


def test_filter_needs_no_session_manager(session):
    session.plug("lobby", STEREO)
    manage("--kill", "wireplumber")
    session.start_daemon("node.mode=filter")
    assert set(ports("upmix")) == {"input_FL", "input_FR", *(f"output_{p}" for p in SURROUND)}
    link("lobby:monitor_FL", "upmix:input_FL")
    link("upmix:output_FC", "lobby:playback_FR")
    wait_for(lambda: status()["Quantum"] > 0, "the filter to run")

    upmix("set", "output.layout=7.1")
    wait_for(lambda: "output_SR" in ports("upmix"), "the new ports")
    assert ("upmix:output_FC", "lobby:playback_FR") in links()


def test_mode_changes_in_play(session):
    session.start_on_speakers()
    session.play_scene()
    wait_for_status(State="playing")
    upmix("set", "node.mode=filter")
    wait_for(lambda: "input_FL" in ports("upmix") and not node("upmix.output"), "the filter")
    upmix("set", "node.mode=sink")
    wait_for_status(State="playing", Target="speakers")
    session.record().wait_for_speakers(SURROUND)


def test_is_listed_and_as_the_default_never_feeds_itself(session):
    session.start_on_speakers("output.target=upmix")
    # WirePlumber 0.5 lists it by name under Filters, and 0.4 by description under Sinks.
    listed = run("wpctl", "status").partition("Streams")[0]
    assert "Surround Upmix" in listed or ". upmix " in listed
    assert "\tupmix\t" in run("pactl", "list", "short", "sinks")
    assert {"playback_FL", "playback_FR"} <= set(ports("upmix"))
    set_default_sink("upmix")
    session.play_scene("auto")
    session.record().wait_for_speakers(SURROUND)
    assert destinations("player") == {"upmix"}
    assert destinations("upmix.output") == {"speakers"}

    manage("--unplug", "speakers")
    wait_for_status(State="no-target")
    assert destinations("upmix.output") == set()


def test_volume_and_mute_act_once(session):
    session.start_on_speakers()
    session.play_tone()
    recording = session.record()

    def wait_for_centre(level_db):
        recording.wait_until(lambda now: abs(audio.level_db(now["FC"]) - level_db) < 0.5,
                             f"the centre to be at {level_db} dB")

    wait_for_centre(-20)
    set_volume("upmix", 0.25)
    wait_for_centre(-32)
    run("wpctl", "set-mute", node_id("upmix"), 1)
    recording.wait_for_speakers([])
    run("wpctl", "set-mute", node_id("upmix"), 0)
    wait_for_centre(-32)


def reported_latency(port_name):
    """In frames, from this input port to the end of the graph."""
    owner = node_id("upmix")
    for port in graph("Port"):
        properties = port["info"]["props"]
        if properties["node.id"] == owner and properties["port.name"] == port_name:
            latencies = port["info"]["params"]["Latency"]
            return max((p["maxRate"] for p in latencies if p["direction"] == "Input"), default=0)
    return None


def check_latency(session, input_port, output_port):
    # From PipeWire 1.2 a link from the player or to the recorder takes a block. Behind a null sink,
    # both paths have the same number of those.
    session.plug("tap", STEREO, priority=1)
    session.loop({"FL": [0.5, *audio.silence(0.2)], "FR": [0.0, *audio.silence(0.2)]}, "tap")
    link("tap:monitor_FL", f"upmix:{input_port}")
    recording = session.record_ports({"FL": "tap:monitor_FL", "FR": output_port})

    def measured():
        now = recording.next(0.4)
        sent = audio.onset(now["FL"], 0.4)
        if sent is None:
            return None
        after = now["FR"][sent:sent + 9600]
        return after.index(max(after))

    for mode, limit_ms in (("normal", 24), ("low", 13), ("high", 90)):
        upmix("set", f"latency={mode}")
        frames = status()["LatencyFrames"]
        assert 0 < frames <= limit_ms * audio.RATE / 1000
        wait_for(lambda: reported_latency(input_port) == frames, f"a report of {frames} frames")
        wait_for(lambda: measured() == frames, f"an impulse {frames} frames late")


def test_reported_latency_is_an_impulses(session):
    session.start_on_speakers()
    check_latency(session, "playback_FL", "upmix.output:output_FL")


def test_reported_latency_of_the_filter_is_an_impulses(session):
    session.start_daemon("node.mode=filter")
    session.plug("speakers")  # Or the tap would drive the graph, and be a block early.
    link("upmix:output_FR", "speakers:playback_FR")
    check_latency(session, "input_FL", "upmix:output_FL")


def test_reported_latency_includes_what_is_downstream(session):
    # Null speakers have no latency, so a second daemon, off the bus, stands downstream.
    session.start_on_speakers("latency=high")
    runtime = os.environ["XDG_RUNTIME_DIR"]
    session.spawn_daemon("node.mode=filter", "latency=high",
                         PIPEWIRE_PROPS="{ node.name = downstream }",
                         PIPEWIRE_RUNTIME_DIR=str(session.folder),
                         PIPEWIRE_REMOTE=f"{runtime}/pipewire-0",
                         DBUS_SESSION_BUS_ADDRESS=f"unix:path={runtime}/no-bus")
    link("downstream:output_FL", "speakers:playback_FL")
    link("upmix.output:output_FL", "downstream:input_FL")
    session.play_tone()
    own = status()["LatencyFrames"]
    wait_for(lambda: reported_latency("playback_FL") == 2 * own, "the sum of both latencies")


def test_a_loud_centre_is_limited_and_metered(session):
    session.start_on_speakers("output.gain_db=9")
    session.play_tone(amplitude=1.0)
    recording = session.record()
    wait_for(lambda: status()["LimiterReductionDb"] > 2, "the limiter to act")
    recording.next(0.2)
    now = status()
    assert 0.9 < audio.peak(recording.so_far()["FC"]) <= 1
    assert -1 < now["OutputLevels"][now["Channels"].index("FC")] <= 0
    assert all(abs(level) < 0.1 for level in now["InputLevels"])
    assert 0 < now["Load"] < 1


def test_stays_under_20_mib(session):
    os.environ.pop("MALLOC_PERTURB_", None)  # Meson sets it, and it touches every page.
    daemon = session.start_on_speakers("latency=high", positions=SURROUND_71)
    session.play_scene()
    recording = session.record()
    recording.wait_for_speakers(SURROUND_71)
    sizes = [daemon.resident_mib()]
    upmix("set", "output.layout=headphones")
    recording.wait_for_speakers(STEREO)
    sizes.append(daemon.resident_mib())
    print("resident MiB:", sizes)
    assert max(sizes) < 20
