#include "daemon/config/config.h"

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "common/names.h"
#include "common/util.h"
#include "proto/limits.h"

#define DEFAULT_BUS "/dev/i2c-1"
#define DEFAULT_CLIENT_TIMEOUT 30
#define YEAR (365.0 * 24 * 60 * 60)

#define KEY(name_, argument_, type_, member)                   \
    .name = (name_), .argument = (argument_), .type = (type_), \
    .offset = offsetof(struct config, member), .size = sizeof(((struct config *)NULL)->member)

/* clang-format off */
const struct config_key config_keys[] = {
    {KEY("bus", "DEVICE", VALUE_TEXT, display.bus.device), .min = 1, .heading = "Wiring",
     .help = "/dev/i2c-N, /dev/spidevB.C, or sim for the simulator"},
    {KEY("address", "ADDRESS", VALUE_ADDRESS, display.bus.address), .tunable = true,
     .help = "I2C address; 0x78 and 0x7a mean 0x3c and 0x3d"},
    {KEY("bus-hz", "HZ", VALUE_HZ, display.bus.hz), .max = 100e6, .word = "auto", .tunable = true,
     .help = "bus clock, such as 400000 or 1MHz; 0 finds it out"},
    {KEY("max-transfer", "BYTES", VALUE_INT, display.max_transfer), .max = 1e6, .word = "none",
     .tunable = true, .help = "longest transfer on a shared bus, 64 or more; 0 is no cap"},
    {KEY("max-message", "BYTES", VALUE_INT, display.max_message), .max = 8192, .word = "auto",
     .tunable = true, .help = "longest message that the adapter takes; 0 finds it out"},
    {KEY("chain-messages", "yes|no", VALUE_BOOL, display.chain_messages), .tunable = true,
     .help = "send several I2C messages in one transfer"},
    {KEY("reset-gpio", "LINE", VALUE_TEXT, display.bus.reset_gpio),
     .help = "reset line: a BCM number, or CHIP:OFFSET"},
    {KEY("dc-gpio", "LINE", VALUE_TEXT, display.bus.dc_gpio),
     .help = "data/command line, which SPI needs"},

    {KEY("panel", "CHIP-WxH", VALUE_NAME, display.panel), .min = 1, .tunable = true,
     .heading = "Panel", .help = "controller and size, such as sh1106-128x64"},
    {KEY("chip-confirmed", "yes|no", VALUE_BOOL, display.chip_confirmed), .tunable = true,
     .help = "the controller is known to be that one, and no look-alike"},
    {KEY("rotate", "DEGREES", VALUE_INT, display.rotate), .max = 270, .tunable = true,
     .help = "0, 90, 180 or 270, clockwise"},
    {KEY("mirror", "AXIS", VALUE_MIRROR, display.mirror), .tunable = true,
     .help = "none, horizontal or vertical"},
    {KEY("yellow-rows", "N", VALUE_INT, display.yellow_rows), .max = 32, .word = "none",
     .tunable = true, .help = "rows of a two-colour panel's yellow band, usually 16"},
    {KEY("column-offset", "N", VALUE_INT, display.column_offset), .min = -1, .max = 224,
     .word = "auto", .tunable = true, .help = "first column of RAM that has glass, in pixels"},
    {KEY("com-pins", "BYTE", VALUE_INT, display.com_pins), .min = -1, .max = UINT8_MAX,
     .word = "auto", .tunable = true, .help = "row wiring: the argument of command DAh"},
    {KEY("clock", "BYTE", VALUE_INT, display.clock), .min = -1, .max = UINT8_MAX,
     .word = "auto", .tunable = true, .help = "oscillator and divider, as in command D5h; moves a whine"},
    {KEY("precharge", "BYTE", VALUE_INT, display.precharge), .min = -1, .max = UINT8_MAX,
     .word = "auto", .tunable = true, .help = "precharge and discharge times, as in command D9h"},
    {KEY("vcomh", "BYTE", VALUE_INT, display.vcomh), .min = -1, .max = UINT8_MAX,
     .word = "auto", .tunable = true, .help = "voltage of the idle rows, as in command DBh"},

    {KEY("mode", "MODE", VALUE_NAME, display.mode), .min = 1, .effect = EFFECT_MODE,
     .tunable = true, .heading = "Picture",
     .help = "auto, mono, vsync, overrun, reg9a, scanline, planes, native or raw"},
    {KEY("rate", "HZ", VALUE_INT, display.rate), .max = 1000, .word = "auto",
     .effect = EFFECT_MODE, .tunable = true, .help = "cycles a second; 0 lets the mode choose"},
    {KEY("levels", "N", VALUE_INT, display.levels), .max = 16, .word = "auto",
     .effect = EFFECT_MODE, .tunable = true, .help = "overrun: 3 or 5; planes: 3, 4, 5, 7 or 8; 0 leaves it to the mode"},
    {KEY("gray-modes", "LIST", VALUE_NAME, display.gray_modes), .min = 1, .tunable = true,
     .help = "what auto may use for gray: auto, none, or modes such as overrun,planes"},
    {KEY("gray-bus-share", "PERCENT", VALUE_PERCENT, display.bus_share), .min = 5, .max = 100,
     .tunable = true, .help = "the most of the bus's time that gray may take, 5 to 100"},
    {KEY("alternate", "yes|no", VALUE_BOOL, display.alternate), .tunable = true,
     .help = "make more levels by lighting pixels in every other cycle"},
    {KEY("brightness", "N", VALUE_INT, display.brightness), .max = UINT8_MAX,
     .effect = EFFECT_BRIGHTNESS, .tunable = true, .help = "0 to 255"},
    {KEY("dither", "METHOD", VALUE_DITHER, display.dither), .effect = EFFECT_DITHER,
     .tunable = true, .help = "auto, ordered, diffusion or none"},
    {KEY("gamma", "NUMBER", VALUE_NUMBER, display.gamma), .min = 1, .max = 3, .tunable = true,
     .help = "of a 16-level chip's gray table, 1 to 3"},

    {KEY("contrast-floor", "PART", VALUE_NUMBER, display.contrast_floor), .max = 0.95,
     .tunable = true, .heading = "Calibration",
     .help = "light at contrast 0 as a part of that at 255, 0 to 0.95"},
    {KEY("mid-level", "PART", VALUE_NUMBER, display.mid_level), .min = 0.1, .max = 0.9,
     .tunable = true, .help = "light of the middle level in overrun and reg9a, 0.1 to 0.9"},
    {KEY("row-time-min", "US", VALUE_INT, display.row_time_min), .max = DISPLAY_MAX_ROW_TIME, .word = "auto",
     .tunable = true, .help = "shortest row time in microseconds; 0 takes the chip's"},
    {KEY("row-time-max", "US", VALUE_INT, display.row_time_max), .max = DISPLAY_MAX_ROW_TIME, .word = "auto",
     .tunable = true, .help = "longest row time in microseconds; 0 takes the chip's"},

    {KEY("font", "NAME", VALUE_TEXT, compositor.font), .effect = EFFECT_COMPOSITOR, .heading = "Text",
     .help = "font for text that names none"},
    {KEY("font-dirs", "DIR:DIR", VALUE_TEXT, compositor.font_dirs), .effect = EFFECT_COMPOSITOR,
     .help = "folders that hold fonts"},

    {KEY("dim-after", "TIME", VALUE_SECONDS, compositor.dim_after), .max = YEAR, .word = "never",
     .effect = EFFECT_COMPOSITOR, .tunable = true, .heading = "Panel care",
     .help = "idle time before dimming, such as 90 or 10min; 0 is never"},
    {KEY("dim-brightness", "N", VALUE_INT, compositor.dim_brightness), .max = UINT8_MAX,
     .effect = EFFECT_COMPOSITOR, .help = "brightness while dimmed"},
    {KEY("sleep-after", "TIME", VALUE_SECONDS, compositor.sleep_after), .max = YEAR, .word = "never",
     .effect = EFFECT_COMPOSITOR, .tunable = true, .help = "idle time before turning off; 0 is never"},
    {KEY("shift-every", "TIME", VALUE_SECONDS, compositor.shift_every), .max = YEAR, .word = "never",
     .effect = EFFECT_COMPOSITOR, .tunable = true,
     .help = "time between steps of the pixel shift; 0 is never"},
    {KEY("shift-pixels", "N", VALUE_INT, compositor.shift_pixels), .max = 128, .effect = EFFECT_COMPOSITOR,
     .help = "how far the picture wanders"},

    {KEY("socket", "PATH", VALUE_TEXT, socket), .min = 1, .effect = EFFECT_RESTART,
     .heading = "Service", .help = "where clients connect; $OLED_SOCKET replaces the default"},
    {KEY("socket-group", "GROUP", VALUE_TEXT, socket_group), .effect = EFFECT_RESTART,
     .help = "group that may use the socket, in place of the daemon's"},
    {KEY("restrict-registers", "yes|no", VALUE_BOOL, restrict_registers), .effect = EFFECT_NONE,
     .help = "keep pokes, tune and raw to root and the daemon's user"},
    {KEY("client-timeout", "TIME", VALUE_SECONDS, client_timeout), .max = YEAR, .word = "never",
     .effect = EFFECT_NONE, .help = "how long a client may stall; 0 is for ever"},
    {KEY("profile", "PATH", VALUE_TEXT, profile), .effect = EFFECT_NONE,
     .help = "where calibration is saved, in place of the state folder"},
    {KEY("priority", "N", VALUE_INT, display.priority), .max = 99, .word = "none",
     .help = "SCHED_FIFO priority of the refresh, 1 to 99; 0 asks for none"},

    {KEY("sim-panel", "CHIP-WxH", VALUE_NAME, display.sim.panel), .heading = "Simulator",
     .help = "the simulated panel, if it is not what oledd is told"},
    {KEY("sim-address", "ADDRESS", VALUE_ADDRESS, display.sim.address), .word = "auto",
     .help = "where it answers, if not at the address"},
    {KEY("sim-spi", "yes|no", VALUE_BOOL, display.sim.spi), .help = "wire it to SPI"},
    {KEY("sim-oscillator", "PERCENT", VALUE_PERCENT, display.sim.oscillator), .min = -50,
     .max = 50, .help = "its oscillator's deviation from the typical frequency"},
    {KEY("sim-contrast-floor", "PART", VALUE_NUMBER, display.sim.contrast_floor), .max = 1,
     .help = "its light at contrast 0"},
    {KEY("sim-quirks", "LIST", VALUE_QUIRKS, display.sim.quirks),
     .help = "how its batch misbehaves; simulator.md lists the names"},
    {0},
};
/* clang-format on */

