"""The commands of docs/headless.md, over three boots. `scripts/test-guest` runs it as root.

    headless.py ARCHIVE
"""

import os
import pwd
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import audio
import session
from desktop import QUANTUM, RATE, STEREO_SINK, SURROUND_SINK, Desktop, wait_to_hear
from session import (SURROUND, attempt, has_routing_script, run, set_clock, set_default_sink,
                     set_volume, upmix, wait_for, wait_for_status)

REBOOT = 194
USER = pwd.getpwnam("listener")
HOME = Path(USER.pw_dir)
BOOTS = Path("/var/lib/boots")
PREPARE, INSTALL, REMOVE = re.findall(r"(?s)```sh\n(.*?)```", Path("docs/headless.md").read_text())


def log_in_and_run(commands):
    subprocess.run(["runuser", "--login", USER.pw_name, "--shell=/bin/bash", "--command",
                    "set -ex\n" + commands], check=True)


def as_user(function):
    """Without logging in."""
    if os.fork() == 0:
        os.initgroups(USER.pw_name, USER.pw_gid)
        os.setgid(USER.pw_gid)
        os.setuid(USER.pw_uid)
        runtime = f"/run/user/{USER.pw_uid}"
        os.environ.update(HOME=str(HOME), XDG_RUNTIME_DIR=runtime,
                          DBUS_SESSION_BUS_ADDRESS=f"unix:path={runtime}/bus",
                          UPMIX=str(HOME / ".local/bin/upmix"))
        function()
        sys.exit()
    assert os.wait()[1] == 0, f"{function.__name__} failed"
    print("ok", function.__name__)


def wait_for_card(sink):
    wait_for(lambda: sink in attempt("pactl", "list", "short", "sinks").stdout, sink)


def the_session_has_the_cards():
    wait_for_card(STEREO_SINK)
    set_default_sink(STEREO_SINK)  # The one card that can be recorded.


def it_plays_in_5_1_with_nobody_logged_in():
    wait_for_card(SURROUND_SINK)
    # Before any call on the bus, which would start it.
    wait_for(lambda: attempt("pgrep", "--exact", "upmixd").stdout, "the daemon")
    classes = {run("loginctl", "show-session", "--value", "--property=Class", line.split()[0])
               for line in run("loginctl", "--no-legend").splitlines()}
    assert {name.strip() for name in classes} == {"manager"}, classes
    assert has_routing_script() and upmix("get", "output.keep_alive").strip() == "true"
    set_clock("rate", RATE)
    set_clock("quantum", QUANTUM)
    set_volume(SURROUND_SINK, 1)
    with tempfile.TemporaryDirectory() as folder:
        player = Desktop(Path(folder))
        try:
            player.play(audio.scene(0.5))
            wait_to_hear(lambda now: audio.sounding(now) == set(SURROUND), "all six speakers")
            wait_for_status(RealTime=True, Target=SURROUND_SINK)
        finally:
            print(upmix("status"), end="")
            player.stop_playing()


def removing_it_leaves_only_the_config():
    assert attempt("pgrep", "--exact", "upmixd").returncode == 1
    left = {str(path.relative_to(HOME)) for path in HOME.glob(".*/**/*")
            if "upmix" in str(path).lower()}
    assert left == {".config/upmixd", ".config/upmixd/upmixd.conf"}, left


def first_boot():
    Path("/etc/sudoers.d/listener").write_text("listener ALL=(ALL) NOPASSWD: ALL\n")
    run("gpasswd", "--delete", USER.pw_name, "audio")
    run("systemctl", "mask", "rtkit-daemon")  # The page does not install it.
    log_in_and_run(PREPARE)
    return REBOOT


def second_boot():
    shutil.copy(sys.argv[1], HOME)
    as_user(the_session_has_the_cards)
    log_in_and_run(INSTALL)
    return REBOOT


def third_boot():
    as_user(it_plays_in_5_1_with_nobody_logged_in)
    log_in_and_run(REMOVE)
    as_user(removing_it_leaves_only_the_config)
    print("3 passed, 0 failed")
    return 0


if __name__ == "__main__":
    session.PATIENCE_S = 120
    with BOOTS.open("a") as file:
        file.write(".")
    sys.exit((first_boot, second_boot, third_boot)[BOOTS.stat().st_size - 1]())
