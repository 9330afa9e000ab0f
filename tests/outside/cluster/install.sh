#!/usr/bin/env bash
# Installs Debian's PostgreSQL, nginx and Chromium, and moto from PyPI as the S3 server. The tests start each on loopback.
set -euo pipefail
source "$(dirname "$0")/../debian.sh"

version=5.2.1
folder="$tools/moto"

compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_debian_packages postgresql
install_chromium
bash "$(dirname "$0")/../nginx/install.sh"

[ "$(cat "$folder/installed" 2>/dev/null)" = "$version" ] && exit 0
python3 -c 'import ensurepip' 2>/dev/null || install_debian_packages python3-venv
python3 -m venv --clear "$folder"
# The `server` extra would bring the libraries of every other AWS service along.
"$folder/bin/pip" install --quiet --no-compile --disable-pip-version-check "moto[s3]==$version" flask flask-cors
echo "$version" >"$folder/installed"
