#!/usr/bin/env bash
# Installs cdx. Nothing runs until the last line, so a cut-off download does nothing.
set -euo pipefail

# The server fills these in.
BASE_URL=''
API_KEY=''
FQDN=''
CODEX_VERSION=''
FORCE_IPV4=''

CA_FILE=${CDX_CA_FILE:-${CURL_CA_BUNDLE:-}}

say() { printf 'cdx: %s\n' "$*" >&2; }

fail() {
  say "$*"
  say 'This install command works only once. To get a new one, add the host again in the console.'
  exit 1
}

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

download() {
  local file=$1 headers status expected
  # The key goes in through a pipe, because any user can read a process's arguments.
  headers=$(printf 'header = "X-API-Key: %s"\n' "$API_KEY" |
    curl ${FORCE_IPV4:+-4} ${CA_FILE:+--cacert "$CA_FILE"} --config - --globoff --silent --show-error --connect-timeout 20 --max-time 120 \
      --dump-header - --output "$file" "$BASE_URL/wrapper/download" | tr -d '\r') ||
    fail "Could not download from $BASE_URL."

  status=$(awk '/^HTTP\// { status = $2 } END { print status }' <<<"$headers")
  [ "$status" = 200 ] || fail "The server answered HTTP $status: $(head -c 200 "$file" | tr -cd '[:print:]')"
  expected=$(awk 'tolower($1) == "x-sha256:" { print $2 }' <<<"$headers")
  [ "$(sha256 <"$file")" = "$expected" ] || fail 'The download does not match its checksum.'
}

is_on_path() { [[ ":$PATH:" == *":$1:"* ]]; }

choose_folder() {
  local own=$HOME/.local/bin
  if [ -n "${CDX_INSTALL_DIR:-}" ]; then
    printf %s "$CDX_INSTALL_DIR"
  elif [ "$(id -u)" = 0 ] && [ -w /usr/local/bin ] && is_on_path /usr/local/bin && [ ! -e "$own/cdx" ]; then
    printf /usr/local/bin
  else
    printf %s "$own"
  fi
}

# The file holds the key, so it is for its owner, and for CDX_GROUP if that is set.
set_access() {
  chmod 700 "$1"
  [ -n "${CDX_GROUP:-}" ] || return 0
  chgrp -- "$CDX_GROUP" "$1" || fail "Cannot give cdx to the group $CDX_GROUP."
  chmod 750 "$1"
}

# So that later runs, and cron, need no variable.
keep_ca_file() {
  local data=${XDG_DATA_HOME:-$HOME/.local/share}/cdx
  [ -z "$CA_FILE" ] || [ "$CA_FILE" -ef "$data/ca.pem" ] || { mkdir -p "$data" && cat -- "$CA_FILE" >"$data/ca.pem"; }
}

main() {
  local folder
  folder=$(choose_folder)
  mkdir -p -- "$folder" || fail "Cannot create $folder. Set CDX_INSTALL_DIR to a folder that you can write to."
  folder=$(CDPATH='' cd -- "$folder" && pwd)
  [ ! -d "$folder/cdx" ] || fail "$folder/cdx is a folder. Move it, or set CDX_INSTALL_DIR."
  draft=$(mktemp "$folder/.cdx.XXXXXX") || fail "Cannot write to $folder. Set CDX_INSTALL_DIR to another folder."
  trap 'rm -f "$draft"' EXIT

  download "$draft"
  set_access "$draft"
  keep_ca_file
  mv -f "$draft" "$folder/cdx"
  say "Installed $folder/cdx for $FQDN.${CODEX_VERSION:+ The fleet runs Codex $CODEX_VERSION.}"
  if [ -n "${SUDO_USER:-}" ] && [ "$(id -u)" = 0 ] && [ -z "${CDX_GROUP:-}" ]; then
    say "Only root can run it. For $SUDO_USER, install without sudo, or give the file to a group with chgrp and chmod 750."
  fi

  "$folder/cdx" sync </dev/null ||
    say 'The first sync failed. Fix the problem above, and run cdx sync. The fleet forgets a new host that has not reached it within 30 minutes.'
  if is_on_path "$folder"; then
    say 'To start Codex, run: cdx'
  else
    say "$folder is not on PATH. Add this to your shell's profile: export PATH=$(printf %q "$folder"):\"\$PATH\""
  fi
}

main
