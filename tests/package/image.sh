#!/bin/bash
# The container image is small, runs without privileges, and keeps its data in the volume.
#
#   tests/package/image.sh docker|buildah IMAGE
# shellcheck source=tests/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/common.sh"
readonly engine=$1 image=$2
cd "$scratch" || exit

# in_image PROGRAM ARGUMENT... replaces the shell that calls it.
if [[ $engine == docker ]]; then
  container=$(docker create "$image")
  trap 'clean_up; docker rm --volumes "$container" >/dev/null' EXIT
  docker export "$container" >root.tar
  docker image inspect "$image" >image.json
  in_image() {
    exec docker run --rm --interactive --read-only --cap-drop ALL --network host \
      --volumes-from "$container" --env FOUREYES_SERVER --entrypoint "$1" "$image" "${@:2}"
  }
else
  container=$(buildah from --pull-never "$image")
  trap 'clean_up; buildah rm "$container" >/dev/null' EXIT
  buildah commit --quiet --squash --disable-compression "$container" dir:layers >/dev/null
  cp "$(find layers -type f -size +1M)" root.tar
  buildah inspect --type image "$image" >image.json
  in_image() {
    exec buildah run --env "FOUREYES_SERVER=${FOUREYES_SERVER:-}" "$container" -- "$@"
  }
fi

megabytes=$(($(stat --format %s root.tar) / 1000000))
((megabytes < 60)) || fail "the image has $megabytes MB"
grep -q '"User": "65532:65532"' image.json || fail "the image does not name its user"
grep -q '"Healthcheck"' image.json || fail "the image has no health check"
writable=$(tar --list --verbose --numeric-owner --file root.tar |
  awk '$1 !~ /^l/ && ($2 != "0/0" || $1 ~ /^.{8}w/) { print $6 }')
[[ ${writable%/} == data ]] || fail "the server should own data/ alone, but may change: $writable"

image_server() { in_image foureyes-server "$@"; }
image_client() { (in_image foureyes "$@"); }

# The folder is missing so that the server ends without listening, whatever it makes of its address.
expect 2 '*allow-unauthenticated*' image_server --schemas /missing
expect_service image_server image_client
expect 0 '*' image_client health
stop_server
expect 4 '*' image_client health --timeout 2s

# Code pages are files that the C library opens by name.
printf 'user,roles\nZo\xeb,clerk\n' >staff.csv
expect 0 '*Zoë*' image_client directories convert --csv --name staff \
  --encoding windows-1252 - <staff.csv

echo "$image passed its checks, and has $megabytes MB."
