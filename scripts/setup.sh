# Sourced by the other scripts: what a new machine needs before Boresight can draw.
# shellcheck shell=bash

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 2

command -v cargo >/dev/null || {
  echo "Rust is not installed. Get it from https://rustup.rs and run this again." >&2
  exit 2
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
apt_install() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -eq 0 ] && return
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}"
}

# Installs Mesa if the given build of Boresight finds no adapter.
require_adapter() {
  local status=0
  "$@" doctor >/dev/null 2>&1 || status=$?
  [ "$status" -eq 0 ] && return
  if [ "$status" -eq 3 ] && [ "$(uname)" = Linux ]; then
    echo "This machine has no graphics adapter that works. Installing Mesa's software renderer." >&2
    if command -v apt-get >/dev/null; then
      apt_install mesa-vulkan-drivers libvulkan1
    elif command -v dnf >/dev/null; then
      as_root dnf install -y mesa-vulkan-drivers vulkan-loader
    elif command -v pacman >/dev/null; then
      as_root pacman -S --needed --noconfirm vulkan-swrast vulkan-icd-loader
    fi
  fi
  "$@" doctor
}

build_release() {
  cargo build --locked --release
  require_adapter cargo run --locked --quiet --release --
}
