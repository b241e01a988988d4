"""Two stereo devices as the front and the rear of one set."""

import json

import audio
from room import open_room
from session import (STEREO, SURROUND, call, graph, link, manage, node_id, run, set_volume, upmix,
                     wait_for, wait_for_status, wait_for_volume)

REAR_ON_USB = ("speakers.rl.device=usb", "speakers.rr.device=usb")


def record_all(session):
    return session.record_ports({"FL": "speakers:monitor_FL", "FR": "speakers:monitor_FR",
                                 "RL": "usb:monitor_FL", "RR": "usb:monitor_FR"})


def in_5_1(**channels):
    length = len(next(iter(channels.values())))
    return {name: channels.get(name, [0.0] * length) for name in SURROUND}


def test_the_rear_follows_the_volume_folds_into_the_front_and_returns(session):
    session.set_up(*REAR_ON_USB, positions=STEREO)
    session.set_device_volume("speakers", 0.25)
    front = session.record()
    session.loop(in_5_1(RL=audio.tone(0.1, 0.4)), "auto")
    for _ in range(2):
        front.wait_for_speakers(["FL"])
        session.plug("usb", STEREO, priority=1)
        rear = session.record("usb")
        wait_for_status(Layout="4.0", Target="speakers", OutputError="")
        rear.wait_for_speakers(["FL"])
        front.wait_for_speakers([])
        assert audio.peak(rear.so_far()["FL"]) < 0.101
        run("wpctl", "set-mute", "@DEFAULT_AUDIO_SINK@", 1)
        rear.wait_for_speakers([])
        run("wpctl", "set-mute", "@DEFAULT_AUDIO_SINK@", 0)
        rear.wait_until(lambda now: audio.peak(now["FL"]) > 0.099, "the rear's level")
        manage("--unplug", "usb")
        wait_for_status(Layout="2.0")
    front.wait_for_speakers(["FL"])
    assert audio.peak(front.so_far()["FL"]) < 0.101


def reported_to_apps():
    """The least and the most frames, less those in quanta."""
    sink = node_id("upmix")
    port = next(p for p in graph("Port") if p["info"]["props"]["node.id"] == sink
                and p["info"]["direction"] == "input")
    latency = next(one for one in port["info"]["params"]["Latency"] if one["direction"] == "Input")
    return latency["minRate"], latency["maxRate"]


def test_the_front_waits_for_a_late_rear_and_apps_are_told(session):
    session.plug("usb", STEREO, priority=1)
    session.start_on_speakers(*REAR_ON_USB, "input.layout=5.1", positions=STEREO)
    alone = wait_for_status(Layout="4.0")["LatencyFrames"]
    recording = record_all(session)
    burst = audio.padded({"": audio.noise(0.05, 1)}, 0.4)[""]

    def front_behind_rear():
        """Of two null devices, the monitor of the one that drives the graph is a quantum late."""
        start = recording.frames()
        session.play(session.wav(in_5_1(FL=burst, RL=burst))).wait()
        recording.next(0.3)
        heard = recording.so_far()
        return audio.onset(heard["FL"][start:]) - audio.onset(heard["RL"][start:])

    before = front_behind_rear()
    upmix("set", "speakers.rl.lag_ms=100", "speakers.rr.lag_ms=100")
    wait_for_status(LatencyFrames=alone + 4800)
    wait_for(lambda: reported_to_apps() == (alone + 4800, alone + 4800), "the total latency")
    assert front_behind_rear() == before + 4800

    upmix("test", "--seconds", 0.2, "FR", "RR")
    recording.next(0.2)
    tested = recording.so_far()
    assert audio.onset(tested["FR"]) < audio.onset(tested["RR"])
    set_volume("speakers", 0.5)
    wait_for_volume("usb", 0.5)


def test_calibration_measures_the_lag(session):
    """Both devices play into the simulated room, where the rear pair is 200 ms late."""
    session.plug("speakers")
    for device, speakers in (("front", STEREO), ("usb", ("RL", "RR"))):
        session.plug(device, STEREO, priority=1)
        for side, speaker in zip(STEREO, speakers):
            link(f"{device}:monitor_{side}", f"speakers:playback_{speaker}")
    session.start_daemon(*REAR_ON_USB, "output.target=front")
    wait_for_status(Layout="4.0", Target="front")
    open_room(session, -66, -6, 200)
    *_, found, _ = map(json.loads, upmix("calibrate", "--seconds", 0.5, "--json",
                                         "--save").splitlines())
    assert all(speaker["heard"] for speaker in found["speakers"])

    def arrival_ms(label):
        lag_ms, distance_m = (call("Get", "s", f"speakers.{label}.{key}")["data"]
                              for key in ("lag_ms", "distance_m"))
        return lag_ms + distance_m / 0.343

    # The left rear speaker is 1.1 m nearer than the left front one.
    late_ms = arrival_ms("rl") - arrival_ms("fl") + 1.1 / 0.343
    assert abs(late_ms - 200) < 0.5, late_ms
