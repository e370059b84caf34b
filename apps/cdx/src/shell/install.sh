#!/usr/bin/env bash
# Installs cdx. Nothing runs until the last line, so a cut-off download does nothing.
set -euo pipefail

# The server fills these in. With no API_KEY, the machine gets one for its join key.
BASE_URL=''
API_KEY=''
FQDN=''
CODEX_VERSION=''
FORCE_IPV4=''
PIN=''
INSTALLATION_ID=''

CA_FILE=${CDX_CA_FILE:-${CURL_CA_BUNDLE:-}}
IS_LINK=${API_KEY:+1}
KEEPS_CDX=
# Unset first, so that no program inherits it under either name.
unset JOIN_KEY
JOIN_KEY=${CDX_JOIN_KEY:-}
unset CDX_JOIN_KEY

say() { printf 'cdx: %s\n' "$*" >&2; }

fail() {
  say "$*"
  [ -z "$IS_LINK" ] || say 'This install command works only once. To get a new one, add the host again in the console.'
  exit 1
}

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

# The key goes in through a pipe, because any user can read a process's arguments.
curl_with() {
  printf 'header = "%s"\n' "$1" |
    curl ${FORCE_IPV4:+-4} ${CA_FILE:+--cacert "$CA_FILE"} ${PIN:+--insecure --pinnedpubkey "$PIN"} --config - --globoff --silent --show-error --connect-timeout 20 --max-time 120 "${@:2}"
}

# A text field of the JSON on standard input.
field() { sed -En "s/.*\"$1\":\"(([^\"\\]|\\\\.)*)\".*/\\1/p" | tr -d '[:cntrl:]'; }

join_fleet() {
  local name answer
  JOIN_KEY=$(printf %s "$JOIN_KEY" | tr -d '[:space:]')
  [ -n "$JOIN_KEY" ] || fail 'CDX_JOIN_KEY is empty or not set. Set it to a join key, and export it.'
  [[ $JOIN_KEY =~ ^cfj_[0-9a-f]{64}$ ]] || fail 'CDX_JOIN_KEY is not a join key, which is cfj_ and 64 more characters.'
  name=$(printf %s "${CDX_NAME:-$(uname -n)}" | tr -d '[:cntrl:]' | sed 's/["\\]/\\&/g')
  answer=$(curl_with "X-Join-Key: $JOIN_KEY" --header 'Content-Type: application/json' --data-binary "{\"name\":\"$name\"}" "$BASE_URL/join") ||
    fail "Could not reach $BASE_URL."
  API_KEY=$(field api_key <<<"$answer")
  FQDN=$(field fqdn <<<"$answer")
  [ -z "$API_KEY" ] || return 0
  [[ $answer != *'"errors"'* ]] || fail 'CDX_NAME must be one line of at most 240 characters.'
  answer=$(field message <<<"$answer")
  fail "${answer:-$BASE_URL did not answer as a Codex Fleet server does}."
}

download() {
  local file=$1 headers status expected
  headers=$(curl_with "X-API-Key: $API_KEY" --dump-header - --output "$file" "$BASE_URL/wrapper/download" | tr -d '\r') ||
    fail "Could not download from $BASE_URL."

  status=$(awk '/^HTTP\// { status = $2 } END { print status }' <<<"$headers")
  [ "$status" = 200 ] || fail "The server answered HTTP $status: $(head -c 200 "$file" | tr -cd '[:print:]')"
  expected=$(awk 'tolower($1) == "x-sha256:" { print $2 }' <<<"$headers")
  [ "$(sha256 <"$file")" = "$expected" ] || fail 'The download does not match its checksum.'
}

# One of the settings on the last line of a cdx.
setting_of() { tail -n 1 "$1" 2>/dev/null | sed -n "s/^cdx\.main(.*\"$2\":\"\([^\"]*\)\".*/\1/p" | tr -cd '[:print:]' || true; }

# What the fleet says to the key in a cdx. It is 401 for one that was removed, and for another fleet's, which is not sent.
status_of() {
  [ "$(setting_of "$1" installationId)" = "$INSTALLATION_ID" ] || { printf 401 && return; }
  curl_with "X-API-Key: $(setting_of "$1" apiKey)" --output /dev/null --write-out '%{http_code}' "$BASE_URL/wrapper" || true
}

