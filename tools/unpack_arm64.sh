#!/usr/bin/env bash
# Unpacks Debian's arm64 packages, with all that they need, into a new folder. It uses this machine's
# sources for apt, and changes nothing that is installed. Usage: unpack_arm64.sh FOLDER PACKAGE...
set -euo pipefail

work="$1.unfinished"
rm -rf "$work"
mkdir -p "$work"/{root,state/lists/partial,cache/archives/partial}
touch "$work/status"
options=(-q -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State=$work/state"
  -o "Dir::State::status=$work/status" -o "Dir::Cache=$work/cache")
apt-get "${options[@]}" update
apt-get "${options[@]}" install -y --download-only --no-install-recommends "${@:2}"
for package in "$work"/cache/archives/*.deb; do dpkg-deb --extract "$package" "$work/root"; done

# An absolute link would lead to this machine's own files.
find "$work/root" -type l -lname '/*' | while read -r link; do
  ln -sfnr "$work/root$(readlink "$link")" "$link"
done
mv "$work/root" "$1"
rm -rf "$work"
