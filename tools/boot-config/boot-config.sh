#!/bin/bash
# Reads and edits a Raspberry Pi's config.txt, for install.sh and `oledctl doctor`.
#
# The firmware takes the last value that a board sees. So oledd's lines go into a marked block at
# the top, and whatever the owner has set, or sets later, wins over them. A line of the owner's is
# never edited: where one must be overridden, a second block follows at the end.
set -euo pipefail
shopt -s extglob
export LC_ALL=C PATH=$PATH:/usr/bin:/bin

usage() {
    cat <<END
Usage: $0 [OPTION]...

Turns a Raspberry Pi's I2C on at 400 kHz, and pins the core clock that the bus
runs from. It shows the change to config.txt, asks, and keeps a copy. A speed or
clock that you have set stays.

  --400khz       ask for 400 kHz, also if config.txt names another speed
  --1mhz         the same for 1 MHz: more gray, but the chips aren't rated for it
  --undo         take oledd's lines out again
  --dry-run      only show the change
  -y, --yes      don't ask
  --report       print what config.txt gives this board, as key=value lines
  --root DIR     look for /boot, /proc, /run and /sys in this folder
  --model NAME   the board, if not the one that this runs on
END
}

readonly BEGIN_MARK='# oledd: begin' END_MARK='# oledd: end' BOM=$'\xef\xbb\xbf'
readonly OWN_LINE='^\s*($|#|\[|core_freq|dtparam=i2c_arm[^,]*$)'
readonly RATED_HZ=400000 MAX_BYTES=65536 MAX_LINE=98 MAX_INCLUDE_DEPTH=4

# The sections that a board sees, the widest first; its core's idle and top clock in MHz; whether it
# has Bluetooth; and a pattern for its name. A row stands after those of the wider sections, and
# the last pattern that fits counts. The Pi 5's I2C doesn't follow the core, so it has no clocks.
readonly BOARDS=(
    'pi0               |250|400|no |Zero*'
    'pi0 pi0w          |250|400|yes|Zero W*'
    'pi0 pi0w pi02     |250|400|yes|Zero 2*'
    'pi0 pi0w pi02 cm0 |250|400|no |Compute Module @(0|Zero)*'
    'pi1               |250|250|no |Model*'
    'pi1 cm1           |250|250|no |Compute Module?( Rev*)'
    'pi2               |250|250|no |2 *'
    'pi3               |250|400|yes|3 *'
    'pi3 cm3           |250|400|no |Compute Module 3*'
    'pi3 pi3+          |250|400|yes|3 Model ?@( Plus|+)*'
    'pi3 pi3+ cm3+     |250|400|no |Compute Module 3@( Plus|+)*'
    'pi4               |200|500|yes|4 *'
    'pi4 pi400         |200|500|yes|400*'
    'pi4 cm4           |200|500|yes|Compute Module 4*'
    'pi4 cm4s          |200|500|no |Compute Module 4S*'
    'pi5               |0  |0  |yes|5 *'
    'pi5 pi500         |0  |0  |yes|500*'
    'pi5 cm5           |0  |0  |yes|Compute Module 5*'
)

fail() {
    echo "${0##*/}: $1" >&2
    exit "${2:-1}"
}

# ---- The board ----

# Makes a row of BOARDS the board that the functions below speak of.
select_board() {
    IFS='|' read -r sections idle_mhz top_mhz bluetooth pattern <<<"${1//+( )|/|}"
}

cpuinfo() {
    sed -n "s/^$1[[:space:]]*: *//p" "$root/proc/cpuinfo" 2>/dev/null || true
}

find_model() {
    local file

    for file in "$root"/{sys/firmware/devicetree/base,proc/device-tree}/model; do
        [[ -n $model || ! -r $file ]] || model=$(tr -d '\0' <"$file")
    done
    model=${model:-$(cpuinfo Model)}
}

# Selects the board that this runs on, which also sees the sections for its serial number and type.
select_this_board() {
    local row found='|0|0|no|' serial revision

    for row in "${BOARDS[@]}"; do
        select_board "$row"
        # shellcheck disable=SC2053 # It is a pattern.
        [[ $model != "Raspberry Pi "$pattern ]] || found=$row
    done
    select_board "$found"
    serial=$(cpuinfo Serial) revision=$(cpuinfo Revision)
    [[ -z $serial ]] || sections+=" 0x$serial 0x${serial: -8}"
    [[ $revision == +([0-9a-f]) ]] || return 0
    sections+=$(printf ' board-type=%#x' $((0x$revision >> 4 & 255)))
}

