/* Pokes, and the controller's own features. */
#include <string.h>

#include "daemon/display/controls.h"
#include "daemon/features/motion.h"
#include "daemon/features/poke.h"
#include "daemon/features/raw_ram.h"
#include "daemon/features/tuning.h"
#include "daemon/render/tone.h"
#include "daemon/server/call.h"
#include "daemon/server/server.h"
#include "proto/request.h"

#define DEFAULT_SCROLL_FRAMES 5

static bool require_one(struct call *call, const char *const *names, const char *in_words)
{
    int given = 0;

    for (; *names; names++)
        given += field_present(call->request, *names);
    return given == 1 || fault_set(&call->fault, FAULT_BAD_REQUEST, "give either %s", in_words);
}

/* The choices of "direction" and "effect" stand in the order of their enums. */
static int chosen(const struct call *call)
{
    const struct field *field = request_find(field_string(call->request, "cmd", ""))->fields;
    int index = 0;

    while (strcmp(field->choices[index], field_string(call->request, field->name, "")) != 0)
        index++;
    return index;
}

static struct display_rect area(const struct call *call)
{
    return (struct display_rect){
        .x = field_int(call->request, "x", 0),
        .y = field_int(call->request, "y", 0),
        .width = field_int(call->request, "width", 0),
        .height = field_int(call->request, "height", 0),
    };
}

static bool handle_poke(struct call *call)
{
    const char *name = field_string(call->request, "name", NULL);
    uint8_t bytes[POKE_MAX_BYTES];
    const size_t length = field_bytes(call->request, name ? "args" : "bytes", bytes, sizeof(bytes));
    enum force force = FORCE_NO;

    if (!require_one(call, (const char *[]){"bytes", "name", NULL}, "bytes or name"))
        return false;
    if (field_bool(call->request, "force", false))
        force = call->privileged ? FORCE_YES : FORCE_DENIED;
    if (!name && field_present(call->request, "args"))
        return fault_set(&call->fault, FAULT_BAD_REQUEST, "args go with name, not with bytes");
    if (name ? !display_poke_named(call->display, name, bytes, length, force, &call->fault)
             : !display_poke(call->display, bytes, length, force, &call->fault))
        return false;
    /* A poked contrast is the brightness, and outlasts a reopening of the display as that does. */
    call->server->running.display.brightness = display_controls(call->display)->brightness;
    return true;
}

static bool handle_ram(struct call *call)
{
    const cJSON *request = call->request;
    const struct display_rect at = {
        .x = field_int(request, "column", 0),
        .y = field_int(request, "row", 0),
        .width = field_int(request, "width", 0),
    };
    const bool placed =
        field_present(request, "column") || field_present(request, "row") || at.width;
    uint8_t decoded[RAM_MAX_BYTES];
    size_t length = call->payload_size;

    if (!require_one(call, (const char *[]){"bytes", "data", "payload", NULL},
                     "bytes, data or payload"))
        return false;
    if (!call->payload)
        length = field_bytes(request, field_present(request, "data") ? "data" : "bytes", decoded,
                             sizeof(decoded));
    return display_write_ram(call->display, placed ? &at : NULL,
                             call->payload ? call->payload : decoded, length, &call->fault);
}

static bool handle_reset(struct call *call)
{
    display_reset(call->display);
    return true;
}

static bool handle_copper(struct call *call)
{
    const cJSON *bands = cJSON_GetObjectItemCaseSensitive(call->request, "bands"), *band;
    const size_t height = (size_t)display_copper_rows(call->display);
    uint8_t given[PANEL_MAX_SIDE], rows[PANEL_MAX_SIDE];
    const size_t count = field_bytes(call->request, "rows", given, sizeof(given));

    if (count > height)
        return fault_set(&call->fault, FAULT_BAD_REQUEST, "rows has %zu values; the glass has %zu",
                         count, height);
    for (size_t row = 0; row < height; row++)
        rows[row] = count ? given[row * count / height] : UINT8_MAX;
    cJSON_ArrayForEach(band, bands)
    {
        const size_t top = (size_t)field_int(band, "y", 0);
        const size_t length = (size_t)field_int(band, "height", 0);

        if (top + length > height)
            return fault_set(&call->fault, FAULT_BAD_REQUEST,
                             "a band reaches row %zu; the last is %zu", top + length - 1,
                             height - 1);
        memset(rows + top, field_int(band, "value", 0), length);
    }
    return display_set_copper(call->display, count || bands ? rows : NULL, &call->fault);
}

