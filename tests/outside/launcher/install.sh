#!/usr/bin/env bash
# Installs a C compiler for the launchers, and `script` to give them a terminal.
set -euo pipefail
source "$(dirname "$0")/../debian.sh"

type cc script &>/dev/null || install_debian_packages gcc libc6-dev bsdutils
