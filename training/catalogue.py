"""Which recordings of which Debian packages are used, and which are held out for validation."""
import re
import subprocess
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Kind = Literal["speech", "words", "music", "effects"]


@dataclass(frozen=True)
class Shelf:
    """The files of `package` whose paths match `pattern`. Its group, if any, names the source."""

    kind: Kind
    package: str
    pattern: str
    seconds: int  # The most that is kept of each source.


@dataclass(frozen=True)
class Source:
    """One speaker or cast, one piece of music, or one set of effects."""

    kind: Kind
    name: str
    files: list[Path]
    seconds: int
    held_out: bool


PROMPTS = r"sounds/(\w\w)_[^/]+/(?!.*(?:beep|tone|monkeys|confbridge-(?:join|leave)\.))[^/]+$"
SHELVES = [
    Shelf("speech", "fillets-ng-data-cs", r"/cs/[^/]*-([mv])-[^/]*$", 600),
    Shelf("speech", "fillets-ng-data-cs", r"/(cs)/(?![^/]*-[mvx]-)[^/]*$", 600),
    Shelf("speech", "fillets-ng-data-nl", r"/nl/[^/]*-([mv])-[^/]*$", 600),
    *(Shelf("speech", f"asterisk-core-sounds-{language}-g722", PROMPTS, 480)
      for language in ("en", "es", "fr", "it", "ru")),
    Shelf("speech", "festvox-ru", r"/(wav)/", 720),
    Shelf("words", "hedgewars-data", r"/voices/(?!Robot)([^/]+)/", 60),
    Shelf("words", "klettres-data", r"/klettres/([a-z]+)\w*/(?:alpha|syllab)/", 60),
    Shelf("words", "ktuberling-data", r"/sounds/([a-z]+)[^/]*/", 60),
    Shelf("words", "tuxpaint-stamps-default", r"_desc_([a-z]+)\w*\.ogg$", 180),
    *(Shelf("music", package, r"(?i)/(?:music|musics|audio)/(?:.*/)?([^/]+)\.\w+$", 48)
      for package in ("colobot-common-sounds", "drascula-music",
                      "hedgewars-data", "hyperrogue-music", "lincity-ng-data", "megaglest-data",
                      "planetblupi-music-ogg", "supertuxkart-data",
                      "warzone2100-music", "xmoto-data")),
    Shelf("music", "fillets-ng-data", r"/music/(rybky\d+)\.", 48),
    Shelf("music", "sonic-pi-samples", r"/samples/(loop|bass|guit|drum|tabla)_", 90),
    Shelf("effects", "sonic-pi-samples", r"/samples/(ambi|elec|perc|vinyl)_(?!choir)", 60),
    Shelf("effects", "colobot-common-sounds", r"/(sounds)/", 120),
    Shelf("effects", "lincity-ng-data", r"/sounds/(?!Market|School|Univ|Cricket|Resid)(.)", 40),
    Shelf("effects", "megaglest-data", r"/tilesets/([^/]+)/", 90),
    Shelf("effects", "scorched3d-data", r"/(wav)/", 240),
    Shelf("effects", "supertuxkart-data", r"/data/(sfx|tracks)/", 180),
    Shelf("effects", "tuxpaint-stamps-default",
          r"/(birds|insects|vehicles|household|naturalforces|hobbies)/(?!.*_desc)", 120),
]
SOUNDFONT_PACKAGE = "fluid-soundfont-gm"
AUDIO_SUFFIXES = (".flac", ".g722", ".ogg", ".opus", ".wav")

# Speakers are held out by language, because one person may have recorded for several packages.
HELD_OUT_SPEAKERS = {"fr", "de", "el", "British", "Pirate"}
HELD_OUT_EFFECTS = {"wav", "winter_forest"}
ONE_HELD_OUT_IN = 10  # Of the pieces of music.


def unpacked(package: str, cache: Path) -> Path:
    """The folder of a package's files. It is downloaded and unpacked once, and not installed."""
    folder = cache / "packages" / package
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            subprocess.run(["apt-get", "download", package], cwd=scratch, check=True)
            archive, = Path(scratch).glob("*.deb")
            subprocess.run(["dpkg-deb", "--extract", archive, "files"], cwd=scratch, check=True)
            Path(scratch, "files").rename(folder)
    return folder


def sources(cache: Path) -> Iterator[Source]:
    for shelf in SHELVES:
        folder = unpacked(shelf.package, cache)
        groups = defaultdict(list)
        for path in sorted(folder.rglob("*")):
            match = re.search(shelf.pattern, f"/{path.relative_to(folder)}")
            if match and path.suffix in AUDIO_SUFFIXES and not path.is_symlink():
                groups[match[1]].append(path)
        for group, files in groups.items():
            if shelf.kind in ("speech", "words"):
                held_out = group in HELD_OUT_SPEAKERS
            elif shelf.kind == "effects":
                held_out = group in HELD_OUT_EFFECTS
            else:
                # By its first letters, so that the variants of a piece stay together.
                held_out = zlib.crc32(group[:8].encode()) % ONE_HELD_OUT_IN == 0
            yield Source(shelf.kind, f"{shelf.package}-{group}", files, shelf.seconds, held_out)


def soundfont(cache: Path) -> Path:
    return unpacked(SOUNDFONT_PACKAGE, cache) / "usr/share/sounds/sf2/FluidR3_GM.sf2"
