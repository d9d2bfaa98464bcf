/* Pokes, and the controller's own features. */
#include "proto/field_macros.h"
#include "proto/panel_limits.h"
#include "proto/unseen.h"

#define AREA                                                                              \
    OPTIONAL("x", FIELD_INT, 0, PANEL_MAX_SIDE, "left edge; default 0"),                  \
        OPTIONAL("y", FIELD_INT, 0, PANEL_MAX_SIDE, "top edge; default 0"),               \
        OPTIONAL("width", FIELD_INT, 1, PANEL_MAX_SIDE, "default: up to the right edge"), \
        OPTIONAL("height", FIELD_INT, 1, PANEL_MAX_SIDE, "default: down to the bottom edge")
#define REQUIRED_CHOICE(name_, choices_, help_)                                         \
    {                                                                                   \
        .name = (name_), .type = FIELD_CHOICE, .required = true, .choices = (choices_), \
        .help = (help_)                                                                 \
    }

static const char *const directions[] = {"right", "down", "left", "up", NULL};
static const char *const scroll_directions[] = {"right", "down", "left", "up", "stop", NULL};
static const char *const fades[] = {"off", "out", "blink", NULL};

static const struct field waiting[] = {WAIT, {0}};

static const struct field poke_fields[] = {
    OPTIONAL("bytes", FIELD_BYTES, 1, 64, "whole commands, each with its arguments"),
    OPTIONAL("name", FIELD_STRING, 1, 64, "in place of bytes: a command from `oledctl regs`"),
    OPTIONAL("args", FIELD_BYTES, 0, 16, "the arguments of the named command"),
    FLAG("force", "allow a dangerous or unknown opcode; for root and the daemon's user"),
    {0},
};

static const struct field ram_fields[] = {
    OPTIONAL("bytes", FIELD_BYTES, 1, RAM_MAX_BYTES, "what to write"),
    OPTIONAL("data", FIELD_BASE64, 1, RAM_MAX_BYTES, "in place of bytes"),
    OPTIONAL("payload", FIELD_INT, 1, RAM_MAX_BYTES,
             "in place of bytes: this many raw bytes follow the line"),
    OPTIONAL("column", FIELD_INT, 0, RAM_MAX_ROW_BYTES - 1,
             "first byte column; with no position, the chip's pointer"),
    OPTIONAL("row", FIELD_INT, 0, RAM_MAX_ROWS - 1,
             "first page, or first row on a chip with gray levels"),
    OPTIONAL("width", FIELD_INT, 1, RAM_MAX_ROW_BYTES,
             "bytes in each row; default: up to the right edge"),
    {0},
};

static const struct field band_fields[] = {
    REQUIRED("y", FIELD_INT, 0, PANEL_MAX_SIDE - 1, "first row"),
    REQUIRED("height", FIELD_INT, 1, PANEL_MAX_SIDE, "rows"),
    REQUIRED("value", FIELD_BYTE, 0, 255, "brightness, as a part of the overall one"),
    {0},
};

static const struct field copper_fields[] = {
    OPTIONAL("rows", FIELD_BYTES, 1, PANEL_MAX_SIDE,
             "brightnesses from top to bottom, spread evenly over the rows"),
    {.name = "bands",
     .type = FIELD_OBJECTS,
     .min = 1,
     .max = PANEL_MAX_SIDE,
     .members = band_fields,
     .help = "drawn over the rows, which are 255 by default"},
    {0},
};

static const struct field scroll_fields[] = {
    REQUIRED_CHOICE("direction", scroll_directions, "on the canvas; stop brings the picture back"),
    AREA,
    OPTIONAL("frames", FIELD_INT, 1, 256, "scans between steps; default 5"),
    OPTIONAL("rise", FIELD_INT, -63, 63, "rows upward at each step, for a diagonal scroll"),
    {0},
};

static const struct field scroll_reply[] = {
    OPTIONAL("frames", FIELD_INT, 0, 0, "the nearest interval that the chip has"),
    {0},
};

static const struct field shift_fields[] = {
    REQUIRED_CHOICE("direction", directions, "on the canvas"),
    AREA,
    OPTIONAL("steps", FIELD_INT, 1, PANEL_MAX_SIDE, "pixels to move; default 1"),
    FLAG("clear", "bring in black; by default what leaves comes back at the other end"),
    {0},
};

static const struct field split_fields[] = {
    REQUIRED("offset", FIELD_INT, -PANEL_MAX_SIDE, PANEL_MAX_SIDE, "rows to roll the band upward"),
    OPTIONAL("y", FIELD_INT, 0, PANEL_MAX_SIDE - 1, "first row of the band; default 0"),
    OPTIONAL("height", FIELD_INT, 1, PANEL_MAX_SIDE, "default: down to the bottom edge"),
    {0},
};

