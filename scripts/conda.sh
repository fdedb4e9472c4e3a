# Sourced by the scripts that need something which Debian does not have.
# shellcheck shell=bash

# Makes a folder that holds the named packages of conda-forge, unless it has them: conda_install FOLDER PACKAGE ...
conda_install() {
  [ "$(cat "$1/installed" 2>/dev/null)" = "$*" ] && return
  command -v micromamba >/dev/null || {
    echo "micromamba is not on the PATH. It is needed to install ${*:2} from conda-forge." >&2
    echo "Install it as https://mamba.readthedocs.io describes, and run this again." >&2
    exit 2
  }
  rm -rf "$1"
  micromamba create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "${@:2}"
  echo "$*" >"$1/installed"
}
