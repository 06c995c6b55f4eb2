#!/bin/bash
# The packages that CPack makes from the BUILD folder are sound. They are unpacked, not installed.
build=$(realpath "$1")
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/common.sh"
cd "$scratch" || exit

cpack --config "$build/CPackConfig.cmake" -B "$scratch" -D CPACK_DEBIAN_COMPRESSION_TYPE=none
expect 0 '*libgrpc++*libpq5*' dpkg-deb --field foureyes_*.deb Depends
expect 0 '*/foureyes-config.cmake*' dpkg-deb --contents libfoureyes-dev_*.deb
dpkg-deb --raw-extract foureyes_*.deb root
expect 0 600 stat --format %a "root$(<root/DEBIAN/conffiles)"

# The check looks for the unit's program, and only warns about a setting that it does not know.
sed -E "s,^ExecStart=|sqlite:,&$scratch/root," \
  root/lib/systemd/system/foureyes.service >foureyes.service
systemd-analyze verify --man=no ./foureyes.service 2>verify.log || fail "$(<verify.log)"
! grep foureyes.service verify.log || fail "systemd has doubts about the unit"

unit_setting() { sed -n "s/^$1=//p" foureyes.service; }
unit_server() { exec env "$(unit_setting Environment)" "$(unit_setting ExecStart)" "$@"; }
expect_service unit_server root/usr/bin/foureyes
