#!/usr/bin/env bash
# Installs cdx for the current user. Nothing runs until the last line, so a cut-off download does nothing.
set -euo pipefail

# The server fills these in.
BASE_URL=''
API_KEY=''
FQDN=''
CODEX_VERSION=''
FORCE_IPV4=''

say() { printf 'cdx: %s\n' "$*" >&2; }

fail() {
  say "$*"
  say 'This install link is now used up. Register the host again to get a new one.'
  exit 1
}

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

download() {
  local file=$1 headers status expected
  # The key goes in through a pipe, because any user can read a process's arguments.
  headers=$(printf 'header = "X-API-Key: %s"\n' "$API_KEY" |
    curl ${FORCE_IPV4:+-4} --config - --globoff --silent --show-error --connect-timeout 20 --max-time 120 \
      --dump-header - --output "$file" "$BASE_URL/wrapper/download" | tr -d '\r') ||
    fail "Could not download from $BASE_URL."

  status=$(awk '/^HTTP\// { status = $2 } END { print status }' <<<"$headers")
  [ "$status" = 200 ] || fail "The server answered HTTP $status: $(head -c 200 "$file" | tr -cd '[:print:]')"
  expected=$(awk 'tolower($1) == "x-sha256:" { print $2 }' <<<"$headers")
  [ "$(sha256 <"$file")" = "$expected" ] || fail 'The download does not match its checksum.'
}

has_node() {
  command -v node >/dev/null && node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'
}

main() {
  local folder=${CDX_INSTALL_DIR:-$HOME/.local/bin}
  mkdir -p -- "$folder" || fail "Cannot create $folder. Set CDX_INSTALL_DIR to a folder that you can write to."
  folder=$(CDPATH='' cd -- "$folder" && pwd)
  [ ! -d "$folder/cdx" ] || fail "$folder/cdx is a folder. Move it, or set CDX_INSTALL_DIR."
  draft=$(mktemp "$folder/.cdx.XXXXXX") || fail "Cannot write to $folder. Set CDX_INSTALL_DIR to another folder."
  trap 'rm -f "$draft"' EXIT

  download "$draft"
  chmod 700 "$draft"
  mv -f "$draft" "$folder/cdx"
  say "Installed $folder/cdx for $FQDN."

  if has_node; then
    "$folder/cdx" sync </dev/null || say 'The first sync failed. cdx tries again each time it runs.'
  else
    say 'cdx needs Node 20 or later. Install it and run cdx sync within 30 minutes, or the fleet forgets this host.'
  fi
  if [ -z "${CDX_CODEX_BIN:-}" ] && ! command -v codex >/dev/null; then
    say "Codex is not on PATH. Install it with: npm install -g @openai/codex${CODEX_VERSION:+@$CODEX_VERSION}"
  fi
  case ":$PATH:" in
    *":$folder:"*) say 'Run it with: cdx' ;;
    *) say "That folder is not on PATH. Add this to your shell's profile: export PATH=$(printf %q "$folder"):\"\$PATH\"" ;;
  esac
}

main
