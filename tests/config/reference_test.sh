#!/bin/bash
# Checks all that is made from the settings table against the programs.
#
#   reference_test.sh SOURCE_FOLDER BUILD_FOLDER
set -euo pipefail

source_folder=$1
data=$2/data
PATH=$2/cli:$2/daemon:$PATH
scratch=$(mktemp --directory)
trap 'rm -rf "$scratch"' EXIT
# Neither the user's files nor the user's daemon play a part.
export XDG_CONFIG_HOME=$scratch XDG_CONFIG_DIRS=$scratch
export DBUS_SESSION_BUS_ADDRESS=unix:path=$scratch/no-bus

fail() {
    echo "$*" >&2
    exit 1
}

check_settings_page() {
    "$data/fill_template" "$source_folder/data/settings.md.in" |
        diff "$source_folder/docs/settings.md" - ||
        fail "docs/settings.md is out of date; run: ninja -C build update-docs"
}

check_sample_config() {
    [[ -z $(upmix check --print "$data/upmixd.conf") ]] || fail "the sample config sets something"
    upmix list >"$scratch/defaults" 2>/dev/null
    mkdir "$scratch/upmixd"
    sed -E 's/^#([a-z)]|   )/\1/' "$data/upmixd.conf" >"$scratch/upmixd/upmixd.conf"
    [[ $(upmix check --print) == *'centre.gain_db = 0;'*'bluez_output'* ]] ||
        fail "the sample config is not valid with its comments removed"
    upmix list 2>/dev/null | diff "$scratch/defaults" - || fail "the sample's values are not defaults"
}

check_flags_are_in() {
    local page=$1 flag
    for flag in $("${@:2}" --help | grep -oE -- '--[a-z-]+'); do
        grep -qF -- "${flag//-/\\-}" "$data/$page" || fail "$page lacks $flag of ${*:2}"
        grep -qF -- "$flag" "$data/_upmix" || fail "zsh's completion lacks $flag of ${*:2}"
    done
}

check_manual() {
    local command commands
    commands=$(upmix --help | sed -nE 's/^  ([a-z]+) .*/\1/p')
    [[ $commands == *status*render* ]] || fail "found no commands in upmix --help"
    for command in $commands; do
        grep -qE "^.fB$command.fR" "$data/upmix.1" || fail "upmix.1 lacks $command"
        check_flags_are_in upmix.1 upmix "$command"
    done
    check_flags_are_in upmix.1 upmix eq search
    check_flags_are_in upmix.1 upmix eq get
    check_flags_are_in upmixd.1 upmixd
}

# The first argument is what bash must offer for the last of the other words.
check_completion() {
    COMP_WORDS=("${@:2}")
    COMP_CWORD=$(($# - 2))
    _upmix "$2" "${COMP_WORDS[-1]}" || true
    [[ ${COMPREPLY[*]} == "$1" ]] || fail "\"${*:2}\" completes to \"${COMPREPLY[*]}\", not \"$1\""
}

check_settings_page
check_sample_config
check_manual
if command -v shellcheck >/dev/null; then
    shellcheck --shell bash "$data/upmix"
fi
# shellcheck source=/dev/null
source "$data/upmix"
check_completion 'status' upmix sta
check_completion '--json' upmix status --j
check_completion 'search get' upmix eq ''
check_completion '--device' upmix eq get --d
check_completion 'centre.width' upmix get centre.w
check_completion 'bass.mode=' upmix set bypass = true bass.m
check_completion 'normal low high' upmix set latency =
check_completion '5.1 5.1\(side\) 5.1.2 5.1.4' upmix render --layout 5.1
check_completion 'karaoke' upmixd --set preset = k
