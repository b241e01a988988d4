"""There is one volume, the device's, and no event raises the level."""

import math
import os
import random
from pathlib import Path

import audio
from session import (STEREO, SURROUND, default_sink, has_smart_filters, manage, node, node_id, run,
                     set_volume, status, try_upmix, upmix, volume, wait_for, wait_for_status,
                     wait_for_volume)

THIRTY_PERCENT = 0.3 ** 3


def test_the_sink_and_the_device_share_one_volume(session):
    session.plug("speakers")
    session.set_device_volume("speakers", 0.064)
    session.start_daemon("bypass=true")
    upmix("default")
    wait_for_volume("upmix", 0.064)
    session.play_tone()
    recording = session.record()

    def wait_for_level(gain):
        wanted = audio.level_db(audio.tone(0.1, 0.1 * gain))
        recording.wait_until(lambda now: abs(audio.level_db(now["FL"]) - wanted) < 0.2,
                             f"a gain of {gain}")

    wait_for_level(0.064)
    set_volume("upmix", 0.5)
    wait_for_volume("speakers", 0.5)
    wait_for_level(0.5)
    set_volume("speakers", 0.1)
    wait_for_volume("upmix", 0.1)
    wait_for_level(0.1)

    run("wpctl", "set-mute", "@DEFAULT_AUDIO_SINK@", 1)
    wait_for(lambda: "yes" in run("pactl", "get-sink-mute", "speakers"), "the device to be muted")
    recording.wait_for_speakers([])


def test_a_new_device_keeps_its_own_volume(session):
    session.start_on_speakers()
    upmix("default")
    session.plug("headset", STEREO, priority=1)
    session.set_device_volume("headset", 0.01)
    upmix("set", "output.target=headset")
    wait_for_volume("upmix", 0.01)
    assert volume("speakers") == 1


def test_the_volume_keys_act_on_a_named_target(session):
    session.plug("usb", STEREO, priority=1)
    session.set_up()
    default = default_sink()
    upmix("set", "output.target=usb", "plain=true")
    wait_for_status(Target="usb")
    session.loop(dict.fromkeys(STEREO, audio.tone(0.1)), "auto")
    recording = session.record("usb")
    recording.wait_until(lambda now: abs(audio.level_db(now["FL"]) + 23) < 0.5, "the tone")
    run("wpctl", "set-volume", "@DEFAULT_AUDIO_SINK@", "50%")
    recording.wait_until(lambda now: abs(audio.level_db(now["FL"]) + 41.1) < 0.5, "18 dB less")
    run("wpctl", "set-mute", "@DEFAULT_AUDIO_SINK@", 1)
    recording.wait_for_speakers([])
    assert volume("speakers") == 1
    upmix("unset")
    wait_for(lambda: default_sink() == default, "the default to be as it was")


def test_choosing_a_device_takes_the_sound_and_the_keys_there(session):
    session.plug("usb", STEREO, priority=1)
    session.set_up()
    upmix("set", "--save", "output.target=speakers")
    upmix("default", "--device", "usb")
    wait_for_status(Target="usb")
    assert default_sink() == ("usb" if has_smart_filters() else "upmix")
    assert "no device called" in try_upmix("default", "--device", "gone").stderr


def test_the_outputs_slider_outlasts_the_stream_and_the_daemon(session):
    daemon = session.start_on_speakers("plain=true")
    session.play_tone()
    wait_for_status(State="playing")
    run("wpctl", "set-volume", node_id("upmix.output"), "50%")
    recording = session.record()

    def expect_it_down():
        recording.wait_until(lambda now: abs(audio.level_db(now["FL"]) + 41.1) < 0.5, "18 dB less")

    expect_it_down()
    start = recording.frames()
    old = node("upmix.output")["info"]["props"]["object.serial"]
    upmix("set", "output.keep_alive=true")
    wait_for(lambda: (new := node("upmix.output")) and new["info"]["props"]["object.serial"] != old,
             "a new output")
    expect_it_down()
    assert audio.peak(recording.so_far()["FL"][start:]) < 0.014
    wait_for((session.folder / ".local/state/upmixd/output-volume").exists, "it to be saved")
    assert daemon.stop() == 0
    session.start_daemon("plain=true")
    wait_for_status(State="playing")
    expect_it_down()


def test_the_volume_that_an_older_sink_had_moves_to_the_device_once(session):
    manage("--kill", "wireplumber")
    folder = Path(os.environ["HOME"]) / ".local/state/wireplumber"
    folder.mkdir(parents=True, exist_ok=True)
    if has_smart_filters():
        (folder / "stream-properties").write_text(
            '[stream-properties]\nAudio/Sink:media.name:upmix={"mute":false, '
            '"channelVolumes":[0.250000, 0.250000], "volume":1.000000}\n')
    else:
        (folder / "restore-stream").write_text(
            "[restore-stream]\nAudio/Sink:media.name:upmix:volume=1.0\n"
            "Audio/Sink:media.name:upmix:channelVolumes=0.25;0.25;\n")
    manage("--start", "wireplumber")
    session.plug("speakers")
    session.set_device_volume("speakers", 0.5)
    for _ in range(2):
        daemon = session.start_daemon()
        wait_for_status(Target="speakers")
        wait_for_volume("upmix", 0.125)
        wait_for_volume("speakers", 0.125)
        assert daemon.stop() == 0


def check_no_event_raises_the_level(session, daemon, seed):
    session.set_device_volume("speakers", 1)
    set_volume(default_sink(), THIRTY_PERCENT)
    wait_for_volume("speakers", THIRTY_PERCENT)
    sound = {"FL": audio.noise(0.5, 1), "FR": audio.noise(0.5, 2)}
    session.spawn("paplay", "--latency-msec=500", session.wav(sound, 240))
    recording = session.record()
    recording.wait_until(lambda now: audio.total_db(now) > -70, "sound")
    # With no daemon, PipeWire 0.3.65 copies the stereo to the rear speakers, which adds 3 dB.
    allowed_db = audio.total_db(sound) + 20 * math.log10(THIRTY_PERCENT) + 3.5

    def stop():
        assert daemon.stop() == 0

    events = [stop, lambda: session.crash(daemon), *(
        lambda change=change: upmix("set", change) for change in (
            "input.layout=2.0", "input.layout=5.1", "input.layout=7.1", "input.layout=auto",
            "node.mode=filter", "node.mode=sink", "latency=high", "output.layout=2.0"))]
    random.Random(seed).shuffle(events)
    for event in events:
        event()
        recording.next(0.4)
        if not daemon.is_running():
            daemon = session.start_daemon()
            recording.next(0.4)
    upmix("unset")
    wait_for(lambda: status()["State"] == "playing" and node("upmix.output"), "the upmix again")
    recording.wait_until(lambda now: audio.total_db(now) > allowed_db - 5, "the old level")

    heard = recording.so_far()
    windows = range(0, len(heard["FL"]) - 2400, 2400)
    levels = [audio.total_db({p: heard[p][i:i + 2400] for p in SURROUND}) for i in windows]
    assert max(levels) < allowed_db, f"{max(levels) - allowed_db:.1f} dB too loud"


def test_no_event_raises_the_level_after_setup(session):
    check_no_event_raises_the_level(session, session.set_up(), seed=1)


def test_no_event_raises_the_level_of_the_default_sink(session):
    daemon = session.start_on_speakers()
    upmix("default")
    check_no_event_raises_the_level(session, daemon, seed=2)
