#!/usr/bin/env bash
# Packs what `meson install` gives from the build folder $1 into a Debian package there.
set -euo pipefail
build=$(realpath "$1")
packages=$(dirname "${BASH_SOURCE[0]}")/../packages.txt
# What a user's own program needs to compile and link.
for_programs=$(awk '$3 == "library" { printf "%s%s", separator, $2; separator = ", " }' "$packages")
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cd "$stage"

meson install -C "$build" --no-rebuild --quiet --strip --destdir "$stage/installed"
mkdir -p root/DEBIAN debian
mv "$(dirname "$(dirname "$(find installed -path '*/bin/weft')")")" root/usr
gzip -9n root/usr/share/man/man1/weft.1
mv root/usr/share/doc/weft/{LICENSE,copyright}

version=$(root/usr/bin/weft --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
touch debian/control
depends=$(dpkg-shlibdeps -O root/usr/bin/weft)
cat >root/DEBIAN/control <<TEXT
Package: weft
Version: $version
Architecture: $architecture
Maintainer: The Weft project
Section: science
Priority: optional
Installed-Size: $(du -sk root/usr | cut -f1)
Depends: ${depends#*=}
Recommends: ca-certificates, openssh-client
Suggests: $for_programs
Description: graph-parallel programs on threads, on clusters or in a simulator
 The weft command, and the library and headers for programs of your own.
TEXT
rm -f "$build"/weft_*.deb
dpkg-deb --root-owner-group --build root "$build/weft_${version}_$architecture.deb"