static_assert(ARRAY_SIZE(config_keys) <= CONFIG_MAX_KEYS, "a set of keys must fit a uint64_t");

void config_defaults(struct config *config)
{
    *config = (struct config){.socket = DEFAULT_SOCKET, .client_timeout = DEFAULT_CLIENT_TIMEOUT};
    display_config_defaults(&config->display);
    compositor_config_defaults(&config->compositor);
    snprintf(config->display.bus.device, sizeof(config->display.bus.device), DEFAULT_BUS);
}

bool config_check(const struct config *config, struct fault *fault)
{
    const char *bus = config->display.bus.device;

    /* Any path may be a link to a bus, which only opening it can tell. */
    if (strcmp(bus, "sim") != 0 && !strchr(bus, '/'))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "\"%s\" is not a bus: give /dev/i2c-N, /dev/spidevB.C or sim", bus);
    if (config->display.rotate % 90 != 0)
        return fault_set(fault, FAULT_BAD_REQUEST, "rotate must be 0, 90, 180 or 270, not %d",
                         config->display.rotate);
    return display_config_check(&config->display, fault) &&
           compositor_config_check(&config->compositor, fault);
}

static bool name_matches(const char *given, const char *name)
{
    for (; *given; given++, name++)
        if ((*given == '_' ? '-' : tolower((unsigned char)*given)) != *name)
            return false;
    return *name == '\0';
}

