"""upmix-gui's pages for calibration and files."""

import os
import sys
from pathlib import Path

import audio
from room import open_room, plug_microphone
from session import run, upmix, wait_for, wait_for_setting
from window import Window


def test_calibration_saves_only_when_told(session):
    session.start_on_speakers()
    open_room(session)
    with Window(session) as window:
        window.press("alt+4")
        window.click("Calibrate…")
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
        window.find("Calibrate…")


def test_calibration_can_be_cancelled(session):
    session.start_on_speakers()
    with Window(session) as window:
        window.click("Speakers")
        window.click("Calibrate…")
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
    taken = song.with_name(f"{song.stem} (5.1, Dialogue).flac")
    taken.write_text("mine")
    with Window(session) as window:
        window.find("Test Centre")
        window.click("Files")
        window.choose("Preset", "As It Plays Now")
        window.find("Dialogue, with your changes.*")
        session.spawn(sys.executable, Path(__file__).with_name("drag_source.py"), song)
        source = window.wait_for_dialog("Source")
        run("xdotool", "windowmove", "--sync", source, 1050, 100, "sleep", 0.5)
        run("xdotool", "mousemove", 1120, 200, "sleep", 0.3, "mousedown", 1)
        for x in range(1100, 500, -100):
            run("xdotool", "mousemove", x, 220, "sleep", 0.2)
        run("xdotool", "mouseup", 1)
        window.find(r"Saved as .* \(5\.1, Dialogue\) 2\.flac")
    wanted = session.folder / "wanted.flac"
    upmix("render", "--preset=dialogue", "--set=centre.width=0.3", "--", song, wanted)
    assert song.with_name(f"{song.stem} (5.1, Dialogue) 2.flac").read_bytes() == wanted.read_bytes()
    assert taken.read_text() == "mine"


def test_files_get_what_is_chosen_for_them_and_no_forgotten_preset(session):
    session.write_config('preset = "karaoke";\n')
    song = audio.write_wav(session.folder / "song.wav", audio.scene(0.5))
    library = session.folder / "library"
    library.mkdir()
    with Window(session, song) as window:
        window.find("Saved as .*")
        window.choose("Preset", "Party")
        window.choose("Format", "WAV")
        window.choose("Made For", "4.0")
        window.choose_file("Folder", library)
        window.find(str(library))
        run(os.environ["UPMIX_GUI"], song)
        window.find(r"Saved as song \(4\.0, Party\)\.wav")
    for copy, options in ((song.with_name("song (5.1).flac"), []),
                          (library / "song (4.0, Party).wav", ["--preset=party", "--layout=4.0"])):
        wanted = session.folder / f"wanted{copy.suffix}"
        upmix("render", *options, song, wanted)
        assert copy.read_bytes() == wanted.read_bytes()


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
