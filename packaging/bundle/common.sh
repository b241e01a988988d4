# What the bundle's installer and its uninstaller share.
# shellcheck shell=bash disable=SC2034

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# The XDG specification says to ignore relative paths.
folder_or() {
    if [[ $1 == /* ]]; then printf '%s' "$1"; else printf '%s' "$HOME/$2"; fi
}

[[ ${HOME:-} == /* && -d $HOME ]] || die "HOME does not name a folder"
((EUID != 0)) || [[ -z ${SUDO_USER:-} ]] || die "it is for your own user, so run it without sudo"

prefix=$HOME/.local/opt/upmixd
data=$(folder_or "${XDG_DATA_HOME:-}" .local/share)
config=$(folder_or "${XDG_CONFIG_HOME:-}" .config)
state=$(folder_or "${XDG_STATE_HOME:-}" .local/state)

# What the installer put outside the prefix, and the folders that it had to make.
placed=()
made=()
[[ ! -f $prefix/placed ]] || mapfile -d '' placed <"$prefix/placed"
[[ ! -f $prefix/made ]] || mapfile -d '' made <"$prefix/made"

has_systemd() {
    systemctl --user show-environment >/dev/null 2>&1
}

has_pipewire() {
    [[ -S ${PIPEWIRE_RUNTIME_DIR:-${XDG_RUNTIME_DIR:-}}/pipewire-0 || -n ${PIPEWIRE_REMOTE:-} ]]
}

# Has systemd and the session bus read their folders again.
announce_services() {
    has_systemd || return 0
    systemctl --user daemon-reload
    if systemctl --user --quiet is-active dbus.service; then
        systemctl --user reload dbus.service
    fi
}
