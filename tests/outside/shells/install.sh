#!/usr/bin/env bash
# Installs zsh and fish, and tmux to type into them.
set -euo pipefail
source "$(dirname "$0")/../debian.sh"

type zsh fish tmux &>/dev/null || install_debian_packages zsh fish tmux
