"""What upmix-gui does for each kind of device: two speakers, headphones, and several as one set."""

import os
import signal

import audio
from session import (BUS_NAME, STEREO, SURROUND, call, owner_of, set_default_sink, upmix, wait_for,
                     wait_for_setting, wait_for_status)
from test_catalogue import Catalogue
from window import Window, plug_headphones, wait_until_saved


def test_one_button_sets_it_up_for_the_device_at_hand(session):
    session.plug("laptop", STEREO)
    with Window(session) as window:
        window.find("Upmix turns .* the two speakers of laptop.")
        window.click("Set Up")
        pid = wait_for(lambda: owner_of(BUS_NAME), "the daemon")
        try:
            window.find("Stereo plays around you, from two speakers")
            wait_until_saved(session, 'input.layout = "auto"', 'output.layout = "virtual"')
            session.play_scene("auto")
            wait_for_status(Target="laptop", Layout="virtual", State="playing")
        finally:
            os.kill(pid, signal.SIGTERM)


def test_each_device_is_offered_virtual_surround_once(session):
    session.start_on_speakers(positions=STEREO)
    with Window(session) as window:
        window.find("speakers has only two speakers.*")
        window.click("No Thanks")
        window.wait_until_gone("No Thanks")
        window.find("Nothing is upmixed until Virtual Surround is on")

        plug_headphones("cans")
        window.find("cans .* these headphones.")
        window.click("Turn On")
        wait_for_status(Target="cans", Layout="headphones")

        set_default_sink("speakers")
        window.find("Nothing is upmixed.*")
        assert not window.find_all("Turn On")
        window.click("Virtual Surround")
        window.find("Strength", "slider").set_current_value(0.5)
        window.choose("Speakers", "Television")
        wait_until_saved(session, "virtual.span_deg = 20", "virtual.strength = 0.5")
        wait_for_status(Layout="virtual")

        session.plug("receiver", SURROUND)
        set_default_sink("receiver")
        wait_for_status(Target="receiver", Layout="5.1")
        assert upmix("get", "virtual.span_deg") == "40\n"
        window.wait_until_gone("Virtual Surround")
        upmix("set", "--save", "output.layout=2.0")
        window.click("Use All")
        wait_for_status(Layout="5.1")


def test_headphones_and_their_equaliser_belong_to_the_device(session):
    session.start_on_speakers(positions=STEREO)
    session.plug("other", STEREO, priority=1)
    curve = session.folder / "a <b> & c.txt"
    curve.write_text("Filter 1: ON PK Fc 2000 Hz Gain 6 dB Q 1\n")
    with Window(session) as window:
        def wait_for_curve(text):
            wait_for(lambda: text in window.find("Equaliser Curve").get_description(), text)

        window.click("Headphones")
        window.find("Use this only if you listen to speakers through headphones.")
        window.click("Surround on Headphones")
        wait_for_status(Layout="headphones")
        window.find("Room on Headphones")
        texts = " ".join(window.texts())
        assert not [key for key in call("List") if "." in key and key in texts]
        window.choose_file("Equaliser File", curve)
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


def test_a_correction_is_found_by_the_models_name(session):
    catalogue = Catalogue(session)
    session.start_on_speakers(positions=STEREO)
    with Window(session) as window:
        def search(model):
            window.find("Headphone Model", "text|entry").set_text_contents(model)
            window.click("Search")

        window.click("Headphones")
        search("--no such <model>")
        window.find("No model matches “--no such <model>”.*")
        search("hd 650")
        window.click("Use Acme HD 650. Measured by shed on Rig 43")
        window.find(".*404.*")
        window.click("Use Acme HD 650. Measured by lab")
        window.find("Saved the correction for Acme HD 650, measured by lab.")
        wait_for(lambda: "From -12 dB" in window.find("Equaliser Curve").get_description(), "it")
        wait_until_saved(session, 'name = "speakers"', "Acme HD 650")
        catalogue.shutdown()
        catalogue.server_close()
        search("hd 650")
        window.find(f".*127.0.0.1:{catalogue.server_port}.*")


def test_speakers_are_tested_trimmed_and_given_a_second_device(session):
    session.write_config('devices = ({ name = "speakers"; output.layout = "2.0"; });\n')
    session.start_on_speakers(positions=STEREO)
    session.plug("usb", STEREO, priority=1)
    with Window(session) as window:
        window.click("Speakers")
        window.find("Not in use")
        window.tab_to("Rear Left", "list item|button")
        window.press("Return")
        window.choose("Plays On", "usb")
        wait_for_status(Layout="4.0")
        assert upmix("get", "speakers.rr.device") == "usb\n"
        window.find("Rear Left: Level", "spin button").set_current_value(-3)
        window.find("Rear Left: Distance", "spin button").set_current_value(2.5)
        window.find("usb, −3 dB, 2.5 m")
        wait_until_saved(session, "speakers.rl.trim_db = -3", "speakers.rl.distance_m = 2.5")

        front, rear = session.record(), session.record("usb")
        window.click("Test All")
        for device in (front, rear):
            wait_for(lambda: audio.sounding(device.so_far()) == set(STEREO), "noise on both sides")
        wait_for(lambda: len(window.process.children()) == 1, "only the watch to run")
        window.find("Test All")
