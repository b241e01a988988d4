#!/bin/bash
# Checks that includes point only down the layers of docs/architecture.md, and that each C library
# is wrapped in one folder.
#
#   tests/layers_test.sh SOURCE_FOLDER
set -euo pipefail
cd "$1"

declare -A may_include=(
    [base]=''
    [dsp]=''
    [engine]='base|dsp'
    [calibration]='base|dsp'
    [config]='base|dsp|engine'
    [media]='base|dsp|engine'
    [bus]='base|engine'
    [pipewire]='base|dsp|engine'
    [plugins]='base|dsp|engine'
    [client]='base|dsp|engine|bus|config'
    [daemon]='base|dsp|engine|bus|config|media|pipewire'
    [cli]='base|dsp|engine|calibration|client|config|media|pipewire'
    [gui]='base|dsp|engine|bus|client|config'
)
declare -A wrapped_in=(
    ['(pipewire|spa)/']=pipewire
    ['systemd/sd-bus']=bus
    ['(ladspa|lv2/)']=plugins
    ['libconfig']=config
    ['curl/']=cli
    ['lib(av|sw)']=media
    ['(adwaita|gtk/|gio/|glib|json-glib/)']=gui
)

breaches() {
    local folder header
    for folder in "${!may_include[@]}"; do
        [[ -d $folder ]] || echo "there is no folder $folder"
        grep -rnE '^#include "[a-z]+/' "$folder" |
            grep -vE "#include \"($folder|${may_include[$folder]})/" || true
    done
    for header in "${!wrapped_in[@]}"; do
        grep -rnE "^#include <$header" "${!may_include[@]}" |
            grep -v "^${wrapped_in[$header]}/" || true
    done
}

found=$(breaches)
[[ -z $found ]] || {
    echo "$found" >&2
    exit 1
}
