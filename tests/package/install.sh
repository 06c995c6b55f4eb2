#!/bin/bash
# What `cmake --install` copies from the BUILD folder works by itself, even after a move.
build=$(realpath "$1")
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/common.sh"
cd "$scratch" || exit

cmake --install "$build" --prefix first --component runtime >/dev/null
mv first moved
expect 0 'sat*' moved/bin/foureyes solve moved/share/foureyes/examples/invoice/invoice.yaml
protoc --descriptor_set_out=api.pb -Imoved/share/foureyes/proto -I/usr/include \
  moved/share/foureyes/proto/foureyes/v1/*.proto

installed_server() { exec moved/bin/foureyes-server --store sqlite:data/foureyes.db "$@"; }
expect_service installed_server moved/bin/foureyes
