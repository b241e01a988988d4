"""Apps with settings of their own, and calls."""

import json
import operator
import re

import audio
from exact import PAD_S, render
from session import (STEREO, SURROUND, call, destinations, has_smart_filters, node, run,
                     set_volume, status, try_upmix, upmix, volume, wait_for, wait_for_status)


def app(name):
    return next((one for one in json.loads(upmix("status", "--json"))["apps"]
                 if one["name"] == name), {})


def wait_for_app(name, **wanted):
    wait_for(lambda: wanted.items() <= app(name).items(), f"{name} to be {wanted}")


def without(recorded, sound):
    """Takes out `sound`, which is the first to start."""
    lag = audio.onset(recorded["FL"]) - audio.onset(sound["FL"])
    rest = {}
    for position, signal in recorded.items():
        aligned = [0.0] * max(lag, 0) + list(sound[position][max(-lag, 0):])
        aligned += [0.0] * (len(signal) - len(aligned))
        rest[position] = list(map(operator.sub, signal, aligned))
    return rest


def test_apps_that_come_and_go_sum_to_their_separate_renders(session):
    session.write_config('preset = "night";\n'
                         'apps = ( { name = "rad*"; preset = "party"; surround.gain_db = -3; } );')
    session.set_up()
    music = session.wav(audio.padded({p: list(signal) * 18 for p, signal in
                                      audio.scene(0.5).items()}, PAD_S))
    noise = {p: audio.noise(0.3, seed) for seed, p in enumerate(STEREO, 5)}
    burst = session.wav(audio.padded(noise, PAD_S))
    parts = [render(session, music, SURROUND, "--preset=night"),
             render(session, burst, SURROUND, "--preset=party", "--set=surround.gain_db=-3"),
             render(session, burst, SURROUND, "--set=plain=true")]

    recording = session.record()
    player = session.play(music, "auto", "music")
    recording.wait_until(lambda now: audio.total_db(now) > -60, "the music")
    assert session.play(burst, "auto", "radio").wait() == 0
    assert node("upmix.app-1")
    assert session.spawn("pw-play", "--media-role=Notification", burst).wait() == 0
    wait_for(lambda: not node("upmix.app-1"), "the radio's inlet to go")
    assert player.wait() == 0

    rest = recording.so_far()
    for part in parts:
        rest = without(rest, part)
    assert max(map(audio.peak, rest.values())) < 1e-4


def test_calls_and_alerts_play_plainly_from_the_front(session):
    session.set_up("preset=party", "voice.gain_db=-60", "centre.attenuation=10")
    recording = session.record()
    for option, positions in (("--property=media.role=phone", ["FC"]),
                              ("--property=media.role=event", STEREO),
                              ("--property=media.role=a11y", ["FC"]),
                              ("--client-name=WEBRTC VoiceEngine", STEREO)):
        speech = session.wav(dict.fromkeys(positions, audio.tone(0.5)))
        start = recording.frames()
        mono = ["--channel-map=mono"] if len(positions) == 1 else []
        assert session.spawn("paplay", "--latency-msec=500", option, *mono, speech).wait() == 0
        recording.wait_for_speakers([])
        heard = {position: signal[start:] for position, signal in recording.so_far().items()}
        assert audio.sounding(heard, -100) == set(positions), option
        assert abs(audio.peak(heard[positions[0]]) - 0.1) < 0.001, option


def test_a_preset_for_an_app_is_ramped_and_outlasts_a_restart(session):
    daemon = session.set_up()
    session.loop({"FL": audio.tone(0.1), "FR": audio.silence(0.1)}, "auto", "radio")
    recording = session.record()
    recording.wait_until(lambda now: audio.level_db(now["FL"]) > -40, "the radio")
    set_volume("speakers", 0.5)  # A new sink must not bring its own volume to the device.
    recording.next(1)
    start = recording.frames()

    def expect_rear(heard):
        recording.wait_until(lambda now: (audio.level_db(now["RL"]) > -45) == heard
                             and audio.level_db(now["FL"]) > -45, f"the rear to be {heard}")

    upmix("route", "radio", "--preset", "party")
    expect_rear(True)
    wait_for_app("radio", preset="party", treatment="upmixed", format="stereo", playing=True)
    inlet = destinations("radio")
    upmix("route", "radio", "--no-preset")
    expect_rear(False)
    call("SetAppPreset", "ss", "pw-cat", "party")
    expect_rear(True)
    assert destinations("radio") == inlet
    assert max(audio.largest_step(signal[start:]) for signal in recording.so_far().values()) < 2e-3
    assert abs(volume("speakers") - 0.5) < 0.01

    refused = try_upmix("route", "radio", "--preset", "praty")
    assert refused.returncode != 0 and 'did you mean "party"' in refused.stderr
    assert daemon.stop() == 0
    session.start_daemon()
    wait_for_status(Target="speakers")
    expect_rear(True)
    assert [one["program"]["data"] for one in status()["Apps"]] == ["pw-cat"]


def test_an_idle_rule_has_no_inlet_and_mixers_list_none(session):
    session.write_config('apps = ( { name = "radio"; preset = "party"; },'
                         '{ role = "video"; preset = "film"; } );')
    session.set_up()
    wait_for_app("radio", id=0, treatment="closed", preset="party")
    assert "upmix.app" not in run("pw-link", "--input")

    changes = session.spawn("stdbuf", "-oL", "pw-link", "--monitor", "--links")
    changes.wait_for_output("upmix.output")
    session.play_pulse(audio.scene(0.5), "radio")
    film = dict.fromkeys(SURROUND, audio.tone(0.1))
    session.spawn("pw-play", "--media-role=Movie", "--properties={ application.name = film }",
                  session.wav(film, 600))
    wait_for_app("radio", treatment="upmixed")
    wait_for_app("film", treatment="surround", format="5.1", preset="film")
    wait_for(lambda: destinations("radio") | destinations("pw-play")
             == {"upmix.app-1", "upmix.app-2"}, "each app on its own inlet")
    if has_smart_filters():
        assert not re.findall("^-", changes.output(), re.MULTILINE), changes.output()
        listed = run("pactl", "list", "short", "sinks")
        assert {line.split()[1] for line in listed.splitlines()} == {"speakers", "upmix"}
