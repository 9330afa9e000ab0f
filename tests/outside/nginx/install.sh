#!/usr/bin/env bash
# Installs Debian's nginx. The test runs the program itself, on loopback, and has no use for the package's service.
set -euo pipefail
source "$(dirname "$0")/../debian.sh"

PATH="$PATH:/usr/sbin" command -v nginx >/dev/null || install_debian_packages nginx
