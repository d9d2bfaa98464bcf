#!/bin/bash
# Builds and installs oledd's packages, and gets a Raspberry Pi ready for a panel.
[ -n "${BASH_VERSION-}" ] || exec bash "$0" "$@"
set -euo pipefail

usage() {
    cat <<END
Usage: ./install.sh [OPTION]...

Builds and installs oledd, lets you use it, and starts it at each boot. On a
Raspberry Pi it also turns I2C on at 400 kHz and pins the clock that the bus runs
from. It shows all that it will do, asks first, and uses sudo where it must.

  --1mhz             run I2C at 1 MHz: more gray, but the chips aren't rated for it
  --400khz           run it at 400 kHz, also if config.txt names another speed
  --no-boot-config   leave config.txt alone
  --undo             remove oledd and its lines in config.txt; your settings stay
  --dry-run          only show what would be done
  -y, --yes          don't ask
  --root DIR         rehearse on a made-up system: change only the config.txt in
                     DIR, and print the other commands in place of running them
END
}

readonly PACKAGES=(oledd python3-oledd liboled0 liboled-dev)
readonly UNITS=(oled-dashboard.service oledd.service oledd.socket)

fail() {
    echo "install.sh: $1" >&2
    exit "${2:-1}"
}

# Every command that changes this system goes through here.
run() {
    echo "+ $*"
    [[ -n $root ]] || "$@" </dev/null || fail "that failed; mend the cause and run this again"
}

as_root() {
    if ((EUID == 0)); then run "$@"; else run sudo "$@"; fi
}

# Under sudo, the build must not leave files of root's in the user's folder.
as_user() {
    if ((EUID == 0)) && [[ $user != root && $(stat -c %U .) == "$user" ]]; then
        run runuser -u "$user" -- "$@"
    else
        run "$@"
    fi
}

apt_get() {
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -q --yes -o DPkg::Lock::Timeout=600 \
        -o DPkg::Options::=--force-confold "$@"
}

query() {
    dpkg-query --admindir "$root/var/lib/dpkg" "$@" 2>/dev/null
}

is_installed() {
    [[ $(query --show --showformat "\${db:Status-Status}" "$1") == installed ]]
}

is_member() {
    grep -qsE "^oled:.*[:,]$user(,|\$)" "$root/etc/group"
}

is_enabled() {
    [[ -L $root/etc/systemd/system/multi-user.target.wants/oledd.service ]]
}

# The .changes file is the last that a build writes.
is_built() {
    local changes=(build/deb/oledd_*.changes)

    [[ -e ${changes[0]} && -z $(find . \( -path ./build -o -path ./.git \) -prune -o \
        -cnewer "${changes[0]}" -print -quit) ]]
}

# A version can be built from different sources, so this compares the files' checksums.
is_current() {
    local package

    is_built || return
    for package in "${PACKAGES[@]}"; do
        is_installed "$package" || return
        [[ $(query --control-show "$package" md5sums) == \
            "$(dpkg-deb --info build/deb/"$package"_*.deb md5sums)" ]] || return
    done
}

# ---- The steps ----

install_packages() {
    local package files=()

    if ! is_built; then
        as_root bash .ci/install build deb
        echo "Building. That takes some minutes, and much longer on a Pi Zero."
        as_user env DEB_BUILD_OPTIONS='nocheck noautodbgsym terse' make --silent deb
    fi
    for package in "${PACKAGES[@]}"; do files+=(./build/deb/"$package"_*.deb); done
    apt_get install --reinstall --allow-downgrades "${files[@]}"
}

join_group() {
    as_root usermod --append --groups oled "$user"
}

enable_service() {
    as_root systemctl enable oledd.service
    # Until the next boot, the first client starts the daemon.
    [[ ! -d $root/run/systemd/system ]] || as_root systemctl start oledd.socket
}

change_boot_config() {
    local command=("${boot_config[@]}" --yes)

    [[ -n $root ]] || ((EUID == 0)) || command=(sudo "${command[@]}")
    # The change itself was shown before the question.
    "${command[@]}" | tail -n 1
}

leave_group() {
    as_root gpasswd --delete "$user" oled
}

