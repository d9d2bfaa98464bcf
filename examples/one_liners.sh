#!/bin/sh
# Things to do from a shell or a cron job. Each line stands alone; run this file to see them all.
set -eu
next() { sleep "${PAUSE:-2}"; }

# Text wraps and shrinks to fit.
oledctl text "Hello from $(uname -n)"
next

# A clock.
date +%H:%M | oledctl text - --size 40 --align center --valign middle
next

# How full the disk is.
oledctl text "Disk" && oledctl progress "$(df --output=pcent / | tr -dc 0-9)" --y 18 --height 12
next

# A chart of any numbers.
oledctl sparkline 3 1 4 1 5 9 2 6 5 3 5 8 9 7 9 --style area --clear
next

# A line that goes on scrolling after oledctl has ended.
oledctl text --marquee "$(uname -srm), up $(cut -d. -f1 /proc/uptime) seconds"
next

# An alert that covers the picture for five seconds.
oledctl text "Door open" --layer alert --lifetime 5 --cover --background 255 --gray 0 --align center --valign middle
next

# Dim for the night, and back.
oledctl brightness 10
next
oledctl brightness 207

# With no oledctl at all.
echo '{"cmd":"status"}' | socat - "UNIX-CONNECT:${OLED_SOCKET:-/run/oledd/oledd.sock}"
