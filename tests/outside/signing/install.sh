#!/usr/bin/env bash
# Installs zstd for GNU tar, and Sigstore's Python client in an environment of its own.
set -euo pipefail
source "$(dirname "$0")/../debian.sh"

command -v zstd >/dev/null || install_debian_packages zstd
python="$tools/sigstore-python"
if [ ! -x "$python/bin/sigstore" ]; then
  python3 -c 'import ensurepip' 2>/dev/null || install_debian_packages python3 python3-venv
  python3 -m venv "$python"
  "$python/bin/pip" install --quiet sigstore==4.6.0
fi
