#!/bin/bash
# Runs make for another Debian architecture, with its libraries from a private sysroot and its
# programs under qemu-user:  make.sh armhf|arm64 BUILD=build/armhf TARGET...
set -euo pipefail
cd "$(dirname "$0")/../.."

architecture=$1
shift
case $architecture in
armhf) triplet=arm-linux-gnueabihf emulator=qemu-arm ;;
arm64) triplet=aarch64-linux-gnu emulator=qemu-aarch64 ;;
*) echo "$0: the architecture is armhf or arm64, not \"$architecture\"" >&2 && exit 2 ;;
esac

mapfile -t libraries < <(.ci/install --list build cmocka | grep -x 'lib.*-dev')
root=$(tests/cross/sysroot.sh "$architecture" "${libraries[@]}")
# qemu-user looks in the sysroot first, where fontconfig's one font would hide the system's.
rm -rf "$root/usr/share/fonts"
# The emulated fontconfig keeps its cache there too, and not among the user's.
export XDG_CACHE_HOME=$root/var/cache OLEDD_CACHE=${root%/*}

export PKG_CONFIG_SYSROOT_DIR=$root
# Debian 12 keeps libunibreak outside the folder of its architecture.
export PKG_CONFIG_LIBDIR=$root/usr/lib/$triplet/pkgconfig:$root/usr/lib/pkgconfig:$root/usr/share/pkgconfig
exec make --no-print-directory WERROR=1 CC="$triplet-gcc --sysroot=$root" AR="$triplet-ar" \
    LDFLAGS="-Wl,-rpath-link,$root/usr/lib/$triplet:$root/usr/lib" RUNNER="$emulator -L $root" "$@"
