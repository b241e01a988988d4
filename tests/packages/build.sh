#!/bin/bash
# Builds the packages in FOLDER/old and FOLDER/new. scripts/test-packages runs it.
#
#   tests/packages/build.sh FOLDER
set -euo pipefail
cd "$1"
export DEBIAN_FRONTEND=noninteractive

apt-get update -qq
# The new one goes first, so that it has only the packages that it asks for.
apt-get build-dep -qq --yes --no-install-recommends ./new/upmixd >/dev/null
(cd new/upmixd && dpkg-buildpackage --no-sign)
apt-get build-dep -qq --yes --no-install-recommends ./old/upmixd >/dev/null
# It only has to be there to be upgraded, so it need not be fast.
(cd old/upmixd && DEB_BUILD_OPTIONS=nocheck DEB_CXXFLAGS_APPEND='-O0 -g0' \
    dpkg-buildpackage --build=binary --no-sign) >/dev/null

apt-get install -qq --yes --no-install-recommends lintian >/dev/null
# The project has no address and no home page to give. The window's tests check the rest of its
# AppStream data.
excused=bogus-mail-host,bogus-mail-host-in-debian-changelog,appstream-metadata-validation-failed
[[ ${DEB_CXXFLAGS_APPEND:-} != *-g0* ]] || excused+=,debug-file-with-no-debug-symbols
lintian --allow-root --fail-on error,warning --suppress-tags "$excused" new/*.changes
