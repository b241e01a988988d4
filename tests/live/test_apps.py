"""Each kind of app gets its own treatment, at once and side by side."""

import os

import audio
from exact import PAD_S, assert_recorded, render
from session import (STEREO, SURROUND, SURROUND_71, SURROUND_SIDE, destinations, is_upmixed,
                     set_clock, set_default_sink, status, upmix, wait_for, wait_for_route,
                     wait_for_status)


def film(positions):
    return audio.padded({p: audio.noise(0.4, seed) for seed, p in enumerate(positions)}, PAD_S)


def check_passes_whole(session, sound, expected):
    recording = session.record()
    assert session.play(session.wav(sound), "auto").wait() == 0
    assert_recorded(recording, expected)
    assert audio.sounding(recording.so_far(), -150) == set(expected)
    recording.recorder.stop()


def test_stereo_is_upmixed_from_its_first_sample_even_after_a_film(session):
    session.set_up()
    check_passes_whole(session, film(SURROUND), film(SURROUND))
    wait_for_status(State="idle")
    source = session.wav(audio.padded(audio.scene(0.6), PAD_S))
    recording = session.record()
    assert session.play(source, "auto").wait() == 0
    assert_recorded(recording, render(session, source, SURROUND))


def test_5_1_with_either_name_for_its_surrounds_passes_whole(session):
    session.set_up()
    check_passes_whole(session, film(SURROUND_SIDE), film(SURROUND))


def test_on_7_1_speakers_7_1_passes_whole_and_5_1_plays_from_the_sides(session):
    session.set_up(positions=SURROUND_71)
    check_passes_whole(session, film(SURROUND_71), film(SURROUND_71))
    for surrounds in (SURROUND, SURROUND_SIDE):
        check_passes_whole(session, film(surrounds), film(SURROUND_SIDE))


def test_5_1_on_headphones_sounds_as_in_a_file(session):
    session.set_up("output.layout=headphones", positions=STEREO)
    source = session.wav(film(SURROUND))
    recording = session.record()
    assert session.play(source, "auto").wait() == 0
    assert_recorded(recording, render(session, source, STEREO, "--layout", "headphones"))


def check_mono_is_in_the_centre(session, target):
    session.spawn("paplay", "--latency-msec=500", f"--device={target}",
                  session.wav({"FC": audio.tone(0.1, hz=1000)}, 600))
    recording = session.record()
    recording.wait_until(lambda now: audio.sounding(now, -60) == {"FC"}
                         and abs(audio.level_db(now["FC"]) + 23) < 3.1, "the centre alone")


def test_mono_goes_to_the_centre(session):
    session.set_up()
    check_mono_is_in_the_centre(session, "@DEFAULT_SINK@")


def test_mono_goes_to_the_centre_of_an_explicit_5_1_sink(session):
    session.start_on_speakers("input.layout=5.1")
    check_mono_is_in_the_centre(session, "upmix")


def test_mono_stereo_and_a_film_play_together(session):
    session.set_up()
    quiet = audio.silence(0.1)
    session.loop(dict.fromkeys(SURROUND, quiet) | {"FL": audio.tone(0.1, hz=1500),
                                                   "RR": audio.tone(0.1, hz=2000)}, "auto", "film")
    session.loop({"FC": audio.tone(0.1, hz=3000)}, "auto", "alert")
    antiphase = audio.tone(0.1, hz=1000)
    session.loop({"FL": antiphase, "FR": [-x for x in antiphase]}, "auto", "music")

    def speakers_of(now, hz):
        levels = {position: audio.tone_db(signal, hz) for position, signal in now.items()}
        return {position for position, db in levels.items() if db > max(-50, *levels.values()) - 12}

    session.record().wait_until(
        lambda now: [speakers_of(now, hz) for hz in (1500, 2000, 3000, 1000)]
        == [{"FL"}, {"RR"}, {"FC"}, {"RL", "RR"}], "each app on its own speakers")


def test_an_apps_own_upmix_is_switched_off(session):
    session.start_on_speakers("input.layout=5.1")
    session.spawn("pw-play", "--target=upmix",
                  "--properties={ channelmix.upmix = true channelmix.upmix-method = simple }",
                  session.wav(audio.scene(0.5), 120))
    wait_for(lambda: (levels := status()["InputLevels"])[0] > -40 and max(levels[2:]) == -120,
             "the spare channels to be silent")
    wait_for_status(Upmixing=True)


def test_the_verdict_on_a_padding_app_outlives_the_engine(session):
    session.start_on_speakers("input.layout=5.1")
    padded = dict.fromkeys(SURROUND, audio.silence(0.5)) | audio.scene(0.5)
    session.loop(padded)
    recording = session.record()
    recording.wait_for_speakers(SURROUND)
    recording.next(0.2)
    upmix("set", "latency=low")
    rear = recording.next(1.2)["RL"]
    assert min(audio.level_db(rear[i:i + 2400]) for i in range(0, len(rear), 2400)) > -50


def test_a_sorted_app_follows_the_default_away_and_back(session):
    session.plug("laptop", STEREO, priority=1)
    session.start_on_speakers("input.layout=auto")
    upmix("default")
    session.play_scene("auto")
    wait_for(lambda: is_upmixed("player"), "the app to be upmixed")
    sorted_to = destinations("player")
    set_default_sink("laptop")
    wait_for_route("player", "laptop")
    set_default_sink("upmix")
    wait_for(lambda: destinations("player") == sorted_to, "the app to return")


def test_all_sinks_together_stay_under_20_mib(session):
    os.environ.pop("MALLOC_PERTURB_", None)  # Meson sets it, and it touches every page.
    set_clock("quantum", 1024)  # PipeWire's default. Its own buffers grow with this.
    session.write_config('input.layout = "auto";\n')
    daemon = session.set_up()
    session.play_scene("auto")
    session.loop(film(SURROUND), "auto", "film")
    session.record().wait_for_speakers(SURROUND)
    print("resident MiB:", daemon.resident_mib())
    assert daemon.resident_mib() < 20