# Decides what becomes of a cdx that is there already.
meet_old_cdx() {
  local old=$1 other answer
  [ -z "${CDX_REPLACE:-}" ] || return 0
  other=$(setting_of "$old" fqdn)
  [ -n "$other" ] && [ "$other" != "$FQDN" ] || return 0
  case $IS_LINK:$(status_of "$old") in
    *:401) return 0 ;;
    :000 | :429 | :5??) fail "The fleet cannot say now whether $old still belongs to it. Try again later." ;;
    # So that a provisioning tool may run the join command any number of times.
    :200)
      API_KEY=$(setting_of "$old" apiKey) FQDN=$other
      # One with an address that has closed, or an authority that was replaced, is fetched anew.
      if "$old" --self-test </dev/null >/dev/null 2>&1; then KEEPS_CDX=1; fi
      say "This machine is in the fleet already, as $other, so it keeps its key. To join as a new host, set CDX_REPLACE=1."
      return 0
      ;;
  esac

  # Machines that share a home share its cdx too, and a second key there would shut the first machine out.
  say "$old belongs to $other, another host of this fleet. If that machine shares this home, replacing it would shut that machine out."
  say "- To run both as one host, install nothing, and turn on \"Allow any address\" for $other in the console."
  say "- To keep them apart, end the install command with: | CDX_INSTALL_DIR=FOLDER bash"
  say "  FOLDER must be on this machine's own disk, and come first on its PATH."
  say "- If this is the same machine under a new name, end it with: | CDX_REPLACE=1 bash"
  if [ -t 2 ] && read -r -p 'cdx: Replace it? [y/N] ' answer </dev/tty && [[ $answer == [yY]* ]]; then return 0; fi
  fail 'Nothing is changed.'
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

share_with_group() {
  [ -n "${CDX_GROUP:-}" ] || return 0
  chgrp -- "$CDX_GROUP" "$1" || fail "Cannot give cdx to the group $CDX_GROUP."
  chmod 750 "$1"
}

# So that later runs, and cron, need no variable.
keep_ca_file() {
  local data=${XDG_DATA_HOME:-$HOME/.local/share}/cdx
  [ -z "$CA_FILE" ] || [ "$CA_FILE" -ef "$data/ca.pem" ] || { mkdir -p "$data" && cat -- "$CA_FILE" >"$data/ca.pem"; }
}

install_cdx() {
  [ -n "$API_KEY" ] || join_fleet
  download "$draft"
  # The file holds the key, so it is for its owner, and for CDX_GROUP if that is set.
  chmod 700 "$draft"
  share_with_group "$draft"
  mv -f "$draft" "$1"
  say "Installed $1 for $FQDN.${CODEX_VERSION:+ The fleet runs Codex $CODEX_VERSION.}"
}

wants_service() {
  [[ ! ${CDX_SERVICE:-} =~ ^([Oo][Ff][Ff]|0|[Nn][Oo]|[Ff][Aa][Ll][Ss][Ee])$ && $(tail -n 1 "$1") != *'"isEphemeral":true'* ]]
}

main() {
  local folder
  folder=$(choose_folder)
  mkdir -p -- "$folder" || fail "Cannot create $folder. Set CDX_INSTALL_DIR to a folder that you can write to."
  folder=$(CDPATH='' cd -- "$folder" && pwd)
  [ ! -d "$folder/cdx" ] || fail "$folder/cdx is a folder. Move it, or set CDX_INSTALL_DIR."
  draft=$(mktemp "$folder/.cdx-download-$$-XXXXXX") || fail "Cannot write to $folder. Set CDX_INSTALL_DIR to another folder."
  trap 'rm -f "$draft"' EXIT

  meet_old_cdx "$folder/cdx"
  if [ -n "$KEEPS_CDX" ]; then share_with_group "$folder/cdx"; else install_cdx "$folder/cdx"; fi
  keep_ca_file
  if [ -n "${SUDO_USER:-}" ] && [ "$(id -u)" = 0 ] && [ -z "${CDX_GROUP:-}" ]; then
    say "Only root can run it. For $SUDO_USER, install without sudo, or give the file to a group with chgrp and chmod 750."
  fi

  CDX_SERVICE=off "$folder/cdx" sync </dev/null ||
    say 'The first sync failed. Fix the problem above, and run cdx sync. The fleet forgets a new host that has not reached it within 30 minutes.'
  if wants_service "$folder/cdx"; then "$folder/cdx" service install </dev/null || say 'To try again, run: cdx service install'; fi
  if [ "${CDX_SHIM:-}" = 1 ]; then "$folder/cdx" shim on </dev/null || true; fi
  if is_on_path "$folder"; then
    say 'To start Codex, run: cdx'
  else
    say "$folder is not on PATH. Add this to your shell's profile: export PATH=$(printf %q "$folder"):\"\$PATH\""
  fi
}

main
