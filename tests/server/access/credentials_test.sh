#!/bin/bash
# The command line presents a certificate and a token, and asks for health without either.
#
#   credentials_test.sh FOLDER_OF_THE_PROGRAMS
PATH=$(realpath "$1"):$PATH
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../support/common.sh"
cd "$scratch" || exit

make_certificate client
token='token-of-the-deployer'
printf '%s\n' "portal check cert:client" "deployer admin $token" >tokens
printf '\xEF\xBB\xBF%s\r\n' "$token" >token
echo '{name: one, users: {a: {}}, steps: {s: {users: a}}}' >one.yaml
start_tls_server --tls-client-ca client.pem --tokens tokens
mutual=(--tls-ca server.pem --tls-cert client.pem --tls-key client.key)

expect 0 '*serving*' foureyes health --tls-ca server.pem
expect 4 '*not available*' foureyes health
expect 4 '*client certificate*' foureyes schemas list --tls-ca server.pem
expect 4 '*"portal" has "check"*' foureyes register one.yaml "${mutual[@]}"
expect 0 '*one*' foureyes register one.yaml "${mutual[@]}" --token-file token
FOUREYES_TOKEN=$token expect 0 '*deployer*' foureyes audit list "${mutual[@]}"
expect 0 '*allow*' foureyes check one s a "${mutual[@]}"
expect 2 '*one word*' foureyes schemas list "${mutual[@]}" --token-file tokens

stop_server
expect 4 '*not available*' foureyes health --tls-ca server.pem
