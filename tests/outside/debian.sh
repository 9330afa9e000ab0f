# What the suites' install scripts share. Source it.

tools="${MOCHID_TEST_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/mochid-test-tools}"

install_debian_packages() {
  apt-get -o DPkg::Lock::Timeout=300 update -qq
  DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "$@"
}

install_chromium() {
  command -v chromium >/dev/null || install_debian_packages chromium fonts-dejavu-core
}
