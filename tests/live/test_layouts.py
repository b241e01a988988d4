"""Any speakers, and any source."""

import os

import audio
from exact import PAD_S, assert_recorded, render
from session import (STEREO, SURROUND, SURROUND_71, SURROUND_714, SURROUND_SIDE, attempt,
                     destinations, links, manage, node, ports, set_default_sink, upmix, wait_for,
                     wait_for_status)

AUX = tuple(f"AUX{port}" for port in range(8))
AUX_MAP = "output.channel_map=FL,FR,-,-,RL,RR,FC,LFE"
AUX_PORTS = dict(zip(SURROUND, ("AUX0", "AUX1", "AUX6", "AUX7", "AUX4", "AUX5")))


def check_target(session, positions, layout, *settings, port_of=None):
    """The target's ports carry what `upmix render` gives the speakers that `port_of` puts there."""
    port_of = port_of or dict(zip(positions, positions))
    session.start_on_speakers(*settings, positions=positions)
    wait_for_status(Target="speakers", Layout=layout, OutputError="")
    source = session.wav(audio.padded(audio.scene(0.4), PAD_S))
    recording = session.record()
    assert session.play(source).wait() == 0
    expected = render(session, source, tuple(port_of), "--layout", layout)
    assert_recorded(recording, {port_of[speaker]: sound for speaker, sound in expected.items()})
    assert audio.sounding(recording.so_far(), -200) == set(port_of.values())


def test_the_voice_and_the_leveller_sound_as_in_a_file(session):
    settings = ("preset=night", "downmix.unrelated_db=-6", "downmix.weighting=logistic")
    session.start_on_speakers(*settings)
    source = session.wav(audio.padded(audio.scene(0.4), PAD_S))
    recording = session.record()
    assert session.play(source).wait() == 0
    options = (word for setting in settings for word in ("--set", setting))
    assert_recorded(recording, render(session, source, SURROUND, *options))


def test_a_side_target(session):
    check_target(session, SURROUND_SIDE, "5.1(side)")


def test_a_7_1_target(session):
    check_target(session, SURROUND_71, "7.1")


def test_a_7_1_4_target(session):
    check_target(session, SURROUND_714, "7.1.4")
    assert upmix("test", "TRL", "--seconds", "0.2").startswith("TRL")
    assert "TFR" in upmix("meter")


def test_a_stereo_target(session):
    check_target(session, STEREO, "2.0")


def test_a_target_in_alsa_order(session):
    check_target(session, ("FL", "FR", "RL", "RR", "FC", "LFE"), "5.1",
                 port_of=dict(zip(SURROUND, SURROUND)))


def test_an_aux_target_with_a_channel_map(session):
    check_target(session, AUX, "5.1", AUX_MAP, port_of=AUX_PORTS)


def test_headphones(session):
    check_target(session, STEREO, "headphones", "output.layout=headphones")


def test_an_aux_target_with_no_map_plays_stereo_and_says_so(session):
    session.start_on_speakers(positions=AUX).wait_for_output("output.channel_map")
    session.play_scene()
    session.record().wait_for_speakers(AUX[:2])


def test_a_mono_target(session):
    session.start_on_speakers(positions=["MONO"])
    session.play_scene()
    wait_for_status(Layout="1.0", State="playing")
    session.record().wait_for_speakers(["MONO"])


def test_switches_between_targets_in_play(session):
    session.plug("cinema", SURROUND_71, priority=1)
    session.plug("studio", AUX, priority=1)
    session.start_on_speakers(AUX_MAP, positions=STEREO)
    session.play_scene()
    wait_for_status(State="playing", Layout="2.0")

    set_default_sink("cinema")
    wait_for_status(Target="cinema", Layout="7.1")
    session.record("cinema").wait_for_speakers(SURROUND_71)

    upmix("set", "output.target=studio")
    wait_for_status(Target="studio", Layout="5.1")
    session.record("studio").wait_for_speakers(AUX_PORTS.values())

    # Away from AUX ports, by the session manager's own choice.
    manage("--unplug", "cinema")
    manage("--unplug", "studio")
    wait_for_status(Target="speakers", Layout="2.0")
    session.record().wait_for_speakers(STEREO)
    assert destinations("player") == {"upmix"}


def test_follows_a_change_of_profile(session):
    # A card makes a new node for a new profile.
    session.start_on_speakers(positions=STEREO)
    session.play_scene()
    wait_for_status(State="playing", Layout="2.0")
    manage("--unplug", "speakers")
    session.plug("speakers", SURROUND_SIDE)
    wait_for_status(Layout="5.1(side)", Channels=list(SURROUND_SIDE))
    session.record().wait_for_speakers(SURROUND_SIDE)