# ---- Reading ----

# Each setting in the order read: its value, the filters over it as in "[pi4][gpio4=1]", its file
# and line, and who wrote it, "owner" or "oledd".
keys=() values=() guards=() places=() authors=()
declare -A filters=()
guard='' author=owner first_dt_line=''

take_setting() {
    keys+=("$1") values+=("$2") guards+=("$guard") places+=("$place") authors+=("$author")
}

# A filter replaces one of its own kind and combines with the others, until [all].
take_filter() {
    local name=${1,,}

    case $name in
    all) filters=() ;;
    hdmi:*) ;; # This picks a port, not a board.
    pi[0-9]* | cm[0-9]*) filters[model]=[$name] ;;
    0x*) filters[serial]=[$name] ;;
    board-type=*) filters[type]=[$name] ;;
    *) filters[other ${name%%=*}]=[$1] ;;
    esac
    printf -v guard %s "${filters[@]}"
}

take_parameters() {
    local item value

    while read -r -d , item; do
        value=on
        [[ $item != *=* ]] || value=${item#*=}
        case ${item%%=*} in
        i2c | i2c_arm | i2c1) take_setting i2c "${value,,}" ;;
        i2c_baudrate | i2c_arm_baudrate | i2c1_baudrate) take_setting rate "$value" ;;
        esac
    done <<<"$1,"
}

# Takes one line of a file that is $2 includes deep, as far as the firmware reads it.
take_line() {
    local line=${1:0:MAX_LINE}

    IFS=$' \t\r' read -r line <<<"${line%%#*}"
    line=${line#"$BOM"}
    [[ $line != @(dtparam|dtoverlay)=* || $guard == *"[none]"* ]] || : "${first_dt_line:=$line}"
    case $line in
    \[*\]) take_filter "${line:1:-1}" ;;
    include[[:blank:]]*) read_included "${line##*[[:blank:]]}" $(($2 + 1)) ;;
    dtparam=* | device_tree_param=*) take_parameters "${line#*=}" ;;
    dtoverlay=*disable-bt* | dtoverlay=*miniuart-bt*) take_setting bluetooth_moved 1 ;;
    core_freq*=* | gpu_freq*=* | force_turbo=* | enable_uart=* | hdmi_enable_4kp60=*)
        take_setting "${line%%=*}" "${line#*=}"
        ;;
    esac
}

check_file() {
    [[ -f $1 && -r $1 ]] || fail "can't read $1"
    (($(stat -L -c %s "$1") <= MAX_BYTES)) || fail "$1 is over $((MAX_BYTES / 1024)) KB long"
    ! grep -qaP '\x00' "$1" || fail "$1 is UTF-16 or damaged; the Pi can read it only as plain text"
    ! grep -qaP '\r[^\r]' "$1" || fail "$1 has lines that end in CR alone; save it with LF or CRLF"
}

