#!/bin/bash
# Copies a manual page, putting the program's help for @HELP@, that of each subcommand for
# @SUBCOMMANDS@, and the dashboard's keys for @SETTINGS@:
#
#     expand.sh [EMULATOR] PROGRAM <page.in >page
set -euo pipefail

convert() {
    awk -v nested="$1" -f "$(dirname "$0")/help.awk"
}

# The rows of dashboard.md's tables of keys, without Markdown's links and code marks.
# shellcheck disable=SC2016
settings() {
    sed -n '/^| Key | Default |/,/^$/p' "$(dirname "$0")/../reference/dashboard.md" |
        sed -E '/^\| `/!d; s/\[([^]]*)\]\([^)]*\)/\1/g; s/`//g; s/-/\\-/g
            s/^\| ([^|]*) \| \| (.*) \|$/.TP\n.B \1\n\2./
            s/^\| ([^|]*) \| ([^|]*) \| (.*) \|$/.TP\n.BR \1 " (\2)"\n\3./'
}

while IFS= read -r line; do
    case $line in
    @HELP@)
        "$@" --help | convert 0
        ;;
    @SUBCOMMANDS@)
        # The groups from "The panel" on are plain requests, which the page only lists.
        for name in $("$@" --help | sed -n '/^The panel:/,$d; s/^  \([a-z][a-z0-9_-]*\) .*/\1/p'); do
            echo ".SS oledctl $name"
            "$@" "$name" --help | convert 1
        done
        ;;
    @SETTINGS@)
        settings
        ;;
    *)
        printf '%s\n' "$line"
        ;;
    esac
done
