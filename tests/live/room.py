"""A simulated room between the device `speakers` and a microphone."""

import os
import shlex
import subprocess
from array import array

import audio
from session import (STEREO, SURROUND, destinations, link, node_id, run, upmix, wait_for,
                     wait_for_route)

# As `RoomModel::living_room` has them.
DISTANCES_M = {"FL": 2.60, "FR": 2.85, "FC": 2.31, "LFE": 3.40, "RL": 1.50, "RR": 1.92}
LEFT_LEADS_S = {"FL": 100e-6, "FR": -100e-6, "FC": 0, "LFE": 0, "RL": 180e-6, "RR": -180e-6}
MODES_HZ = {"FL": 110, "LFE": 47}


def plug_microphone():
    run("pw-cli", "create-node", "adapter",
        "{ factory.name=support.null-audio-sink media.class=Audio/Source/Virtual node.name=mic "
        "node.description=Microphone object.linger=true audio.position=[FL FR] "
        "priority.session=2000 }")
    node_id("mic")
    wait_for(lambda: run("pactl", "get-default-source").strip() == "mic", "the default source")


def open_room(session, *options):
    """`options` are those of `simulated_room`. Half a second of buffer rides out load."""
    plug_microphone()
    session.plug("air", STEREO, priority=1)
    raw = "--raw --format=float32le --rate=48000"
    room = shlex.join([os.environ["UPMIX_ROOM"], *map(str, options)])
    session.spawn("bash", "-c", f"""exec parec {raw} --device=speakers.monitor --latency-msec=100 \
        --channel-map=front-left,front-right,front-center,lfe,rear-left,rear-right --channels=6 \
        > >({room} | pacat {raw} --device=air --channels=2 --latency-msec=500 \
            --property=node.name=room)""")
    wait_for_route("room", "air")
    for side in STEREO:
        link(f"air:monitor_{side}", f"mic:input_{side}")
    wait_for(lambda: "mic" in destinations("air"), "the microphone")


def level_at_seat_db(session, label, equaliser):
    """For a sweep over the band in which a speaker's level counts, with the walls' share."""
    sweep, played = session.new_file("sweep.wav"), session.new_file("played.wav")
    # An LFE channel is meant to play 10 dB up.
    band, gain_db = ("40/80", -30) if label == "LFE" else ("500/2000", -20)
    run("sox", "-n", "-r", audio.RATE, "-e", "float", sweep, "synth", 2, "sine", band,
        "gain", gain_db, "pad", 0, 0.5)
    upmix("render", sweep, played, "--layout=1.0", f"--set=output.eq={equaliser}")
    signal = audio.read_wav(played, [label])[label]
    frames = array("f", bytes(4 * len(SURROUND) * len(signal)))
    frames[SURROUND.index(label)::len(SURROUND)] = signal
    heard = subprocess.run([os.environ["UPMIX_ROOM"], "-200"], input=frames.tobytes(),
                           stdout=subprocess.PIPE, check=True).stdout
    return audio.level_db(array("f", heard))
