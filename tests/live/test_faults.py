"""What goes missing, changes or stops around the daemon."""

import os
import resource
import signal
import time

import audio
from session import (STEREO, SURROUND, destinations, manage, node, node_id, ports, run,
                     set_clock, set_default_sink, status, try_upmix, upmix, wait_for,
                     wait_for_status)

SERVERS = ("pipewire", "wireplumber", "pulse")


def test_waits_for_a_server_and_then_for_speakers(session):
    manage("--kill", *SERVERS)
    daemon = session.start_daemon()
    daemon.wait_for_output("no PipeWire server")
    wait_for_status(State="no-server")

    manage("--start", *SERVERS)
    daemon.wait_for_output("no speakers")
    session.play_scene()
    wait_for(lambda: destinations("player") == {"upmix"}, "the app to play to nothing")
    wait_for_status(State="no-target")

    session.plug("speakers")
    session.record().wait_for_speakers(SURROUND)


def test_sound_is_back_within_2_s_of_a_server_restart(session):
    daemon = session.start_on_speakers("centre.gain_db=-3")
    source = session.wav(audio.scene(0.5), repeats=60)
    session.play(source)
    wait_for_status(State="playing")
    manage("--kill", *SERVERS)
    wait_for_status(State="no-server")

    manage("--start", "pipewire", "wireplumber")
    session.plug("speakers")
    start = time.monotonic()
    wait_for_status(Target="speakers")  # Any sooner, the player would take the speakers themselves.
    session.play(source)
    wait_for(lambda: max(wait_for_status(State="playing")["OutputLevels"]) > -60, "sound")
    assert time.monotonic() - start < 2
    session.record().wait_for_speakers(SURROUND)
    assert daemon.is_running()
    assert upmix("get", "centre.gain_db") == "-3\n"


def test_a_destroyed_node_comes_back(session):
    session.start_on_speakers()
    set_default_sink("upmix")
    session.play_scene()
    for name in ("upmix.output", "upmix"):
        serial = node(name)["info"]["props"]["object.serial"]
        run("pw-cli", "destroy", node_id(name))
        wait_for(lambda: (n := node(name)) and n["info"]["props"]["object.serial"] != serial,
                 f"a new {name}")
        wait_for_status(State="playing")
    session.record().wait_for_speakers(SURROUND)


def test_the_target_is_followed_by_name_through_an_unplug(session):
    session.plug("laptop", STEREO, priority=2000)
    session.start_on_speakers("output.target=speakers")
    session.play_scene()
    wait_for_status(State="playing", Layout="5.1")

    manage("--unplug", "speakers")
    wait_for_status(Target="laptop", Layout="2.0")
    session.record("laptop").wait_for_speakers(STEREO)

    session.plug("speakers")
    wait_for_status(Target="speakers", Layout="5.1")
    session.record().wait_for_speakers(SURROUND)


def test_the_only_speakers_are_unplugged_and_replugged(session):
    session.start_on_speakers()
    session.play_scene()
    wait_for_status(State="playing")
    manage("--unplug", "speakers")
    wait_for_status(State="no-target", Target="")
    session.plug("speakers")
    session.record().wait_for_speakers(SURROUND)


def test_follows_rate_and_quantum_in_play(session):
    session.set_up()
    # In PipeWire 0.3.65 pw-play does not survive these changes, whichever sink it plays to.
    tone = session.wav(dict.fromkeys(STEREO, audio.tone(0.1)), repeats=600)
    session.spawn("paplay", "--device=upmix", "--latency-msec=1000", tone)
    wait_for_status(State="playing")
    recording = session.record()
    for rate, quantum in ((44_100, 1024), (96_000, 8192), (48_000, 1500)):
        set_clock("rate", rate)
        set_clock("quantum", quantum)
        now = wait_for_status(Rate=rate, Quantum=quantum)
        assert 12 < now["LatencyMs"] <= 24
        # The tone keeps its pitch and its place.
        recording.wait_until(lambda sound: audio.largest_step(sound["FC"]) < 1e-5
                             and abs(audio.level_db(sound["FC"]) + 20) < 0.5,
                             f"a clean tone at {rate} Hz in blocks of {quantum}")

    # The recorder may drop blocks this small, so the meter stands in for it.
    set_clock("quantum", 32)
    wait_for_status(Quantum=32)
    upmix("set", "output.gain_db=-10")
    wait_for(lambda: abs(status()["OutputLevels"][2] + 27) < 1, "the tone in blocks of 32")


def test_relinking_leaks_no_descriptors(session):
    session.plug("other", priority=1)
    daemon = session.start_on_speakers()
    session.play_scene()
    recording = session.record()

    def go_and_return():
        for target in ("other", "speakers"):
            upmix("set", f"output.target={target}")
            wait_for_status(Target=target, State="playing")
        recording.wait_for_speakers(SURROUND)

    go_and_return()  # PipeWire 1.6 opens one for its loops on first need, and keeps it.
    before = daemon.descriptors()
    for _ in range(3):
        go_and_return()
    wait_for(lambda: daemon.descriptors() <= before, "the descriptors to be closed")


