"""upmix-gui's controls, through AT-SPI and the keyboard, against a real daemon."""

import os
import re
import signal
import time

import audio
from session import (BUS_NAME, STEREO, SURROUND, call, default_sink, is_upmixed, owner_of,
                     run, upmix, wait_for, wait_for_route, wait_for_setting, wait_for_status)
from window import BORDER, Window, is_on, wait_until_saved

PICTURE = "Where the Sound Is Sent"


def test_the_first_view_changes_the_sound_and_keeps_it(session):
    session.write_config("# mine\n")
    session.start_on_speakers()
    session.plug("other", STEREO, priority=1)
    with Window(session) as window:
        window.find("Stereo plays in 5.1")
        assert window.find_all("Bass", "slider") and not window.find_all("Height", "slider")
        window.click("Film")
        window.find("More ambience around you.*", "label")
        window.find("Voice", "slider").set_current_value(5)
        window.click("Surround Sound")
        wait_until_saved(session, 'preset = "film"', "voice.gain_db = 5", "plain = true")
        window.click("Surround Sound")
        wait_for_setting("plain", "false")

        window.click("Karaoke")
        window.click("Reset Them")
        wait_for_setting("voice.gain_db", "-60")

        window.choose("Device", "other")
        wait_for_status(Target="other")
        window.find("Nothing is upmixed.*")
        assert "meant for surround" in window.find("Party", "button").get_description()
        window.find("Night", "slider").set_current_value(12)
        wait_for_setting("dynamics.range_db", "12")
    wait_until_saved(session, "dynamics.range_db = 12")
    assert default_sink() == "other" and "output.target" not in session.config.read_text()
    assert "# mine" in session.config.read_text() and "voice" not in session.config.read_text()


def test_the_voice_control_shows_when_the_background_is_lowered(session):
    session.start_on_speakers("preset=dialogue")
    with Window(session) as window:
        window.find("Keeping voices clear: nothing needs lowering")
        session.loop(audio.speech_over_tone())
        window.find(r"Keeping voices clear: the background is \d+ dB down")


def test_changes_can_be_reset_or_become_a_preset(session):
    session.write_config("output.gain_db = -20;\nsurround.gain_db = 3;\ncentre.width = 0.5;\n")
    session.start_on_speakers()
    with Window(session) as window:
        window.click("Reset Surround")
        wait_for_setting("surround.gain_db", "0")
        window.press("ctrl+s")
        window.wait_for_dialog("")
        window.find("Preset Name", "text|entry").set_text_contents("<b>Mine & co")
        window.click("Save")
        window.find("<b>Mine & co", "button")
        assert "<b>Mine & co" in call("ListPresets")

        window.wait_for_dialog("Upmix")
        window.press("76")  # F10, for whose name xdotool adds a modifier on newer key maps.
        wait_for(lambda: window.find_all(".*", "menu item"), "the menu")[1].do_action(0)
        window.click("Reset")
        wait_for_setting("centre.width", "0")
    assert session.config.read_text().strip() == "output.gain_db = -20;"


def test_comparing_lasts_while_the_button_is_held_and_is_no_louder(session):
    session.start_on_speakers("output.gain_db=-20", "bass.mode=off")
    session.play_scene()
    recording = session.record()
    recording.wait_for_speakers(set(SURROUND) - {"LFE"})
    upmixed_db = audio.total_db(recording.next(0.3))
    with Window(session) as window:
        window.point_at(window.find("Hold to Compare", "button"))
        for press, release in (("mousedown 1", "mouseup 1"), ("keydown alt+c", "keyup alt+c"),
                               ("keydown space", "keyup space")):
            if "space" in press:
                window.tab_to("Hold to Compare", "button")
            run("xdotool", *press.split())
            wait_for_setting("plain", "true")
            recording.wait_for_speakers(STEREO)
            assert abs(audio.total_db(recording.next(1)) - upmixed_db) < 1.5
            assert upmix("get", "plain") == "true\n" and is_on(window.switch("Surround Sound"))
            run("xdotool", *release.split())
            wait_for_setting("plain", "false")

        # Were a release a click too, the button would be held again by now.
        run("xdotool", "click", 1)
        recording.next(0.5)
        assert upmix("get", "plain") == "false\n"
        assert not session.config.exists()
        window.click("Hold to Compare")
        window.find("You are hearing the original stereo")
        window.click("Surround Sound")
        wait_until_saved(session, "plain = true")
        window.find("Off: .*")
        assert upmix("get", "plain") == "true\n" and not is_on(window.switch("Surround Sound"))
        window.click("Surround Sound")
        window.click("Hold to Compare")
        window.find("You are hearing the original stereo")
    assert upmix("get", "plain") == "false\n" and "plain = false" in session.config.read_text()


def test_the_room_shows_the_sound_and_tests_a_speaker(session):
    session.start_on_speakers()
    with Window(session) as window:
        def wait_for_picture(pattern):
            wait_for(lambda: re.search(pattern, window.find(PICTURE).get_description()), pattern)

        wait_for_picture("Nothing is playing")
        player = session.loop({"FL": audio.noise(0.5, 1), "FR": audio.silence(0.5)})
        wait_for_picture(r"Instruments: Front Left\.")
        player.stop()
        player = session.play_scene()
        wait_for_picture("Ambience: .*Rear Left, Rear Right")
        player.stop()
        wait_for_picture("Nothing is playing")

        window.find("Click a speaker to test it")
        recording = session.record()
        window.click("Test Rear Right")
        wait_for(lambda: audio.sounding(recording.so_far()) == {"RR"}, "noise on RR alone")
        upmix("set", "output.layout=4.0")
        window.wait_until_gone("Test Centre")


