#!/bin/bash
# An example in another language works against the server in the BUILD folder.
#
#   tests/package/examples.sh BUILD python|node|bpmn-engine
build=$(realpath "$1")
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/common.sh"
cd "$source_folder/examples/$2" || exit

[[ ! -f package.json ]] || "$source_folder/scripts/node-modules" .

start_server "$build/bin/foureyes-server" --store memory --schemas ..
case $2 in
  python)
    protoc -I../../proto -I/usr/include --python_out="$scratch" --grpc_out="$scratch" \
      --plugin=protoc-gen-grpc="$(command -v grpc_python_plugin)" ../../proto/foureyes/v1/*.proto
    # Debian's Python, as only it has Debian's modules.
    expect_checks env PYTHONPATH="$scratch" /usr/bin/python3 -B check.py
    ;;
  node) expect_checks node check.js ;;
  bpmn-engine)
    "$build/bin/foureyes" register ../invoice/invoice.yaml
    npm test
    expect 0 '*INSTANCE_STATE_FINISHED' node demo.js
    ;;
  *) fail "there is no test for $2" ;;
esac