def test_a_short_alert_is_played_out_and_then_the_graph_suspends(session):
    set_clock("quantum", 1024)
    session.start_on_speakers("latency=high", "bypass=true")
    # A recorder that keeps the graph awake would hide a cut.
    recording = session.record(passive=True)
    alert = audio.tone(0.08)
    file = session.wav(dict.fromkeys(STEREO, alert))
    assert session.spawn("paplay", "--device=upmix", file).wait() == 0
    wait_for_status(State="idle")
    wait_for(lambda: node("speakers")["info"]["state"] != "running", "the speakers to stop")
    recording.recorder.stop()
    # From its end. On a busy machine, a graph that wakes can lose its first block with no daemon.
    heard = recording.so_far()["FL"]
    end = max(i for i, sample in enumerate(heard) if abs(sample) > 1e-3) + 1
    compared = len(alert) - 1024
    assert audio.error_db(heard[end - compared:end], alert[-compared:]) < -60


def is_passive(now):
    return (audio.sounding(now) == set(SURROUND)
            and audio.error_db(now["RL"], [-x for x in now["RR"]]) < -100)


def test_an_overload_falls_back_says_so_and_passes(session):
    daemon = session.start_on_speakers("output.gain_db=-12")
    session.play_scene()
    recording = session.record()
    before = audio.total_db(recording.wait_for_speakers(SURROUND) and recording.next(0.3))

    # The kernel's limit on unbroken real-time work, as RTKit sets it, but too low for one block.
    _, hard = resource.prlimit(daemon.pid, resource.RLIMIT_RTTIME)
    resource.prlimit(daemon.pid, resource.RLIMIT_RTTIME, (20, hard))
    upmix("reload")
    assert "overload" in wait_for_status(Overloaded=True)["OutputError"]
    daemon.wait_for_output("overload")
    assert "overload" in try_upmix("doctor", "--json").stdout
    recording.wait_until(is_passive, "a passive matrix")
    assert -1.5 < audio.total_db(recording.next(0.3)) - before < 0

    resource.prlimit(daemon.pid, resource.RLIMIT_RTTIME, (hard, hard))
    wait_for_status(Overloaded=False, OutputError="")
    recording.wait_until(lambda now: "RL" in audio.sounding(now) and not is_passive(now),
                         "the upmix")
    daemon.wait_for_output("upmixing again")


def test_the_kernels_warning_counts_as_an_overload(session):
    daemon = session.start_on_speakers()
    session.play_scene()
    wait_for_status(State="playing")
    daemon.send(signal.SIGXCPU)
    wait_for_status(Overloaded=True)


def test_the_log_of_a_start_is_true(session):
    daemon = session.start_on_speakers()
    daemon.wait_for_output("plays to speakers as 5.1")
    assert len(daemon.output().splitlines()) == 1


def test_the_bus_is_lost_and_returns(session):
    daemon = session.start_on_speakers()
    session.play_scene()
    recording = session.record()
    manage("--kill", "bus")
    daemon.wait_for_output("lost the session bus")
    recording.wait_for_speakers(SURROUND)
    manage("--start", "bus")
    wait_for_status(State="playing")


def test_plays_with_no_bus(session):
    manage("--kill", "bus")
    session.plug("speakers")
    session.spawn_daemon().wait_for_output("no session bus")
    session.play_scene()
    session.record().wait_for_speakers(SURROUND)


def test_a_second_daemon_exits(session):
    session.start_on_speakers()
    # First the lock on the server refuses it, and then the name on the bus.
    for environment in ({"DBUS_SESSION_BUS_ADDRESS": f"unix:path={session.folder}/no-bus"},
                        {"PIPEWIRE_RUNTIME_DIR": str(session.folder)}):
        second = session.spawn(os.environ["UPMIXD"], **environment)
        assert second.wait() == 1
        assert "already running" in second.output()
    assert ports("upmix").count("playback_FL") == 1


def test_sigterm_in_play_fades_out(session):
    set_clock("quantum", 4096)  # A dropout in the player would pass for a click.
    daemon = session.start_on_speakers()
    # Or the app would carry on at once, straight to the speakers.
    tone = session.wav(dict.fromkeys(STEREO, audio.tone(0.1)), repeats=600)
    session.spawn("pw-play", "--target=upmix", "--properties={ node.dont-reconnect = true }", tone)
    recording = session.record()
    recording.wait_until(lambda now: audio.level_db(now["FC"]) > -25, "the tone")
    recording.next(0.2)
    start = recording.frames()
    assert daemon.stop(signal.SIGTERM) == 0
    recording.wait_until(lambda now: audio.peak(now["FC"]) == 0, "silence")
    assert audio.largest_step(recording.so_far()["FC"][start - 2000:]) < 1e-3
    assert node("upmix") is None


def test_when_idle_the_graph_suspends_and_the_daemon_sleeps(session):
    daemon = session.start_on_speakers()
    player = session.play_scene()
    wait_for_status(State="playing")
    player.stop()
    assert set(wait_for_status(State="idle")["OutputLevels"]) == {-120}
    for name in ("speakers", "upmix", "upmix.output"):
        wait_for(lambda: node(name)["info"]["state"] != "running", f"{name} to stop")

    def sleeps_for_two_seconds():
        before = daemon.wake_ups()
        time.sleep(2)
        return daemon.wake_ups() == before

    wait_for(sleeps_for_two_seconds, "the daemon to sleep")


def test_no_old_audio_sounds_on_resume(session):
    session.start_on_speakers("latency=high", "surround.delay_ms=50")
    player = session.play_scene()
    wait_for(lambda: min(status()["OutputLevels"]) > -70, "sound")
    player.stop(signal.SIGKILL)
    wait_for_status(State="idle")

    recording = session.record()
    session.loop(dict.fromkeys(STEREO, audio.silence(0.1)))
    wait_for_status(State="playing")
    recording.next(0.4)
    assert {audio.peak(channel) for channel in recording.so_far().values()} == {0}
