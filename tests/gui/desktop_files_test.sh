#!/bin/bash
# Validates what the desktop and translators read.
#
#   tests/gui/desktop_files_test.sh DESKTOP_FILE METAINFO_FILE MESSAGE_TEMPLATE
set -euxo pipefail

complaints=$(desktop-file-validate "$1")
[[ -z $complaints ]]
# The project has no home page, and that is the only complaint allowed.
report=$(appstreamcli validate --no-net --no-color "$2") || grep url-homepage-missing <<<"$report"
complaints=$(sed -n '/url-homepage-missing/d; /^[EW]: /p' <<<"$report")
[[ -z $complaints ]]

# One message each from the code, the table of settings, the presets and the desktop file.
messages=$(msgcat --no-wrap "$3")
for message in 'Hold to _Compare' 'Level of the subwoofer.' 'Karaoke' 'Surround Upmixer'; do
    grep --quiet --line-regexp --fixed-strings "msgid \"$message\"" <<<"$messages"
done