# The firmware passes over a file that is missing.
read_included() {
    local file=${config%/*}/$1 line number=0 place

    [[ -e $file && $guard != *"[none]"* ]] || return 0
    (($2 <= MAX_INCLUDE_DEPTH)) || fail "$file includes itself, or is included too deeply"
    check_file "$file"
    while IFS= read -r line || [[ -n $line ]]; do
        place="line $((++number)) of $1"
        take_line "$line" "$2"
    done <"$file"
}

# Splits config.txt into oledd's blocks, and the owner's text above and below the first block's
# place. That place is the top, unless the first device tree line is a bare "dtoverlay=", which
# keeps a HAT's overlay out only while it is the first.
read_config() {
    local line number=0 place guard_before='' placed=false reopened=''

    check_file "$config"
    text='' above='' below='' old_blocks='' guard_above='' eol=$'\n'
    while IFS= read -r line && line+=$'\n' || [[ -n $line ]]; do
        text+=$line place="line $((++number)) of config.txt"
        [[ $number != 1 || $line != *$'\r\n' ]] || eol=$'\r\n'
        [[ $number != 1 || $line != "$BOM"* ]] || above=${line:0:3} line=${line:3}
        [[ $line != "$BEGIN_MARK"* ]] || author=oledd guard_before=$guard
        take_line "$line" 0
        if [[ $author == owner ]]; then
            below+=$reopened$line reopened=''
        elif [[ $line =~ $OWN_LINE ]]; then
            old_blocks+=${line//[$'\r\n']/}$'\n'
        else
            fail "$place is not oledd's, but follows \"$BEGIN_MARK\"; move it below \"$END_MARK\""
        fi
        if [[ $author == oledd && $line == "$END_MARK"* ]]; then
            author=owner
            # What follows a block must still be for all boards when the block has gone.
            [[ $guard == "$guard_before" ]] || reopened="[all]$eol"
        fi
        if [[ $first_dt_line == dtoverlay= ]] && ! $placed; then
            above+=$below below='' guard_above=$guard placed=true
        fi
    done <"$config"
    [[ $author == owner ]] || fail "$config has \"$BEGIN_MARK\" but no \"$END_MARK\" after it"
}

# Sets `rest` to those filters over setting $1 that are not among the board's sections.
find_unmet_filters() {
    local section

    rest=${guards[$1]}
    for section in $sections; do rest=${rest//"[$section]"/}; done
}

# Finds the last setting of key $1 that the board is sure to see, and sets `found` and `value`.
# Only the authors that fit the pattern `whose` count.
look_up() {
    for ((found = ${#keys[@]} - 1; found >= 0; found--)); do
        # shellcheck disable=SC2053 # It is a pattern.
        [[ ${keys[found]} == "$1" && ${authors[found]} == $whose ]] || continue
        value=${values[found]}
        find_unmet_filters $found
        [[ -n $rest ]] || return 0
    done
    return 1
}

# The same for a number, which it gives in decimal.
look_up_number() {
    look_up "$1" || return
    [[ $value == @(0[xX]+([[:xdigit:]])|+([0-9])) ]] || return
    [[ $value == 0[xX]* ]] || value=10#$value
    value=$((value))
}

is_on() {
    look_up "$1" && [[ $value == @(on|yes|y|true|okay|[1-9]*) ]]
}

# Sets `core_mhz` to the board's top core clock, which the I2C divider is made for.
find_core_clock() {
    core_mhz=$top_mhz
    if look_up_number core_freq || look_up_number gpu_freq; then
        core_mhz=$value
    elif [[ $sections == pi4* ]] && is_on hdmi_enable_4kp60; then
        core_mhz=550
    fi
}

# Sets `core` to "swings"; to "slowed" if a line asks for that; or to "steady".
find_core_state() {
    find_core_clock
    core=swings
    if ((top_mhz == 0)) || is_on force_turbo || is_on core_freq_fixed; then
        core=steady
    elif look_up_number core_freq_min || look_up_number gpu_freq_min; then
        ((value < core_mhz)) && core=slowed || core=steady
    elif ((core_mhz <= idle_mhz)); then
        core=steady
    elif look_up core_freq_fixed; then
        core=slowed
    fi
}

report() {
    local whose='*'

    select_this_board
    echo "file=${config#"$root"}"
    if is_on i2c; then echo i2c=on; else echo i2c=off; fi
    if look_up_number rate; then echo "rate=$value"; fi
    find_core_state
    if [[ $core == slowed ]]; then echo "slowed_by=${places[found]}"; fi
    # The serial port then runs from the core clock too, so the firmware holds that still.
    if [[ $bluetooth == yes ]] && is_on enable_uart && ! look_up bluetooth_moved; then
        core=steady
    fi
    echo "core=$core"
}

# ---- Planning ----

# Whether the owner has set key $1 for every board.
is_set_for_all() {
    sections='' look_up "$1"
}

# Whether the core's clock is set under a filter that only the firmware can judge, such as a GPIO.
core_clock_is_in_doubt() {
    local i

    for i in "${!keys[@]}"; do
        [[ ${keys[i]} == @(core|gpu)_freq?(_min) && ${authors[i]} == owner ]] || continue
        find_unmet_filters "$i"
        [[ -z $rest || $rest == *\[@(pi|cm|none)* ]] || return 0
    done
    return 1
}

# Sets `pin` to the lines that hold the board's core clock still, given the lines $1 that it sees in
# a wider section. Firmware that is too old for core_freq_fixed needs the two clocks.
plan_pin() {
    local fixed=1

    pin=''
    find_core_state
    # An owner's core_freq_fixed still lacks the lines for older firmware.
    if [[ $core == steady ]] && ((top_mhz > 0 && core_mhz > idle_mhz)); then
        ! is_on core_freq_fixed || core=swings
    fi
    [[ $core == swings || -n $1 ]] || return 0
    # A board that the owner lets idle must be freed from the wider section's pin.
    [[ $core != slowed ]] || fixed=0
    is_on core_freq_fixed || pin="core_freq_fixed=$fixed"$'\n'
    ! core_clock_is_in_doubt || return 0
    look_up core_freq || pin+="core_freq=$core_mhz"$'\n'
    look_up core_freq_min || pin+="core_freq_min=$((fixed ? core_mhz : idle_mhz))"$'\n'
}

# Sets `defaults` to the lines of the first block.
plan_defaults() {
    local row wider
    local -A pins=()

    defaults=''
    is_set_for_all i2c || defaults+=$'dtparam=i2c_arm=on\n'
    is_set_for_all rate || defaults+="dtparam=i2c_arm_baudrate=$default_hz"$'\n'
    for row in "${BOARDS[@]}"; do
        select_board "$row"
        wider=${pins[${sections% *}]-}
        plan_pin "$wider"
        pins[$sections]=$pin
        [[ $pin == "$wider" ]] || defaults+="[${sections##* }]"$'\n'$pin
    done
}

# Overrides the setting that was last found with the line $1, on the boards that see that setting.
override() {
    local own=${guards[found]}

    overrides+=${overrides:+$'[all]\n'}${own//]/]$'\n'}$1$'\n'
}

# Sets `overrides` to the lines of the last block, and `notes` to what the owner should know.
plan_overrides() {
    overrides='' notes=''
    select_this_board
    if look_up i2c && ! is_on i2c; then
        notes+="I2C is turned off by ${places[found]}. oledd's lines turn it on."$'\n'
        override dtparam=i2c_arm=on
    fi
    if look_up rate && [[ $value != "${asked_hz:-$RATED_HZ}" ]]; then
        if [[ -n $asked_hz ]]; then
            notes+="I2C is set to $value Hz by ${places[found]}. oledd's lines override that."$'\n'
            override "dtparam=i2c_arm_baudrate=$asked_hz"
        else
            notes+="I2C stays at the $value Hz of ${places[found]}; --400khz overrides it."$'\n'
        fi
    fi
    find_core_state
    if [[ $core == slowed ]]; then
        notes+="I2C will slow down while the Pi idles, because of ${places[found]}. "
        notes+=$'For steady gray, remove that line and run this again.\n'
    fi
    if ((${asked_hz:-0} > RATED_HZ)); then
        notes+="The panels' chips aren't rated for more than 400 kHz. Many work at 1 MHz, "
        notes+=$'but every device on the bus must bear it. --400khz goes back.\n'
    fi
}

# Prints the block of lines $2, with the remark $1, and leaves the filters $3 in force after it.
block() {
    [[ -z $2 ]] || printf '%s\n' "$BEGIN_MARK. $1" '[all]' "$2[all]" "${3//]/]$'\n'}$END_MARK"
}

# Sets `new_text`. A speed that an earlier run chose, or that was edited in a block, stays.
plan_install() {
    local whose=oledd default_hz=${asked_hz:-$RATED_HZ} first last overridden=false

    select_this_board
    if [[ -z $asked_hz ]] && look_up_number rate; then
        default_hz=$value
        whose='*' look_up rate
        [[ ${authors[found]} == owner ]] || asked_hz=$default_hz
    fi
    whose=owner
    plan_defaults
    plan_overrides
    first=$(block 'Your own lines, below, win over these.' "$defaults" "$guard_above")
    last=$(block 'These override lines above.' "$overrides" '')
    first+=${first:+$'\n'} last+=${last:+$'\n'}

    # The last block may have been followed by lines that undo it.
    whose='*'
    is_on i2c || overridden=true
    [[ -z $asked_hz ]] || { look_up_number rate && ((value == asked_hz)); } || overridden=true
    new_text=$text
    [[ $first$last != "$old_blocks" ]] || $overridden || return 0
    new_text=$above
    [[ -z $first ]] || append_block "$first"
    new_text+=$below
    [[ -z $last ]] || append_block "$last"
}

append_block() {
    [[ -z ${new_text#"$BOM"} || $new_text == *$'\n' ]] || new_text+=$eol
    new_text+=${1//$'\n'/$eol}
}

plan_undo() {
    new_text=$above$below notes=''
    # A last line without an ending was given one, if a block came after it.
    [[ -n $old_blocks ]] || return 0
    if printf %s "${new_text%"$eol"}" | cmp -s - "$config.before-oledd"; then
        new_text=${new_text%"$eol"}
    fi
}

# ---- Writing ----

show_change() {
    echo "This change to $config takes effect at the next boot:"
    echo
    printf %s "$new_text" | { diff --text --unified=1 "$config" - || true; } |
        sed -e 1,2d -e '3d;s/^@@.*/ .../' -e '/^\\/d' -e 's/\r$//' -e 's/^/    /'
    echo
}

# The new file is whole on the card before it takes the name, so a power cut leaves a Pi that boots.
write_config() {
    local copy=$config.before-oledd count=1 fresh=$config.oledd-new

    while [[ -e $copy ]]; do copy=$config.before-oledd.$((++count)); done
    if ! { cp "$config" "$copy" && cp "$config" "$fresh" && printf %s "$new_text" >"$fresh" &&
        sync "$copy" "$fresh" && mv "$fresh" "$config"; }; then
        rm -f "$copy" "$fresh"
        fail "$config is unchanged. Is ${config%/*} full, or mounted read-only?"
    fi
    sync "${config%/*}"
    echo "Changed $config. The old one is kept as $copy."
    # Debian's sign that a reboot is due, which the reboot removes.
    { mkdir -p "$root/run" && touch "$root/run/reboot-required"; } 2>/dev/null || true
}

change_config() {
    local answer=''

    if $undo; then plan_undo; else plan_install; fi
    [[ $new_text == "$text" ]] || show_change
    printf %s "$notes" | fmt --split-only --width 80
    if [[ $new_text == "$text" ]]; then
        echo "$config needs no change."
        return
    fi
    # Some systems generate the file, and a /boot/config.txt may only point to an unmounted one.
    if ! $undo && grep -qaiE '^[# ]*do not (edit|modify) this file' "$config"; then
        fail "$config says that it must not be edited; put those lines where it tells you to"
    fi
    ! $dry_run || return 0
    [[ -w ${config%/*} ]] || ((EUID == 0)) || fail "only root may change $config; use sudo"
    $yes || read -r -p 'Change it? [y/N] ' answer || true
    $yes || [[ ${answer,,} == y?(es) ]] || fail "nothing was changed"
    write_config
}

root='' model='' asked_hz='' undo=false dry_run=false yes=false action=change_config
while (($#)); do
    case $1 in
    --400khz) asked_hz=$RATED_HZ ;;
    --1mhz) asked_hz=1000000 ;;
    --undo) undo=true ;;
    --dry-run) dry_run=true ;;
    -y | --yes) yes=true ;;
    --report) action=report ;;
    --root | --model)
        (($# > 1)) || fail "$1 needs a value" 2
        printf -v "${1#--}" %s "${2%/}"
        shift
        ;;
    -h | --help) usage && exit ;;
    *) fail "unknown option '$1'; try --help" 2 ;;
    esac
    shift
done

find_model
if [[ $model != "Raspberry Pi"* && $action != report ]]; then
    echo "This is not a Raspberry Pi, so its boot files are left alone."
    exit
fi
config=$root/boot/firmware/config.txt
[[ -e $config ]] || config=$root/boot/config.txt
[[ -e $config || $action != report ]] || exit 0
[[ -e $config ]] || fail "$root/boot/firmware has no config.txt; is it mounted?"
[[ ! -L $config ]] || config=$(realpath "$config")
[[ -z $root || $(realpath "$config") == "$(realpath "$root")"/* ]] ||
    fail "$config lies outside $root"
read_config
$action