def check_surround_passes_through(session, positions, layout):
    session.start_on_speakers(f"input.layout={layout}", positions=positions)
    assert {f"playback_{position}" for position in positions} <= set(ports("upmix"))
    sound = audio.padded({p: audio.noise(0.4, seed) for seed, p in enumerate(positions)}, PAD_S)
    recording = session.record()
    assert session.play(session.wav(sound)).wait() == 0
    assert_recorded(recording, sound)


def test_real_5_1_passes_through(session):
    check_surround_passes_through(session, SURROUND, "5.1")


def test_real_7_1_passes_through(session):
    check_surround_passes_through(session, SURROUND_71, "7.1")


def test_apps_stay_when_the_input_layout_changes(session):
    session.start_on_speakers()
    session.play_scene()
    wait_for_status(State="playing")
    upmix("set", "input.layout=7.1")
    wait_for_status(State="playing", InputChannels=list(SURROUND_71))
    wait_for(lambda: ("player:output_SR", "upmix:playback_SR") in links(), "the app to return")
    assert destinations("player") == {"upmix"}


def test_padded_stereo_is_upmixed_until_real_surround_plays(session):
    session.start_on_speakers("input.layout=5.1")
    session.loop(dict.fromkeys(SURROUND, audio.silence(0.5)) | audio.scene(0.5))
    session.record().wait_for_speakers(SURROUND)
    latency = wait_for_status(Upmixing=True)["LatencyFrames"]
    session.loop(dict.fromkeys(SURROUND, audio.noise(0.1, 9)), name="film")
    wait_for_status(Upmixing=False, LatencyFrames=latency)


def test_a_bad_hrtf_file_is_named_and_the_sound_goes_on(session):
    corrupt = session.folder / "corrupt.sofa"
    corrupt.write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(range(256)))
    daemon = session.start_on_speakers("output.layout=headphones", positions=STEREO)
    session.play_scene()
    recording = session.record()
    for file in (session.folder / "missing.sofa", corrupt):
        upmix("set", f"headphones.file={file}")
        wait_for(lambda: str(file) in wait_for_status(Layout="2.0")["OutputError"], "its name")
        daemon.wait_for_output(str(file))
        assert audio.sounding(recording.next(0.3)) == set(STEREO)
    upmix("set", "headphones.file=")
    wait_for_status(Layout="headphones", OutputError="")


def test_a_device_brings_its_own_settings(session):
    session.write_config('devices = ({ name = "usb-*"; preset = "music"; '
                         'output = { layout = "headphones"; }; });\n')
    session.start_on_speakers()
    session.play_scene()
    wait_for_status(State="playing", Layout="5.1")

    session.plug("usb-headset", STEREO, priority=2000)
    wait_for_status(Target="usb-headset", Layout="headphones")
    assert upmix("get", "preset") == "music\n"
    session.record("usb-headset").wait_for_speakers(STEREO)

    manage("--unplug", "usb-headset")
    wait_for_status(Target="speakers", Layout="5.1")
    assert upmix("get", "preset") == "auto\n"


def test_keep_alive_keeps_the_target_running_with_an_inaudible_signal(session):
    def is_running():
        return node("speakers")["info"]["state"] == "running"

    session.start_on_speakers()
    assert not is_running()
    upmix("set", "output.keep_alive=true")
    wait_for(is_running, "the speakers to run")
    wait_for_status(State="idle")

    recording = session.record()
    sound = recording.wait_until(lambda now: audio.peak(now["FL"]) > 0, "the keep-alive")
    assert audio.sounding(sound, -60) == set()
    player = session.play_scene()
    recording.wait_for_speakers(SURROUND)
    player.stop()
    recording.wait_until(lambda now: 0 < audio.peak(now["FL"]) < 1e-3, "the keep-alive again")
    recording.recorder.stop()
    wait_for(lambda: not destinations("speakers"), "the recorder to go")
    assert is_running()

    upmix("set", "output.keep_alive=false")
    wait_for(lambda: not is_running(), "the speakers to stop")


def test_speaker_test_plays_each_speaker_in_turn(session):
    session.start_on_speakers(AUX_MAP, "speakers.fr.trim_db=-6", positions=AUX)
    recording = session.record()
    lines = upmix("test", "--seconds", "0.3").splitlines()
    assert [line.split()[0] for line in lines] == list(SURROUND)
    assert lines[2] == "FC   centre, on AUX6"

    sound = recording.so_far()
    assert audio.sounding(sound, -200) == set(AUX_PORTS.values())
    bursts = [[i for i, sample in enumerate(sound[port]) if sample] for port in AUX_PORTS.values()]
    assert all(earlier[-1] < later[0] for earlier, later in zip(bursts, bursts[1:]))
    assert abs(audio.level_db(sound["AUX0"]) - audio.level_db(sound["AUX1"]) - 6) < 0.1

    assert upmix("test", "lfe", "--seconds", "0.2").startswith("LFE")
    refused = attempt(os.environ["UPMIX"], "test", "SL")
    assert refused.returncode == 2 and "no speaker" in refused.stderr