static const struct field fill_fields[] = {
    REQUIRED("pattern", FIELD_BYTE, 0, 255, "the RAM byte: eight rows, lowest bit first"),
    AREA,
    {0},
};

static const struct field fade_fields[] = {
    REQUIRED_CHOICE("effect", fades, "out fades to black once; blink goes down and up for good"),
    OPTIONAL("frames", FIELD_INT, 8, 128, "scans between steps, in eights; default 8"),
    {0},
};

static const struct field switch_fields[] = {
    REQUIRED("on", FIELD_BOOL, 0, 0, "true or false"),
    {0},
};

static const struct field tune_fields[] = {
    OPTIONAL("pump", FIELD_NUMBER, 1, 20, "volts; more than the default shortens the panel's life"),
    OPTIONAL("discharge", FIELD_INT, 1, 15, "clocks in the first phase of a row"),
    OPTIONAL("precharge", FIELD_INT, 1, 15, "clocks in the second phase of a row"),
    OPTIONAL("vcomh", FIELD_BYTE, 0, 255, "the value of the deselect level's register"),
    OPTIONAL("oscillator", FIELD_INT, 0, 15, "higher is faster"),
    OPTIONAL("divider", FIELD_INT, 1, 16, "of the oscillator's clock"),
    {0},
};

static const struct field gamma_fields[] = {
    OPTIONAL("value", FIELD_NUMBER, 1, 3, "1 spaces the levels evenly in light, 2.2 to the eye"),
    OPTIONAL("table", FIELD_BYTES, 15, 15,
             "in place of value: rising pulse widths of levels 1 to 15"),
    {0},
};

#define FEATURE(name_, fields_, help_, example_)                                  \
    {                                                                             \
        .name = (name_), .help = (help_), .fields = (fields_), .shared = waiting, \
        .example = "{\"cmd\":\"" name_ "\"" example_ "}"                          \
    }

const struct request_spec requests_features[] = {
    FEATURE("poke", poke_fields, "Send commands to the controller, between two scans.",
            ",\"bytes\":[\"0x81\",64]"),
    FEATURE("ram", ram_fields, "Write bytes straight into the controller's RAM, in raw mode.",
            ",\"column\":8,\"row\":2,\"bytes\":[255,129,129,255]"),
    FEATURE("reset", NULL, "Forget all pokes and features, and initialise the panel again.", ""),
    FEATURE("copper", copper_fields,
            "Give rows their own brightness, in vsync mode. With no field, end that.",
            ",\"rows\":[32,128,255,128,32]"),
    {
        .name = "scroll",
        .help = "Let the controller scroll an area on its own.",
        .example = "{\"cmd\":\"scroll\",\"direction\":\"left\",\"y\":16,\"height\":16}",
        .fields = scroll_fields,
        .shared = waiting,
        .reply = scroll_reply,
    },
    FEATURE("shift", shift_fields,
            "Move an area within the controller's RAM, until the next frame.",
            ",\"direction\":\"left\",\"steps\":4"),
    FEATURE("split", split_fields, "Roll a band of rows while the others stay.",
            ",\"y\":16,\"offset\":8"),
    FEATURE("fill", fill_fields, "Let the controller fill an area, until the next frame.",
            ",\"pattern\":\"0x55\",\"x\":32,\"y\":16,\"width\":64,\"height\":32"),
    FEATURE("fade", fade_fields, "Let the controller fade out or blink.", ",\"effect\":\"blink\""),
    FEATURE("zoom", switch_fields, "Show the upper half of RAM at twice the height.",
            ",\"on\":true"),
    FEATURE("invert", switch_fields, "Swap light and dark.", ",\"on\":true"),
    {
        .name = "panel_power",
        .help = "Switch the panel's drivers (A9h) while the scan goes on.",
        .example = "{\"cmd\":\"panel_power\",\"on\":true}",
        .fields = switch_fields,
        .shared = waiting,
        .reply = unseen_reply,
    },
    FEATURE("lock", switch_fields, "Make the controller ignore other programs on the bus.",
            ",\"on\":true"),
    FEATURE("tune", tune_fields, "Set the pump, the phases of a row, VCOMH or the clock.",
            ",\"precharge\":15,\"vcomh\":\"0x30\""),
    FEATURE("gamma", gamma_fields, "Set the gray table of a chip that has one.", ",\"value\":1.8"),
    {0},
};