static bool handle_scroll(struct call *call)
{
    int frames = field_int(call->request, "frames", DEFAULT_SCROLL_FRAMES);

    if (chosen(call) > DIRECTION_UP)
        return display_scroll_stop(call->display, &call->fault);
    if (!display_scroll(call->display, (enum direction)chosen(call), area(call),
                        field_int(call->request, "rise", 0), &frames, &call->fault))
        return false;
    cJSON_AddNumberToObject(call->reply, "frames", frames);
    return true;
}

static bool handle_shift(struct call *call)
{
    return display_shift(call->display, (enum direction)chosen(call), area(call),
                         field_int(call->request, "steps", 1),
                         field_bool(call->request, "clear", false), &call->fault);
}

static bool handle_split(struct call *call)
{
    return display_split(call->display, area(call).y, area(call).height,
                         field_int(call->request, "offset", 0), &call->fault);
}

static bool handle_fill(struct call *call)
{
    return display_fill(call->display, area(call), (uint8_t)field_int(call->request, "pattern", 0),
                        &call->fault);
}

static bool handle_fade(struct call *call)
{
    return display_fade(call->display, (enum fade)chosen(call),
                        field_int(call->request, "frames", 0), &call->fault);
}

static bool toggle(struct call *call, enum toggle which)
{
    return display_toggle(call->display, which, field_bool(call->request, "on", true),
                          &call->fault);
}

static bool handle_zoom(struct call *call)
{
    return toggle(call, TOGGLE_ZOOM);
}

static bool handle_invert(struct call *call)
{
    return toggle(call, TOGGLE_INVERT);
}

static bool handle_panel_power(struct call *call)
{
    if (!toggle(call, TOGGLE_PANEL_POWER))
        return false;
    if (field_bool(call->request, "on", true))
        call_explain_darkness(call);
    return true;
}

static bool handle_lock(struct call *call)
{
    return toggle(call, TOGGLE_LOCK);
}

static bool handle_tune(struct call *call)
{
    const struct tuning tuning = {
        .pump_volts = field_number(call->request, "pump", -1),
        .discharge = field_int(call->request, "discharge", -1),
        .precharge = field_int(call->request, "precharge", -1),
        .vcomh = field_int(call->request, "vcomh", -1),
        .oscillator = field_int(call->request, "oscillator", -1),
        .divider = field_int(call->request, "divider", -1),
    };

    return display_tune(call->display, &tuning, &call->fault);
}

static bool handle_gamma(struct call *call)
{
    uint8_t table[GRAY_TABLE_LENGTH];
    const bool has_table = field_bytes(call->request, "table", table, sizeof(table)) > 0;

    return require_one(call, (const char *[]){"value", "table", NULL}, "value or table") &&
           display_set_gamma(call->display, field_number(call->request, "value", 0),
                             has_table ? table : NULL, &call->fault);
}

const struct handler handlers_features[] = {
    {"poke", handle_poke, NEEDS_ROOM, NEEDS_ROOM, allow_trusted},
    {"ram", handle_ram, NEEDS_ROOM, NEEDS_ROOM, allow_trusted},
    {"tune", handle_tune, NEEDS_ROOM, NEEDS_ROOM, allow_trusted},
    /* Few chips have this command. The others take its pattern, any byte, as an opcode. */
    {"fill", handle_fill, NEEDS_ROOM, NEEDS_ROOM, allow_trusted},
    {"scroll", handle_scroll, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"shift", handle_shift, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"split", handle_split, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"fade", handle_fade, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"zoom", handle_zoom, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"invert", handle_invert, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"panel_power", handle_panel_power, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"lock", handle_lock, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"gamma", handle_gamma, NEEDS_ROOM, NEEDS_ROOM, allow_trusted_in_raw},
    {"reset", handle_reset, NEEDS_SENT, NEEDS_SENT, allow_anyone},
    {"copper", handle_copper, NEEDS_NOTHING, NEEDS_NOTHING, allow_anyone},
    {0},
};
