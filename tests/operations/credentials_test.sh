#!/bin/bash
# The command line presents a certificate and a token, and asks for health without either.
#
#   credentials_test.sh FOLDER_OF_THE_PROGRAMS
# shellcheck source=tests/operations/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# expect EXIT_CODE WORDS ARGUMENT...
expect() {
  local code=0
  foureyes "${@:3}" >output.log 2>&1 || code=$?
  ((code == $1)) || fail "foureyes ${*:3} exited with $code."
  grep -qF -- "$2" output.log || fail "foureyes ${*:3} did not say: $2"
}

make_certificate client
token='token-of-the-deployer'
printf '%s\n' "portal check cert:client" "deployer admin $token" >tokens
printf '\xEF\xBB\xBF%s\r\n' "$token" >token
echo '{name: one, users: {a: {}}, steps: {s: {users: a}}}' >one.yaml
start_server --tls-client-ca client.pem --tokens tokens
mutual=(--tls-ca server.pem --tls-cert client.pem --tls-key client.key)

expect 0 serving health --tls-ca server.pem
expect 4 "not available" health
expect 4 "client certificate" schemas list --tls-ca server.pem
expect 4 '"portal" has "check"' register one.yaml "${mutual[@]}"
expect 0 one register one.yaml "${mutual[@]}" --token-file token
FOUREYES_TOKEN=$token expect 0 deployer audit list "${mutual[@]}"
expect 0 allow check one s a "${mutual[@]}"
expect 2 "one word" schemas list "${mutual[@]}" --token-file tokens

kill %+
wait
expect 4 "not available" health --tls-ca server.pem
