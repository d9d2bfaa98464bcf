#!/bin/bash
# Copies a manual page, putting the program's help for @HELP@ and that of each subcommand for
# @SUBCOMMANDS@:  expand.sh [EMULATOR] PROGRAM <page.in >page
set -euo pipefail

convert() {
    awk -v nested="$1" -f "$(dirname "$0")/help.awk"
}

while IFS= read -r line; do
    case $line in
    @HELP@)
        "$@" --help | convert 0
        ;;
    @SUBCOMMANDS@)
        for name in $("$@" --help | sed -n '/^Options:/,$d; s/^  \([a-z][a-z0-9_-]*\) .*/\1/p'); do
            echo ".SS oledctl $name"
            "$@" "$name" --help | convert 1
        done
        ;;
    *)
        printf '%s\n' "$line"
        ;;
    esac
done
