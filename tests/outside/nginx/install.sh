#!/usr/bin/env bash
# Installs Debian's nginx. The test runs the program itself, on loopback, and has no use for the package's service.
set -euo pipefail

PATH="$PATH:/usr/sbin" command -v nginx >/dev/null && exit 0
apt-get -o DPkg::Lock::Timeout=300 update -qq
DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends nginx
