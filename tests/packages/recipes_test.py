"""The dependency script against stand-ins for each package manager, and the packages' lists.

    recipes_test.py BUILD_FOLDER
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(sys.argv.pop(1))
SCRIPT = ROOT / "scripts/install-dependencies"
PARTS = ("daemon", "gui", "plugins", "library", "devel")

# It has installed all but $MISSING, and can install all but $UNKNOWN.
MANAGER = """#!/bin/bash
case "${0##*/} $1" in
    sudo*) exec "$@" ;;
    "apt-get update") exit ;;
    dpkg-query* | rpm* | "pacman --deptest")
        [[ " $MISSING " != *" ${!#} "* ]] && echo installed
        exit ;;
esac
for word; do [[ $word != "$UNKNOWN" ]] || exit 1; done
echo "${0##*/} $*" >>"${0%/*}/log"
"""


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


class Dependencies(unittest.TestCase):
    def install(self, system, missing, unknown="", group="build"):
        """Returns the exit status, the messages, and the commands that installed something."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for program in ("apt-get", "dnf", "dpkg-query", "pacman", "rpm", "sudo", "zypper"):
                (folder / program).write_text(MANAGER)
                (folder / program).chmod(0o755)
            (folder / "os-release").write_text(system)
            (folder / "log").touch()
            environment = {"PATH": f"{folder}:{os.environ['PATH']}", "MISSING": missing,
                           "UNKNOWN": unknown, "UPMIX_OS_RELEASE": str(folder / "os-release")}
            result = subprocess.run([SCRIPT, group], env=environment, capture_output=True,
                                    text=True)
            return result.returncode, result.stderr, (folder / "log").read_text().splitlines()

    def test_each_family_installs_what_is_missing_with_its_own_manager(self):
        for system, manager, name in (
                ('ID=linuxmint\nID_LIKE="ubuntu debian"', "apt-get", "libsoxr-dev"),
                ("ID=cachyos\nID_LIKE=arch", "pacman", "libsoxr"),
                ("ID=fedora", "dnf", "kiss-fft-devel"),
                ('ID="opensuse-tumbleweed"', "zypper", "pkgconfig(soxr)")):
            with self.subTest(manager):
                status, _, commands = self.install(system, name)
                self.assertEqual(status, 0)
                self.assertEqual(len(commands), 1)
                self.assertRegex(commands[0], rf"^{manager} .*-\S+ {re.escape(name)}$")

    def test_nothing_runs_if_nothing_is_missing(self):
        self.assertEqual(self.install("ID=arch", ""), (0, "", []))

    def test_an_optional_part_is_named_and_the_rest_is_installed(self):
        status, messages, commands = self.install(
            "ID=fedora", "meson pkgconfig(libavcodec) ladspa-devel", "pkgconfig(libavcodec)")
        self.assertEqual(status, 0)
        self.assertIn("pkgconfig(libavcodec), so upmixd is built without films", messages)
        self.assertEqual([line.split()[-1] for line in commands], ["meson", "ladspa-devel"])

    def test_a_required_part_stops_it(self):
        for missing in ("kissfft", "kissfft ffmpeg"):
            status, messages, _ = self.install("ID=arch", missing, "kissfft")
            self.assertEqual(status, 1)
            self.assertIn("could not install all of kissfft", messages)

    def test_a_read_only_system_is_sent_to_the_bundle(self):
        for system in ("ID=steamos\nID_LIKE=arch", "ID=bazzite\nID_LIKE=fedora\nOSTREE_VERSION=4"):
            status, messages, commands = self.install(system, "meson")
            self.assertEqual((status, commands), (1, []))
            self.assertIn("Use the bundle", messages)

    def test_a_group_that_it_cannot_install_is_refused(self):
        self.assertEqual(self.install("ID=arch", "meson", group="nonsense")[::2], (2, []))
        self.assertEqual(self.install("ID=arch", "meson", group="lint")[::2], (1, []))

    def test_every_row_has_every_manager(self):
        for line in (ROOT / "packaging/dependencies").read_text().splitlines():
            if line and not line.startswith("#"):
                self.assertEqual(len(line.split()), 5, line)

    def test_debian_builds_with_the_same_libraries(self):
        control = (ROOT / "debian/control").read_text().partition("\nPackage:")[0].replace(",", "")
        names = output(SCRIPT, "--list", "apt", "libraries").split()
        self.assertTrue(names)
        self.assertEqual(set(names) - set(control.split()), set())


class Recipes(unittest.TestCase):
    def test_there_is_one_version(self):
        version = json.loads((BUILD / "meson-info/intro-projectinfo.json").read_text())["version"]
        self.assertEqual(output(ROOT / "packaging/version").strip(), version)
        for file, pattern in (("debian/changelog", r"\((.*)\)"),
                              ("gui/data/org.upmixd.Upmix.metainfo.xml.in",
                               r'<release version="(.*?)"')):
            self.assertEqual(re.search(pattern, (ROOT / file).read_text())[1], version, file)

    def test_each_installed_file_is_in_one_package(self):
        info = BUILD / "meson-info"
        options = {option["name"]: option["value"]
                   for option in json.loads((info / "intro-buildoptions.json").read_text())}
        if not options["prefix"].startswith("/usr"):
            self.skipTest("the packages install under /usr")
        with tempfile.TemporaryDirectory() as folder:
            installed = set()
            for path in json.loads((info / "intro-installed.json").read_text()).values():
                file = Path("usr", os.path.relpath(Path(options["prefix"], path),
                                                   options["prefix"]))
                installed.add(file)
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).touch()
            names = {file.name for file in installed}
            if not names >= {"upmix-gui", "upmix.so"}:
                self.skipTest("the packages need every part")
            # Meson 1.0 does not list links.
            for link in ("share/bash-completion/completions/upmixd",
                         f"{options['libdir']}/libupmix.so"):
                Path(folder, "usr", link).touch()
            listed = [Path(line) for line in output(ROOT / "packaging/list-files", folder,
                                                    options["libdir"], *PARTS).splitlines()]
        for file in installed:
            self.assertEqual(sum(map(file.is_relative_to, listed)), 1, file)

    def test_every_licence_file_credits_every_source_of_recordings(self):
        table = (ROOT / "docs/voice-model.md").read_text().partition("| Debian packages")[2]
        names = re.findall(r"`([a-z0-9-]+?)(?:-\{.*?)?`", table.partition("\n\n")[0])
        self.assertGreater(len(names), 10)
        for file in ("NOTICE", "debian/copyright"):
            text = (ROOT / file).read_text()
            self.assertEqual([name for name in names if name not in text], [], file)


if __name__ == "__main__":
    unittest.main()
