#!/usr/bin/env bash
# Installs each ecosystem's own clients, servers and checkers, outside the checkout.
set -euo pipefail
source "$(dirname "$0")/../debian.sh"

node_packages=(verdaccio@6.8.0 deno@2.9.6)
python_packages=(twine==7.0.0 pypiserver==2.4.3 uv==0.13.15 hatchling==1.33.0)
# Fetched now, so that Maven needs nothing but loopback during the tests.
compiler_plugin=org.apache.maven.plugins:maven-compiler-plugin:3.13.0
folder="$tools/fanout"

missing=()
for pair in cargo:cargo-web elixir:elixir gpg:gnupg javac:default-jdk-headless mcs:mono-mcs mvn:maven nuget:nuget \
  rebar3:rebar3 unzip:unzip xmllint:libxml2-utils; do
  command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
done
python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
((${#missing[@]} == 0)) || install_debian_packages "${missing[@]}"

wanted="${node_packages[*]} ${python_packages[*]} $compiler_plugin"
[ "$(cat "$folder/installed" 2>/dev/null)" = "$wanted" ] && exit 0
rm -rf "$folder"
mkdir -p "$folder/node" "$folder/warm-up/src/main/java"
cd "$folder"

npm install --prefix node --ignore-scripts --no-audit --no-fund --loglevel=error "${node_packages[@]}"
python3 -m venv python
python/bin/pip install --quiet --disable-pip-version-check "${python_packages[@]}"

echo 'class Empty {}' >warm-up/src/main/java/Empty.java
echo '<project><modelVersion>4.0.0</modelVersion><groupId>a</groupId><artifactId>a</artifactId><version>1</version></project>' >warm-up/pom.xml
mvn --batch-mode --quiet --file warm-up -Dmaven.repo.local="$folder/maven" "$compiler_plugin:compile"
rm -r warm-up
echo "$wanted" >installed
