# shellcheck shell=bash
# Sourced by the tests of this folder, which then run in a scratch folder, with the programs of the
# folder $1 on the path. What they start in the background ends with them.
set -euo pipefail
PATH=$(realpath "$1"):$PATH
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
export root
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null; wait; rm -r "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "$*" >&2
  tail ./*.log >&2
  exit 1
}

eventually() {
  local end=$((SECONDS + 90))
  until "$@"; do
    ((SECONDS < end)) || fail "Gave up on: $*"
    sleep 0.1
  done
}

# Writes NAME.pem, which is its own authority, and NAME.key.
make_certificate() {
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj "/CN=$1" \
    -out "$1.pem" -keyout "$1.key" "${@:2}" 2>openssl.log
}

# With TLS, on loopback. Arguments are further flags.
start_server() {
  make_certificate server -addext subjectAltName=IP:127.0.0.1
  foureyes-server --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0 --store memory \
    --tls-cert server.pem --tls-key server.key "$@" 2>server.log &
  eventually grep -qs '"serving"' server.log
  FOUREYES_SERVER=$(jq -r '.address // empty' server.log)
  export FOUREYES_SERVER
}