def test_nothing_runs_while_it_is_hidden(session):
    session.start_on_speakers()
    session.play_scene()
    with Window(session) as window:
        def wake_ups():
            before = window.process.wake_ups()
            time.sleep(1)
            return window.process.wake_ups() - before

        window.find("Test Centre")
        wait_for(lambda: wake_ups() > 10 and window.process.children(), "it to draw")
        run("xdotool", "windowunmap", window.id)
        wait_for(lambda: not window.process.children() and wake_ups() == 0, "it to rest")
        run("xdotool", "windowmap", window.id)
        wait_for(lambda: wake_ups() > 10 and window.process.children(), "it to draw again")


def test_it_follows_the_daemon_through_changes_and_a_restart(session):
    daemon = session.start_on_speakers()
    with Window(session) as window:
        upmix("set", "bass.gain_db=-4", "bypass=true")
        window.find("−4 dB")
        assert not is_on(window.switch("Surround Sound")) and not session.config.exists()
        window.click("Surround Sound")
        wait_for_setting("bypass", "false")
        session.crash(daemon)
        window.find("The Upmixer Is Not Running")
        session.start_daemon("bass.gain_db=2")
        window.find(r"\+2 dB")
        window.click("Music")
        wait_for_setting("preset", "music")


def test_it_starts_the_daemon_and_mends_what_the_doctor_finds(session):
    session.plug("speakers")
    session.write_config('output.target = "<gone> & co";\n')
    with Window(session) as window:
        window.click("Start")
        pid = wait_for(lambda: owner_of(BUS_NAME), "the daemon")
        try:
            window.find("The target <gone> & co is not there")
            window.click("Use the Default")
            wait_for_status(Target="speakers")
            window.click("Send All Apps")
            wait_for_setting("input.layout", "auto")
            window.wait_until_gone("Send All Apps")
            session.play_scene("auto")
            session.record().wait_for_speakers(SURROUND)
        finally:
            os.kill(pid, signal.SIGTERM)


def test_each_app_has_a_switch(session):
    session.set_up()
    with Window(session) as window:
        window.click("Apps")
        window.find("Nothing Is Playing")
        player = session.play_scene("auto")
        wait_for(lambda: is_on(window.switch("player")), "the app's switch")
        window.click("player")
        wait_for_route("player", "speakers")
        window.find("(?s).*Stereo, not playing through Upmix")
        assert not window.find_all("Upmix It")
        upmix("route", "player")
        wait_for(lambda: is_on(window.switch("player")) and is_upmixed("player"), "its return")
        player.stop()
        window.wait_until_gone("player")


def test_an_app_keeps_its_own_preset_when_it_closes(session):
    session.set_up()
    name = "<b>Radio & co"
    with Window(session) as window:
        window.click("Apps")
        left = {"FL": audio.noise(0.5, 1), "FR": audio.silence(0.5)}
        player = session.play_pulse(left, "radio", f"--property=application.name={name}",
                                    "--property=media.name=The <News>")
        window.find("The <News>\nStereo, upmixed to 5.1")
        window.choose(f"Preset of {name}", "Party")
        session.record().wait_until(lambda now: "RL" in audio.sounding(now), "the party behind")
        assert upmix("get", "preset") == "auto\n"
        player.stop()
        window.find("Not playing.*")
        wait_until_saved(session, name, '"party"')
        window.choose(f"Preset of {name}", "Default")
        window.find("Nothing Is Playing")


def test_every_setting_is_on_the_searchable_page(session):
    session.start_on_speakers("output.layout=1.0")
    with Window(session) as window:
        window.find("Test Centre")
        window.press("ctrl+f")
        window.find("Search Settings")
        assert window.find_all("Overall Level") and not window.find_all("Upmix Every App")
        window.click("Show Advanced Settings")
        window.find("Upmix Every App")
        window.press("ctrl+f")
        window.type("surround delay")
        window.wait_until_gone("Processing Delay")
        delay = window.find("Surround Delay", "spin button")
        assert (delay.get_minimum_value(), delay.get_maximum_value()) == (12, 50)
        delay.set_current_value(25)
        wait_until_saved(session, "surround.delay_ms = 25")

        window.press("ctrl+a")
        window.type("channel_map")
        window.wait_until_gone("Surround Delay")
        window.press("Tab")
        window.tab_to("Speaker on Each Socket", "text|entry")
        window.type("FL,nowhere")
        window.press("Return")
        window.find('.*"nowhere".*')
        assert upmix("get", "output.channel_map") == "\n"


def test_it_fits_a_phone_and_names_every_control(session):
    session.set_up()
    session.play_scene("auto")
    with Window(session) as window:
        window.find("Test Centre")
        window.resize(360 + 2 * BORDER, 640)
        for keys in ("alt+1", "alt+2", "alt+3", "alt+4", "alt+5", "ctrl+f"):
            window.press(keys, "sleep", "0.5")
            assert window.size() == (360 + 2 * BORDER, 640), keys
            assert not window.find_all("|Gtk.*|Adw.*", "(push|toggle|spin) button|slider|check box|"
                                       "switch|combo box|entry|progress bar"), keys
