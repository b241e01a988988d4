"""The desktop keeps its devices."""

import audio
from session import (STEREO, SURROUND, default_sink, destinations, is_upmixed, manage, node,
                     set_default_sink, status, upmix, wait_for, wait_for_route, wait_for_status)

CARD_IN_STEREO = "alsa_output.pci-0000_00_1f.3.analog-stereo"
CARD_IN_SURROUND = "alsa_output.pci-0000_00_1f.3.analog-surround-51"


def switch_to_surround(session):
    """A card's sink gets a new name with each profile."""
    manage("--unplug", CARD_IN_STEREO)
    session.plug(CARD_IN_SURROUND)


def test_default_follows_the_card_yields_to_a_headset_and_is_undone(session):
    session.plug("monitor", STEREO, priority=1500)
    session.plug(CARD_IN_STEREO, STEREO)
    set_default_sink(CARD_IN_STEREO)
    session.start_daemon()
    wait_for_status(Target=CARD_IN_STEREO)
    upmix("default")
    assert not session.config.exists()

    switch_to_surround(session)
    wait_for_status(Target=CARD_IN_SURROUND, Layout="5.1")
    session.plug("headset", STEREO, priority=1200)
    wait_for_status(Target="headset")
    manage("--unplug", "headset")
    wait_for_status(Target=CARD_IN_SURROUND)

    upmix("default", "--undo")
    assert default_sink() == CARD_IN_SURROUND


def test_a_named_target_follows_its_card(session):
    session.plug("monitor", STEREO, priority=1500)
    session.plug(CARD_IN_STEREO, STEREO)
    daemon = session.start_daemon(f"output.target={CARD_IN_STEREO}")
    wait_for_status(Target=CARD_IN_STEREO)
    switch_to_surround(session)
    wait_for_status(Target=CARD_IN_SURROUND)
    assert daemon.stop() == 0
    session.start_daemon(f"output.target={CARD_IN_STEREO}")
    wait_for_status(Target=CARD_IN_SURROUND)


def test_undo_takes_back_the_target_that_an_older_release_pinned(session):
    session.write_config('output.target = "speakers";\n')
    record = session.folder / ".local/state/upmixd/previous-default"
    record.parent.mkdir(parents=True)
    record.write_text("speakers\n1\n")
    session.start_on_speakers()
    set_default_sink("upmix")
    upmix("default", "--undo")
    assert (default_sink(), upmix("get", "output.target")) == ("speakers", "\n")


def test_after_setup_a_headset_takes_over_and_gives_back(session):
    session.set_up()
    session.play_scene("auto")
    session.plug("headset", STEREO, priority=2000)
    wait_for_status(Target="headset", Layout="2.0", State="playing")
    session.record("headset").wait_for_speakers(STEREO)
    manage("--unplug", "headset")
    wait_for_status(Target="speakers", Layout="5.1", State="playing")
    session.record().wait_for_speakers(SURROUND)
    assert is_upmixed("player")


def test_the_daemon_follows_the_default_while_other_clients_come_and_go(session):
    session.plug("laptop", STEREO, priority=1)
    session.start_on_speakers()
    session.spawn("sh", "-c", "while pw-metadata; do :; done >/dev/null")
    for device in ("laptop", "speakers") * 4:
        set_default_sink(device)
        wait_for_status(Target=device)


def check_a_player_gets_the_device_alone(session, target):
    wait_for_status(State="idle")
    for _ in range(3):
        player = session.spawn("pw-play", f"--target={target}",
                               "--properties={ node.name = alone node.exclusive = true }",
                               session.wav(audio.scene(0.5), 60))
        wait_for(lambda: destinations("alone") or not player.is_running(), "a verdict")
        assert player.is_running(), player.output()
        wait_for_route("alone", "speakers")
        assert node("upmix.output") is None and status()["Target"] == ""
        player.stop()
        wait_for_status(Target="speakers", State="idle")
    session.play_scene()
    session.record().wait_for_speakers(SURROUND)


def test_a_player_gets_the_device_alone_while_we_idle(session):
    session.start_on_speakers()
    check_a_player_gets_the_device_alone(session, "speakers")


def test_a_player_gets_the_default_device_alone_after_setup(session):
    session.set_up()
    check_a_player_gets_the_device_alone(session, "auto")
