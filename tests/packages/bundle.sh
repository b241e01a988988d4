#!/bin/bash
# Installs, uses, upgrades and removes the bundle on a bare desktop system. scripts/test-bundle runs
# it as root, and it goes on as a user once /usr is read-only.
#
#   tests/packages/bundle.sh ARCHIVE
set -uo pipefail
checkout=$PWD
archive=$PWD/$1
source tests/packages/steps.sh

if ((EUID == 0)); then
    set -e
    apt-get update -qq
    # A desktop, and what drives the tests.
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends \
        adwaita-icon-theme dbus-bin dbus-daemon libadwaita-1-0 librsvg2-common pipewire \
        pipewire-pulse procps pulseaudio-utils systemd wireplumber \
        at-spi2-core desktop-file-utils libglib2.0-bin lv2file python3-pyatspi sox xdotool xvfb \
        >/dev/null
    id deck >/dev/null 2>&1 || useradd deck
    mount --bind --options ro /usr /usr
    # Debian's PipeWire brings a head, which others' does not.
    [[ ! -d /usr/share/libmysofa ]] || mount --types tmpfs --options ro none /usr/share/libmysofa
    mount --types tmpfs tmp /tmp
    mount --types tmpfs home /home
    home="/home/a \"deck's\" 100% \$HOME"
    install --directory --owner deck "$home"
    exec setpriv --reuid deck --regid deck --clear-groups env HOME="$home" \
        PATH="$home/.local/bin:/usr/bin" "$0" "$@"
fi

cd "$(mktemp --directory)" || exit
prefix=$HOME/.local/opt/upmixd

fails_with() {
    local messages
    if messages=$("${@:2}" 2>&1); then
        return 1
    fi
    [[ $messages == *"$1"* ]]
}

step_the_system_is_bare_and_read_only() {
    [[ $(findmnt --noheadings --output OPTIONS /usr) == ro,* ]]
    # shellcheck disable=SC2016
    packages=$(dpkg-query --show --showformat '${Package} ')
    [[ $packages == *pipewire* && $packages != *@(-dev |libavcodec|libhdf5|libtag)* ]]
}

step_it_overwrites_nothing_of_the_users() {
    tar --extract --file "$archive"
    mv upmixd-* bundle
    mkdir -p ~/.local/bin
    echo mine >~/.local/bin/upmix
    fails_with "$HOME/.local/bin/upmix is in the way" bundle/install
    [[ $(find ~ -type f -exec cat {} +) == mine ]]
    rm -r ~/.local
}

step_it_installs_under_the_home_folder_alone() {
    touch start
    bundle/install
    written=$(find / /tmp -xdev \( ! -readable -o -path "$checkout" \) -prune -o \
        -user deck -newer start ! -path "$PWD" -print)
    [[ -z $written ]]
    mv bundle elsewhere
    [[ $(upmix --version) == *"$(cut --delimiter ' ' --fields 1 "$prefix/upmixd-bundle")"* ]]
}

step_every_library_is_found_and_has_its_licence() {
    for file in "$prefix"/{bin/*,lib/upmixd/*.so} ~/.ladspa/upmix.so ~/.lv2/upmix.lv2/upmix.so; do
        [[ $(ldd "$file") != *'not found'* ]]
    done
    [[ $(ldd "$prefix/bin/upmix-gui") == *'libgtk-4.so.1 => /usr/'* ]]
    [[ $(ldd "$prefix/bin/upmixd") == *'libpipewire-0.3.so.0 => /usr/'* ]]
    libraries=("$prefix"/lib/upmixd/libraries/*)
    packages=$(sed '1,/^LIBRARY/d' "$prefix/share/licenses/SOURCES" |
        cut --delimiter ' ' --fields 2)
    (($(wc --lines <<<"$packages") == ${#libraries[@]}))
    for package in $packages; do
        [[ -s $prefix/share/licenses/$package/copyright ]]
    done
}

step_the_command_renders_files() {
    renders_through_the_module
    upmix render song.wav ears.wav --layout headphones
}

step_hosts_find_the_plugins() {
    # No host of LADSPA plug-ins comes without FFmpeg's libraries or a development package.
    python3 -c 'import ctypes, sys; assert ctypes.CDLL(sys.argv[1]).ladspa_descriptor(0)' \
        ~/.ladspa/upmix.so
    # lilv would expand the $ in this home folder's name.
    ln --symbolic ~/.lv2 lv2
    export LV2_PATH=$PWD/lv2
    lv2file -i song.wav -o lv2.wav urn:upmixd:upmix_5_1
    lv2file -i song.wav -o lv2-ears.wav urn:upmixd:upmix_headphones
    has_six_channels lv2.wav
}

step_bash_completes_the_command() {
    # shellcheck source=/dev/null
    source ~/.local/share/bash-completion/completions/upmix
    [[ $(complete -p upmix) == *_upmix* ]]
}

step_the_launcher_starts_the_window() {
    launcher=~/.local/share/applications/org.upmixd.Upmix.desktop
    desktop-file-validate "$launcher"
    [[ $(gio launch "$launcher" 2>&1) == *'Failed to open display'* ]]
}

step_the_command_gives_5_1() {
    live ~/.local/bin sink/pw_play_matches_render
}

step_the_window_gives_5_1() {
    live ~/.local/bin window/it_starts_the_daemon_and_mends_what_the_doctor_finds
}

step_an_upgrade_keeps_the_users_files_and_drops_its_own() {
    cp --recursive "$checkout/tests/config/format_1" ~/.config/upmixd
    # An older release, which had another man page and another routing script.
    touch "$prefix/bin/old" ~/.local/share/man/man1/old.1
    printf '%s\0' ~/.local/share/man/man1/old.1 >>"$prefix/placed"
    mkdir -p ~/.local/share/wireplumber/scripts/upmixd
    echo old >~/.local/share/wireplumber/scripts/upmixd/route.lua
    elsewhere/install
    [[ ! -e $prefix/bin/old && ! -e ~/.local/share/man/man1/old.1 ]]
    cmp {"$checkout"/wireplumber,~/.local/share/wireplumber/scripts/upmixd}/route.lua
    diff --recursive "$checkout/tests/config/format_1" ~/.config/upmixd
    upmix check
}

step_removing_it_leaves_only_the_users_files() {
    "$prefix/uninstall"
    diff --recursive "$checkout/tests/config/format_1" ~/.config/upmixd
    rm -r ~/.config/upmixd
    left=$(find ~ -mindepth 1 \( ! -type d -o -iname '*upmix*' \))
    echo "$left"
    [[ -z $left ]]
}

run_steps "$checkout/tests/packages/bundle.sh"
