# What the tests of each kind of install share. They set $checkout.
# shellcheck shell=bash disable=SC2154

has_six_channels() {
    [[ $(soxi -V1 -c "$1") == 6 ]]
}

# It leaves song.wav behind.
renders_through_the_module() {
    sox --null --rate 48000 --channels 2 song.wav synth 2 pinknoise pinknoise vol 0.1
    upmix render song.wav coded.opus
    upmix render coded.opus rendered.wav
    has_six_channels rendered.wav
}

# live FOLDER CASE: a live test, on the programs in that folder.
live() {
    UPMIX=$1/upmix UPMIXD=$1/upmixd UPMIX_GUI=$1/upmix-gui UPMIX_QUANTUM=4096 \
        "$checkout/scripts/private-session" python3 -B "$checkout/tests/live/run.py" --case "$2"
}

# Runs each function step_NAME of a file in order, and prints "N passed, N failed".
run_steps() {
    local passed=0 failed=0 step status
    while read -r step; do
        (
            set -eE
            trap 'echo "line $LINENO: $BASH_COMMAND" >&2' ERR
            "$step"
        ) </dev/null
        status=$?
        if ((status == 0)); then
            echo "ok ${step#step_}"
            ((++passed))
        else
            echo "FAILED ${step#step_}"
            ((++failed))
        fi
    done < <(grep --only-matching '^step_\w*' "$1")
    echo "$passed passed, $failed failed"
    ((failed == 0))
}