remove_packages() {
    ! is_installed oledd || as_root systemctl disable "${UNITS[@]}"
    apt_get remove "${installed[@]}"
}

# ---- The plan ----

steps=()
boot_trouble=false

plan() {
    ((${#steps[@]})) || echo "This will:"
    steps+=("$1")
    echo "  - $2"
}

plan_boot_config() {
    $edit_boot || return 0
    preview=$("${boot_config[@]}" --dry-run 2>&1) || boot_trouble=true
    $boot_trouble || [[ $preview != "This change"* ]] || plan change_boot_config "change config.txt"
    printf '\n%s\n\n' "$preview"
}

plan_install() {
    is_current || plan install_packages "build and install ${PACKAGES[*]}, and what they need"
    [[ $user == root ]] || is_member || plan join_group "add $user to the group oled"
    is_enabled || plan enable_service "start oledd at each boot"
    plan_boot_config
}

plan_undo() {
    local package

    installed=()
    for package in "${PACKAGES[@]}"; do
        ! is_installed "$package" || installed+=("$package")
    done
    ((${#installed[@]} == 0)) || plan remove_packages "remove ${installed[*]}"
    ! is_member || plan leave_group "take $user out of the group oled"
    plan_boot_config
}

# Also if the owner has turned I2C on by hand, and not booted since.
needs_reboot() {
    local buses=$root/sys/bus/i2c/devices

    [[ ! -e $root/run/reboot-required ]] || return 0
    ! $undo && [[ $preview == *"needs no change." && -d $buses && ! -e $buses/i2c-1 ]]
}

say_what_is_next() {
    $undo || echo "oledd is installed."
    ! $boot_trouble || printf 'config.txt was left alone:\n%s\n' "$preview"
    if needs_reboot; then
        echo "A reboot is needed: sudo reboot"
    elif [[ ${steps[*]} == *join_group* ]]; then
        echo "No reboot is needed, but log out and in again."
    else
        echo "No reboot is needed."
    fi
    ! $undo || return 0
    if [[ $preview == "This is not"* ]]; then
        echo "Turn this board's I2C or SPI on, and name the panel's bus in /etc/oledd/oledd.conf."
    fi
    if [[ -e $root/usr/local/bin/oledd ]]; then
        echo "An oledd in /usr/local hides this one. Remove it with: sudo make uninstall"
    fi
    echo "Then try: oledctl text Hello"
    echo "If that is garbled, run \"sudo oledctl setup\"; if it stays dark, \"oledctl doctor\"."
}

# A ZIP may have lost the files' permission to run, so scripts are given to bash.
boot_config=(bash tools/boot-config/boot-config.sh)
root='' preview='' answer='' undo=false dry_run=false yes=false edit_boot=true
user=${SUDO_USER:-root}
((EUID == 0)) || user=$(id -un)
while (($#)); do
    case $1 in
    --1mhz | --400khz) boot_config+=("$1") ;;
    --no-boot-config) edit_boot=false ;;
    --undo) undo=true boot_config+=("$1") ;;
    --dry-run) dry_run=true ;;
    -y | --yes) yes=true ;;
    --root)
        [[ -d ${2-} ]] || fail "--root needs a folder" 2
        root=$(realpath "$2") boot_config+=(--root "$root")
        shift
        ;;
    -h | --help) usage && exit ;;
    *) fail "unknown option '$1'; try --help" 2 ;;
    esac
    shift
done
cd "$(dirname "$0")"

command -v apt-get >/dev/null || fail "this needs apt; elsewhere, use make: see docs/reference/system.md"
if $undo; then plan_undo; else plan_install; fi
if ((${#steps[@]} == 0)); then
    echo "There is nothing to do."
elif $dry_run; then
    exit
else
    [[ -n $root ]] || ((EUID == 0)) || command -v sudo >/dev/null || fail "run this as root"
    $yes || read -r -p 'Go on? [y/N] ' answer || true
    $yes || [[ ${answer,,} =~ ^y(es)?$ ]] || fail "nothing was changed; --yes skips the question"
    for step in "${steps[@]}"; do $step; done
    echo
fi
say_what_is_next
! $boot_trouble
