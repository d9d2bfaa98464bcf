#!/bin/sh
# Installs what is missing, builds, and runs the unit and end-to-end tests.
# Arguments go to make: tests/run.sh BUILD=build/asan SANITIZE=address,undefined
set -eu

cd "$(dirname "$0")/.."
.ci/install build test
exec make --no-print-directory --jobs="$(nproc)" --output-sync=target test "$@"
