#!/bin/sh
# Starts the JavaScript below on Node 20 or later, and first fetches a private Node if this host has none.
# This file holds its host's API key: keep it private.

# Names start with `cdx`, because the shell would hand on a user's variable that it had changed.
# The server fills this one in.
CDX_FLEET_NODE_URL=''

cdx_data=${XDG_DATA_HOME:-$HOME/.local/share}/cdx

fail() {
  printf 'cdx: %s\n' "$*" 'Install Node 20 or later, and run cdx again.' >&2
  exit 127
}

# Prints the program behind that Node, which may be a version manager's shim. Fails if it is too old.
if_recent() { "$1" -p 'parseInt(process.versions.node) >= 20 ? process.execPath : process.exit(1)' </dev/null 2>/dev/null; }

fetch() { curl --fail --silent --show-error --location --connect-timeout 20 --max-time 1200 --output "$2" "$1"; }

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

install_node() {
  cdx_from=${CDX_NODE_URL:-$CDX_FLEET_NODE_URL}
  case $(uname -s) in
    Linux) cdx_system=linux ;;
    Darwin) cdx_system=darwin ;;
    *) fail 'Node is not on PATH, and cdx can fetch it only for Linux and macOS.' ;;
  esac
  case $(uname -m) in
    x86_64 | amd64) cdx_cpu=x64 ;;
    aarch64 | arm64) cdx_cpu=arm64 ;;
    *) fail 'Node is not on PATH, and cdx can fetch it only for x64 and arm64.' ;;
  esac

  echo "cdx: This host has no Node 20 or later. Fetching one into $cdx_data/node" >&2
  cdx_draft=$(mkdir -p "$cdx_data" && mktemp -d "$cdx_data/.node.XXXXXX") || fail "Cannot write to $cdx_data."
  trap 'rm -rf "$cdx_draft"' EXIT
  trap 'exit 130' HUP INT TERM
  fetch "$cdx_from/SHASUMS256.txt" "$cdx_draft/sums" || fail "Could not download from $cdx_from."
  cdx_entry=$(grep -E "^[0-9a-f]{64}  node-v[0-9.]+-$cdx_system-$cdx_cpu\.tar\.gz\$" "$cdx_draft/sums" | head -n 1)
  [ -n "$cdx_entry" ] || fail "$cdx_from has no Node for $cdx_system on $cdx_cpu."
  fetch "$cdx_from/${cdx_entry#*  }" "$cdx_draft/archive" || fail "Could not download from $cdx_from."
  [ "$(sha256 <"$cdx_draft/archive")" = "${cdx_entry%%  *}" ] || fail 'The download of Node does not match its checksum.'

  mkdir "$cdx_draft/node" || fail "Cannot write to $cdx_data."
  tar -xzof "$cdx_draft/archive" -C "$cdx_draft/node" --strip-components 1 || fail 'Could not unpack Node.'
  if_recent "$cdx_draft/node/bin/node" >/dev/null || fail 'That Node does not run on this system.'
  # Into the folder rather than onto the name, so that of two runs at once the second fails and keeps the first's.
  [ -x "$cdx_data/node/bin/node" ] || mv "$cdx_draft/node" "$cdx_data" || [ -x "$cdx_data/node/bin/node" ] || fail "Cannot write to $cdx_data/node."
  rm -rf "$cdx_draft"
}

# At its exit Codex waits 2 seconds for an MCP server's process group to empty, which the server's zombie prevents.
# So the memory server leaves that group. It still ends with its input. Neither sh nor Node can do that, but Perl can.
if [ "$*" = --memory-server ] && [ -z "${CDX_REGROUPED:-}" ] && [ ! -t 0 ] && perl -e 1 </dev/null 2>/dev/null; then
  export CDX_REGROUPED=1
  exec perl -e 'setpgrp(0, getpgrp(getppid())); exec @ARGV' -- /bin/sh "$0" "$@"
fi

# Each Node is asked for its version once, so that a launch starts no process but the one that it needs.
{ read -r cdx_checked && read -r cdx_known; } 2>/dev/null <"$cdx_data/node-checked"
if cdx_node=$(command -v node); then
  [ "$cdx_node" = "$cdx_checked" ] && [ -x "$cdx_known" ] && exec "$cdx_known" -- "$0" "$@"
  if cdx_program=$(if_recent "$cdx_node") && [ -x "$cdx_program" ]; then
    { mkdir -p "$cdx_data" && printf '%s\n' "$cdx_node" "$cdx_program" >"$cdx_data/node-checked"; } 2>/dev/null
    exec "$cdx_program" -- "$0" "$@"
  fi
fi
# Cron and IDEs lack the PATH of a version manager.
[ -x "$cdx_known" ] && exec "$cdx_known" -- "$0" "$@"
[ -x "$cdx_data/node/bin/node" ] || install_node
exec "$cdx_data/node/bin/node" -- "$0" "$@"
