"""upmix-gui's pages for headphones, calibration and files."""

import sys
from pathlib import Path

import audio
from room import open_room, plug_microphone
from session import (STEREO, run, set_default_sink, upmix, wait_for, wait_for_setting,
                     wait_for_status)
from window import Window, has_state


def choose_file(window, title, path):
    window.click(f"Choose {title}")
    window.wait_for_dialog(title)
    window.press("ctrl+l")
    # Typing would race with the chooser's completion.
    location = wait_for(lambda: [entry for entry in window.find_all(".*", "text|entry")
                                 if has_state(entry, "FOCUSED")], "the chooser's entry")[0]
    location.set_text_contents(str(path))
    window.press("sleep", "0.7", "key", "Return")


def test_headphones_and_their_equaliser_belong_to_the_device(session):
    session.start_on_speakers(positions=STEREO)
    session.plug("other", STEREO, priority=1)
    curve = session.folder / "a <b> & c.txt"
    curve.write_text("Filter 1: ON PK Fc 2000 Hz Gain 6 dB Q 1\n")
    with Window(session) as window:
        def wait_for_curve(text):
            wait_for(lambda: text in window.find("Equaliser Curve").get_description(), text)

        window.click("Headphones")
        window.click("Virtual Surround")
        wait_for_status(Layout="headphones")
        choose_file(window, "Equaliser File", curve)
        wait_for_setting("output.eq", str(curve))
        wait_for_curve("to 6 dB at 2000 Hz")
        curve.write_text("Filter 1: ON PK Fc 200 Hz Gain -9 dB Q 1\n")
        wait_for_curve("From -9 dB at 200 Hz")
        curve.write_text("\nnonsense\n")
        window.find(r".*c\.txt:2: .*")
    assert curve.name in session.config.read_text()
    set_default_sink("other")
    wait_for_status(Target="other", Layout="2.0")
    assert upmix("get", "output.eq") == "\n"


def test_calibration_saves_only_when_told(session):
    session.start_on_speakers()
    open_room(session)
    with Window(session) as window:
        window.click("Calibrate")
        window.click("Begin")
        for _ in range(3):  # An overloaded machine can leave a gap in the recording.
            window.click("Measure")
            progress = window.find("Measurement", "progress bar")
            for share in (0.3, 0.6):
                wait_for(lambda: progress.get_current_value() > share, "progress")
            if window.find("Save|Try Again", "button").get_name() == "Save":
                break
            window.click("Try Again")
        window.find(".*polarity reversed.*")
        assert not session.config.exists()
        window.click("Save")
        wait_for_setting("speakers.rl.invert", "true")
        window.find("Begin")


def test_calibration_can_be_cancelled(session):
    session.start_on_speakers()
    with Window(session) as window:
        window.click("Calibrate")
        window.click("Begin")
        window.find("None is plugged in")
        plug_microphone()
        window.click("Measure")
        recording = session.record()
        recording.wait_until(audio.sounding, "a sweep")
        window.click("Cancel")
        wait_for(lambda: len(window.process.children()) == 1, "only the watch to run")
        assert not audio.sounding(recording.next(0.5) and recording.next(1))
        assert not session.config.exists()


def test_a_dropped_file_is_rendered_with_the_present_sound(session):
    session.start_on_speakers("preset=dialogue", "speakers.fl.trim_db=-9", "centre.width=0.3")
    song = audio.write_wav(session.folder / "-a $(song) & <i>.wav", audio.scene(1))
    taken = song.with_name(f"{song.stem} (5.1).flac")
    taken.write_text("mine")
    with Window(session) as window:
        window.find("Test Centre")
        session.spawn(sys.executable, Path(__file__).with_name("drag_source.py"), song)
        source = window.wait_for_dialog("Source")
        run("xdotool", "windowmove", "--sync", source, 1050, 100, "sleep", 0.5)
        run("xdotool", "mousemove", 1120, 200, "sleep", 0.3, "mousedown", 1)
        for x in range(1100, 500, -100):
            run("xdotool", "mousemove", x, 220, "sleep", 0.2)
        run("xdotool", "mouseup", 1)
        window.find(r"Saved as .* \(5\.1\) 2\.flac")
    wanted = session.folder / "wanted.flac"
    upmix("render", "--preset=dialogue", "--set=centre.width=0.3", "--", song, wanted)
    assert song.with_name(f"{song.stem} (5.1) 2.flac").read_bytes() == wanted.read_bytes()
    assert taken.read_text() == "mine"


def test_a_file_on_the_command_line_gets_the_saved_sound(session):
    session.write_config('preset = "party";\n')
    song = audio.write_wav(session.folder / "song.wav", audio.scene(0.5))
    with Window(session, song) as window:
        window.find("Saved as .*")
    wanted = session.folder / "wanted.flac"
    upmix("render", "--preset=party", song, wanted)
    assert song.with_name("song (5.1).flac").read_bytes() == wanted.read_bytes()


def test_a_render_shows_its_progress_or_its_error_with_no_daemon(session):
    folder = session.folder / "music"
    folder.mkdir()
    (folder / "broken.wav").write_text("no audio")
    run("sox", "-n", "-r", 48000, "-c", 2, folder / "short.flac", "synth", 10, "sine", 250)
    run("sox", folder / "short.flac", folder / "long.flac", "repeat", 200)
    (folder / "short.flac").unlink()
    with Window(session, folder / "broken.wav", folder / "long.flac") as window:
        window.find(r".*/broken\.wav: .*")
        wait_for(window.find("long.flac", "progress bar").get_current_value, "progress")
        window.click("Cancel long.flac")
        window.find("Cancelled")
        wait_for(lambda: len(list(folder.iterdir())) == 2, "the draft to go")
