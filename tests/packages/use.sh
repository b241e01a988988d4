#!/bin/bash
# Installs the packages in FOLDER/old and FOLDER/new on a bare system, and uses them.
# scripts/test-packages runs it.
#
#   tests/packages/use.sh FOLDER
set -uo pipefail
checkout=$PWD
packages=$PWD/$1
source tests/packages/steps.sh
cd /root || exit
export DEBIAN_FRONTEND=noninteractive

install() {
    apt-get install -qq --yes --no-install-recommends "$@" >/dev/null
}

step_the_upgrade_keeps_the_users_files() {
    apt-get update -qq
    install sox "$packages"/old/upmixd_*.deb
    mkdir -p .config
    cp --recursive "$checkout/tests/config/format_1" .config/upmixd
    upmix check --print | sort >before.txt
    [[ -s before.txt ]]
    install "$packages"/new/upmixd_*.deb
    diff --recursive "$checkout/tests/config/format_1" .config/upmixd
    upmix check --print | sort | diff before.txt -
}

step_a_headless_machine_gets_no_gtk() {
    install "$packages"/new/{upmix-plugins,libupmix0,libupmix-dev}_*.deb
    [[ $(dpkg-query --show) != *@(libgtk|libadwaita)* ]]
}

step_upmix_renders_through_its_module() {
    renders_through_the_module
}

step_the_example_builds_and_runs() {
    install gcc libc6-dev pkgconf
    dpkg-deb --extract "$packages"/new/libupmix-dev_*.deb dev # This system installs no documents.
    # shellcheck disable=SC2046
    cc dev/usr/share/doc/libupmix-dev/examples/example.c $(pkg-config --cflags --libs upmix)
    [[ $(sox song.wav --type f32 - | ./a.out preset film | wc --bytes) == $((2 * 48000 * 6 * 4)) ]]
}

step_hosts_find_the_plugins() {
    install ffmpeg lv2file
    ffmpeg -v error -i song.wav -af ladspa=upmix:upmix_5_1 ladspa.wav
    lv2file -i song.wav -o lv2.wav urn:upmixd:upmix_5_1
    has_six_channels ladspa.wav
    has_six_channels lv2.wav
}

step_the_window_and_the_daemon_work_together() {
    install "$packages"/new/upmix-gui_*.deb at-spi2-core python3-pyatspi xdotool xvfb
    "$checkout/scripts/install-dependencies" session >/dev/null 2>&1
    install systemd
    live /usr/bin window/it_starts_the_daemon_and_mends_what_the_doctor_finds
    live /usr/bin window/each_app_has_a_switch
}

step_purging_leaves_only_the_users_files() {
    apt-get purge -qq --yes upmixd upmix-gui upmix-plugins libupmix0 libupmix-dev >/dev/null
    [[ -z $(find /etc /usr -name '*upmix*' ! -name upmixd-test-root ! -path '*/pipewire/*') ]]
    diff --recursive "$checkout/tests/config/format_1" .config/upmixd
}

run_steps "$checkout/tests/packages/use.sh"
