#!/usr/bin/env bash
# Unpacks Debian 13's Cura 5.0, with every library that it loads, into .cura-5/ for the host tests.
# It needs no root, and leaves the system's packages and apt's own state alone.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$PWD/.cura-5
# The launchers hold whole paths, so a folder that has moved is unpacked again.
digest=$(sha256sum "$PWD/scripts/unpack-cura-5.sh")
[[ -f $folder/stamp && $(<"$folder/stamp") == "$digest" ]] && exit

mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
if [[ -z $mirror ]]; then
  echo "apt knows no source of Debian's packages. On Debian, run apt-get update first." >&2
  exit 1
fi

state=$(mktemp -d)
trap 'rm -rf "$state"' EXIT
mkdir -p "$state"/{lists/partial,archives/partial,empty}
touch "$state/status"
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >"$state/sources.list"
# Without the system's hooks, which would clean or refresh the system's own caches.
cat >"$state/apt.conf" <<CONF
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Default-Release;
#clear Acquire::IndexTargets::deb::DEP-11;
Dir::Etc { SourceList "$state/sources.list"; SourceParts "$state/empty"; };
Dir::Etc { Preferences "$state/status"; PreferencesParts "$state/empty"; };
Dir::State { Lists "$state/lists"; status "$state/status"; extended_states "$state/extended_states"; };
Dir::Cache "$state";
APT::Sandbox::User "$(id -un)";
Acquire { Languages "none"; Retries "3"; };
CONF
apt-get -c "$state/apt.conf" -qq update --error-on=any
apt-get -c "$state/apt.conf" -qq install --download-only --no-install-recommends \
  cura cura-engine fdm-materials libgl1-mesa-dri

rm -rf "$folder"
mkdir -p "$folder"
for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$folder"; done

# Cura and CuraEngine need a newer C library than the system's, so each starts through the loader that came with it.
# That takes no chroot, and the loader's path, unlike LD_LIBRARY_PATH, does not reach the Node that the plugin starts.
usr=$folder/usr
loader=("$usr"/lib/*/ld-linux*)
lib=$(dirname "${loader[0]}")
load=("${loader[0]}" --library-path "$lib:$lib/blas:$lib/lapack:$lib/libproxy")
launcher() {
  printf '#!/bin/bash\nexec %s"$@"\n' "$(printf '%q ' "${@:2}")" >"$1"
  chmod +x "$1"
}
mv "$usr/bin/CuraEngine" "$usr/lib/CuraEngine"
launcher "$usr/bin/CuraEngine" "${load[@]}" "$usr/lib/CuraEngine"
launcher "$folder/cura" /usr/bin/env QT_PLUGIN_PATH="$lib/qt6/plugins" QML_IMPORT_PATH="$lib/qt6/qml" \
  "${load[@]}" "$usr/bin/python3" -I "$usr/bin/cura"

echo "$digest" >"$folder/stamp"
