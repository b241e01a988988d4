"""`upmix eq`, against a server of the test's own that stands in for AutoEq's results."""

import gzip
import json
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import unquote

import audio
from session import STEREO, run, set_default_sink, try_upmix, upmix, wait_for_status

INDEX = b"""# Index

- [Acme HD 650](./lab/over-ear/Acme%20HD%20650) by lab
- [Acme HD 650](./shed/Rig%2043%20over-ear/Acme%20HD%20650) by shed on Rig 43
- [Odd "\x1b[2J" #1?](./lab/in-ear/Odd%20#1?) by lab
"""
FILE = "/results/lab/over-ear/Acme HD 650/Acme HD 650 ParametricEQ.txt"
CORRECTION = b"Preamp: -12.0 dB\nFilter 1: ON PK Fc 12000 Hz Gain 12.0 dB Q 6.00\n"


class Catalogue(HTTPServer):
    """Serves `files` on loopback, and names itself in the config file. Text is a redirect."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            found = self.server.files.get(unquote(self.path))
            body = gzip.compress(found if isinstance(found, bytes) else b"")
            self.send_response({bytes: 200, str: 302}.get(type(found), 404))
            if isinstance(found, str):
                self.send_header("Location", found)
            self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_details):
            pass

    def __init__(self, session):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.files = {"/results/INDEX.md": INDEX, FILE: "/moved", "/moved": CORRECTION,
                      "/results/lab/in-ear/Odd #1?/Odd #1? ParametricEQ.txt": CORRECTION}
        os.environ["no_proxy"] = "*"
        session.write_config(
            f'headphones.catalogue_url = "http://127.0.0.1:{self.server_port}/results";\n')
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()


def test_a_correction_is_found_and_plays_on_its_device_alone(session):
    Catalogue(session)
    daemon = session.start_on_speakers("bass.mode=off", positions=STEREO)
    assert json.loads(upmix("eq", "search", "hd", "650", "--json"))["results"][1] == {
        "name": "Acme HD 650", "measured_by": "shed", "rig": "Rig 43",
        "id": "shed/Rig 43 over-ear/Acme HD 650"}
    assert json.loads(upmix("eq", "search", "nothing", "--json")) == {"results": []}

    session.play_tone()
    recording = session.record()
    recording.wait_for_speakers(STEREO)
    before = audio.level_db(recording.next(0.3)["FL"])
    saved = json.loads(upmix("eq", "get", "HD 650", "--json"))
    assert (saved["name"], saved["measured_by"], saved["device"]) == (
        "Acme HD 650", "lab", "speakers")
    assert upmix("get", "output.eq") == saved["file"] + "\n"
    recording.wait_until(lambda now: abs(audio.level_db(now["FL"]) - before + 12) < 0.5,
                         "the correction's preamp")
    assert "libcurl" not in Path(f"/proc/{daemon.pid}/maps").read_text()
    assert "libcurl" not in run("ldd", os.environ["UPMIX"])

    session.plug("other", STEREO)
    set_default_sink("other")
    wait_for_status(Target="other")
    assert upmix("get", "output.eq") == "\n"


def test_names_stay_text_and_a_failure_saves_nothing(session):
    server = Catalogue(session)
    config = session.config.read_text()

    def refused(cause, *words):
        result = try_upmix("eq", *(words or ("get", "HD 650", "--device", "cans")))
        assert result.returncode == 1 and cause in result.stderr, result.stderr
        assert session.config.read_text() == config
        assert list(session.config.parent.rglob("*.txt")) == []

    refused("--device", "get", "HD 650")
    refused("could be", "get", "lab", "--device", "cans")
    own_file = session.new_file("own.txt")
    own_file.write_bytes(CORRECTION)
    for served, cause in ((None, "404"), (b"<html>", "ParametricEQ.txt:1:"),
                          (b"#" * 70_000, "limit of 64 KiB"), ("/moved", "redirects"),
                          (own_file.as_uri(), '"file"'),
                          (f"Include: {own_file}".encode(), "may not name a file")):
        server.files["/moved"] = served
        refused(cause)
    for served, cause in ((b"<html>", "lists no headphones"), (bytes(9 << 20), "limit of 8192")):
        server.files["/results/INDEX.md"] = served
        refused(cause)

    server.files["/results/INDEX.md"] = INDEX
    shown = upmix("eq", "search", "odd") + upmix("eq", "get", "odd", "--device", 'my "cans"')
    assert "\x1b" not in shown and shown.count(r'Odd "\x1b[2J" #1?, measured by lab') == 2
    [file] = (session.config.parent / "headphones").iterdir()
    assert str(file) in upmix("check", "--print")

    server.shutdown()
    server.server_close()
    result = try_upmix("eq", "search", "odd")
    assert result.returncode == 1 and "offline" in result.stderr
