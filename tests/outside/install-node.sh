#!/usr/bin/env bash
# Installs the given version of Node outside the checkout, and prints the folder to put on PATH. Linux only.
set -euo pipefail
source "$(dirname "$0")/debian.sh"

folder="$tools/node-$1"
if [ ! -f "$folder/installed" ]; then
  mkdir -p "$folder"
  cd "$folder"
  tar -xzf "$(npm pack --silent "node-linux-$(node -p process.arch)@$1")" --strip-components=1
  rm ./*.tgz
  touch installed
fi
echo "$folder/bin"
