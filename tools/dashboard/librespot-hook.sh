#!/bin/sh
# librespot's --onevent program: keeps the song in a file that oled-dashboard shows.
# An event tells only what has changed, so the rest is taken over from the file.
#
# raspotify's sandbox can't write to /dev/null, and its umask would hide the file.
set -eu
umask 022
song=${OLED_MUSIC_FILE:-/run/oled-librespot/song}

# Arguments are key=value. librespot gives a list, such as the artists, an item a line.
update() {
    keys=
    for pair; do
        keys="$keys|${pair%%=*}"
        printf '%s' "$pair" | awk 'NR > 1 { printf ", " } { printf "%s", $0 } END { print "" }'
    done >"$song.new"
    grep -a -v -E "^(${keys#|})=" "$song" >>"$song.new" || true
}

seconds() {
    [ -z "$1" ] || printf '%d.%03d' $(($1 / 1000)) $(($1 % 1000))
}

[ -e "$song" ] || printf 'version=1\nstate=stop\n' >"$song"
case ${PLAYER_EVENT:-} in
track_changed)
    update "title=${NAME:-}" "artist=${ARTISTS:-${SHOW_NAME:-}}" "album=${ALBUM:-}" \
        "duration=$(seconds "${DURATION_MS:-}")" elapsed=0
    ;;
playing) update state=play "elapsed=$(seconds "${POSITION_MS:-}")" ;;
paused) update state=pause "elapsed=$(seconds "${POSITION_MS:-}")" ;;
seeked | position_correction) update "elapsed=$(seconds "${POSITION_MS:-}")" ;;
stopped | session_disconnected) update state=stop ;;
volume_changed)
    update "volume=$(((${VOLUME:-0} * 100 + 32767) / 65535))"
    # `elapsed` counts from the file's time.
    touch -r "$song" "$song.new"
    ;;
*) exit 0 ;;
esac
mv -f "$song.new" "$song"