const struct config_key *config_key_find(const char *name, bool tunable_only, struct fault *fault)
{
    struct names names = {.given = name};

    for (const struct config_key *key = config_keys; key->name; key++) {
        const bool allowed = key->tunable || !tunable_only;

        if (name_matches(name, key->name)) {
            if (allowed)
                return key;
            fault_set(fault, FAULT_BAD_REQUEST, "%s can only be set by a flag or the config file",
                      key->name);
            return NULL;
        }
        if (allowed)
            names_add(&names, key->name);
    }
    names_refuse(&names, "key", fault);
    return NULL;
}

uint64_t config_key_bit(const struct config_key *key)
{
    return UINT64_C(1) << (key - config_keys);
}

uint64_t config_keys_with(enum key_effect effect)
{
    uint64_t keys = 0;

    for (const struct config_key *key = config_keys; key->name; key++)
        if (key->effect == effect)
            keys |= config_key_bit(key);
    return keys;
}

uint64_t config_compare(const struct config *a, const struct config *b)
{
    uint64_t keys = 0;

    for (const struct config_key *key = config_keys; key->name; key++) {
        char first[CONFIG_VALUE_SIZE], second[CONFIG_VALUE_SIZE];

        config_format(a, key, first);
        config_format(b, key, second);
        if (strcmp(first, second) != 0)
            keys |= config_key_bit(key);
    }
    return keys;
}

void config_copy(struct config *to, const struct config *from, uint64_t keys)
{
    for (const struct config_key *key = config_keys; key->name; key++)
        if (keys & config_key_bit(key))
            memcpy((char *)to + key->offset, (const char *)from + key->offset, key->size);
}
