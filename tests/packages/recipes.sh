#!/bin/bash
# Builds the recipes in FOLDER, and installs, uses and removes their packages. scripts/test-recipes
# runs it. The packages go into an overlay on /usr, so this system stays as it is. Their
# dependencies have other names here, so they are not checked.
#
#   tests/packages/recipes.sh FOLDER [--nocheck]
set -uo pipefail
checkout=$PWD
recipes=$PWD/$1
nocheck=("${@:2}")
source tests/packages/steps.sh

# Both recipes compile the same code with the same flags.
export PATH=/usr/lib/ccache:$PATH CCACHE_DIR=/var/cache/upmixd-ccache CCACHE_NOHASHDIR=1
flags='-O2 -fstack-protector-strong -Wp,-D_GLIBCXX_ASSERTIONS -Wformat -Werror=format-security'
work=$(mktemp --directory)
trap 'rm -rf "$work"' EXIT
install --directory --owner nobody "$work" "$CCACHE_DIR"
chmod 755 "$work"
cp "$recipes"/* "$work"
cd "$work" || exit
# Left alone, ninja runs more compilers than there are processors.
printf '#!/bin/sh\nexec ninja -j %s "$@"\n' "$(nproc)" >ninja
chmod 755 ninja
export NINJA=$work/ninja

as_builder() {
    setpriv --reuid nobody --regid nogroup --clear-groups env HOME="$work" "$@"
}

# The main job, and each other package's. LIBDIR is the distribution's.
use() {
    local libdir=$1 package
    cd "$(mktemp --directory --tmpdir="$work")"
    renders_through_the_module
    live /usr/bin sink/pw_play_matches_render
    live /usr/bin window/it_starts_the_daemon_and_mends_what_the_doctor_finds
    ffmpeg -v error -i song.wav -af "ladspa=$libdir/ladspa/upmix.so:upmix_5_1" ladspa.wav
    LV2_PATH=$libdir/lv2 lv2file -i song.wav -o lv2.wav urn:upmixd:upmix_5_1
    has_six_channels ladspa.wav
    has_six_channels lv2.wav
    # shellcheck disable=SC2046
    cc "$checkout/plugins/library/example.c" -Wl,-rpath,"$libdir" \
        $(PKG_CONFIG_PATH=$libdir/pkgconfig pkg-config --cflags --libs upmix)
    [[ $(sox song.wav --type f32 - | ./a.out | wc --bytes) == $((2 * 48000 * 6 * 4)) ]]
    for package in upmixd upmix-gui upmix-plugins libupmix; do
        grep --quiet 'CC BY-SA' "/usr/share/licenses/$package/NOTICE"
    done
}

cover_usr() {
    local layer
    layer=$(mktemp --directory /dev/shm/layer.XXXXXX)
    mkdir "$layer"/{upper,work}
    mount --types overlay --options "lowerdir=/usr,upperdir=$layer/upper,workdir=$layer/work" \
        overlay /usr
    written=$layer/upper
    trap 'umount --lazy /usr' EXIT
}

nothing_is_left() {
    local left
    left=$(find "$written" -mindepth 1 \( -type f -o -type l -o -iname '*upmix*' \))
    echo "$left"
    [[ -z $left ]]
}

step_makepkg_builds_the_pkgbuild() {
    cat /etc/makepkg.conf - >makepkg.conf <<END
CXXFLAGS='$flags'
LDFLAGS=
OPTIONS=(strip docs !debug zipman purge)
PKGEXT=.pkg.tar.zst
END
    as_builder CCACHE_BASEDIR="$work" makepkg --config makepkg.conf --nodeps "${nocheck[@]}"
    as_builder makepkg --config makepkg.conf --printsrcinfo >"$recipes/.SRCINFO"
    cp ./*.pkg.tar.zst "$recipes"
}

step_pacman_installs_and_removes_packages_that_work() {
    cover_usr
    mkdir pacman
    echo $'[options]\nSigLevel = Never' >pacman.conf
    pacman=(pacman --config "$work/pacman.conf" --dbpath "$work/pacman" --noconfirm -dd)
    "${pacman[@]}" --upgrade ./*.pkg.tar.zst
    use /usr/lib
    "${pacman[@]}" --remove upmixd upmix-gui upmix-plugins libupmix
    nothing_is_left
}

step_rpmbuild_builds_the_spec() {
    cp "$checkout/tests/packages/fedora.macros" .rpmmacros
    as_builder CCACHE_BASEDIR="$work" rpmbuild -ba --nodeps --define "optflags $flags" \
        --define "_topdir $work/rpm" --define "_sourcedir $work" --define 'debug_package %{nil}' \
        "${nocheck[@]/#--nocheck/--without=check}" upmixd.spec
    cp rpm/RPMS/*/*.rpm rpm/SRPMS/*.rpm "$recipes"
}

step_rpmlint_finds_no_error() {
    as_builder rpmlint --config "$checkout/tests/packages/rpmlint.toml" rpm/RPMS/*/*.rpm \
        rpm/SRPMS/*.rpm
}

step_rpm_installs_and_removes_packages_that_work() {
    cover_usr
    # Its plug-in that isolates scriptlets does not work in a chroot.
    rpm=(rpm --dbpath "$work/rpmdb" --nodeps --noplugins)
    "${rpm[@]}" --install rpm/RPMS/*/*.rpm
    use /usr/lib64
    "${rpm[@]}" --erase upmixd upmix-gui upmix-plugins libupmix libupmix-devel
    nothing_is_left
}

step_meson_installs_and_removes_its_files() {
    cover_usr
    meson install -C src/build --no-rebuild --quiet
    upmix --version
    ninja -C src/build uninstall >/dev/null
    nothing_is_left
}

run_steps "$checkout/tests/packages/recipes.sh"
