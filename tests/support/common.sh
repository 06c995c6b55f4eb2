# shellcheck shell=bash
# Sourced by the tests that use foureyes as it is shipped. `scratch` is a folder that is removed
# afterwards, and `source_folder` is the project's root. What they start ends with them.
set -euo pipefail
source_folder=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
scratch=$(mktemp -d)
server_pid=
unset "${!FOUREYES_@}"

clean_up() {
  [[ -z $server_pid ]] || stop_server || true
  jobs -p | xargs --no-run-if-empty kill 2>/dev/null || true
  wait
  rm -rf "$scratch"
}
trap clean_up EXIT

fail() {
  echo "FAILED: $*" >&2
  [[ ! -f $scratch/server.log ]] || tail "$scratch/server.log" >&2
  exit 1
}

eventually() {
  local end=$((SECONDS + 90))
  until "$@"; do
    ((SECONDS < end)) || fail "gave up on: $*"
    sleep 0.1
  done
}

# Writes NAME.pem, which is its own authority, and NAME.key.
make_certificate() {
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -noenc -subj "/CN=$1" \
    -out "$1.pem" -keyout "$1.key" "${@:2}" 2>/dev/null
}

# start_server COMMAND...
# Runs it on a free port of loopback, and sets FOUREYES_SERVER once it serves.
start_server() {
  local started=$SECONDS
  : >"$scratch/server.log"
  "$@" --listen 127.0.0.1:0 --metrics-listen 127.0.0.1:0 2>>"$scratch/server.log" &
  server_pid=$!
  until FOUREYES_SERVER=$(grep -oP '"serving".*?"address":"\K[^"]+' "$scratch/server.log"); do
    kill -0 "$server_pid" 2>/dev/null || fail "the server did not start"
    ((SECONDS - started < 120)) || fail "the server does not serve"
    sleep 0.05
  done
  export FOUREYES_SERVER
}

# The same for foureyes-server, with the certificate server.pem. Arguments are further flags.
start_tls_server() {
  make_certificate server -addext subjectAltName=IP:127.0.0.1
  start_server foureyes-server --store memory --tls-cert server.pem --tls-key server.key "$@"
}

# Returns the server's exit code.
stop_server() {
  local outer=$server_pid inner=$server_pid child
  server_pid=
  # buildah passes no signal on, so the server is sought below it.
  while child=$(pgrep --oldest --parent "$inner"); do inner=$child; done
  kill "$inner" && wait "$outer"
}

# expect EXIT_CODE PATTERN COMMAND...
expect() {
  local output code=0
  output=$("${@:3}" 2>&1) || code=$?
  # shellcheck disable=SC2053  # It is a pattern.
  [[ $code == "$1" && $output == $2 ]] ||
    fail "${*:3}"$'\n'"should exit $1 with: $2"$'\n'"but exits $code with: $output"
}

# expect_service SERVER CLIENT
# Each is a program or a function. The server must have a store that lasts.
expect_service() {
  local server=$1 client=$2
  start_server "$server"
  expect 0 '*purchase-order*' "$client" register - <"$source_folder/examples/purchase-order.yaml"
  expect 0 allow "$client" check purchase-order create_order alice
  expect 1 'deny: *sign_grn*' "$client" check purchase-order create_order bob
  expect 0 '*' "$client" instances start po-1 purchase-order
  expect 0 allow "$client" claim po-1 task-1 create_order alice
  stop_server || fail "the server did not stop cleanly"

  start_server "$server"
  expect 0 '*create_order*alice*' "$client" instances show po-1
  expect 0 allow "$client" claim po-1 task-2 approve_order carol
}

# expect_checks COMMAND...
# An example that takes SCHEMA STEP USER allows only what the running server allows. Stops it.
expect_checks() {
  expect 0 allow "$@" purchase-order create_order alice
  expect 1 'refused: *sign_grn*' "$@" purchase-order create_order bob
  expect 1 'refused: *no-such-schema*' "$@" no-such-schema create_order alice
  stop_server
  expect 1 'refused: *' "$@" purchase-order create_order alice
}
