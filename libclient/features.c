/* The typed calls for pokes and the controller's own features. */
#include <errno.h>
#include <string.h>

#include "libclient/handle.h"

int oled_poke(struct oled *oled, const uint8_t *bytes, size_t count, unsigned flags)
{
    struct draft draft = oled__draft(oled, "poke", NULL);

    oled__draft_bytes(&draft, "bytes", bytes, count);
    return oled__draft_send(&draft, flags, OLED_FORCE);
}

int oled_poke_named(struct oled *oled, const char *name, const uint8_t *arguments, size_t count,
                    unsigned flags)
{
    struct draft draft = oled__draft(oled, "poke", NULL);

    oled__draft_string(&draft, "name", name);
    if (count > 0)
        oled__draft_bytes(&draft, "args", arguments, count);
    return oled__draft_send(&draft, flags, OLED_FORCE);
}

int oled_write_ram(struct oled *oled, const uint8_t *bytes, size_t count, const char *options,
                   unsigned flags)
{
    struct draft draft = oled__draft(oled, "ram", options);

    oled__draft_require(&draft, "bytes", bytes);
    draft.payload = bytes;
    draft.payload_size = count;
    return oled__draft_send(&draft, flags, 0);
}

int oled_reset(struct oled *oled, unsigned flags)
{
    struct draft draft = oled__draft(oled, "reset", NULL);

    return oled__draft_send(&draft, flags, 0);
}

int oled_set_copper(struct oled *oled, const uint8_t *rows, size_t count, unsigned flags)
{
    struct draft draft = oled__draft(oled, "copper", NULL);

    if (count > 0)
        oled__draft_bytes(&draft, "rows", rows, count);
    return oled__draft_send(&draft, flags, 0);
}

int oled_scroll(struct oled *oled, const char *direction, const char *options, unsigned flags)
{
    struct draft draft = oled__draft(oled, "scroll", options);

    oled__draft_string(&draft, "direction", direction);
    return oled__draft_send(&draft, flags, 0);
}

int oled_shift(struct oled *oled, const char *direction, unsigned steps, const char *options,
               unsigned flags)
{
    struct draft draft = oled__draft(oled, "shift", options);

    oled__draft_string(&draft, "direction", direction);
    oled__draft_number(&draft, "steps", steps);
    return oled__draft_send(&draft, flags, OLED_CLEAR);
}

int oled_split(struct oled *oled, unsigned y, unsigned height, int offset, unsigned flags)
{
    struct draft draft = oled__draft(oled, "split", NULL);

    oled__draft_number(&draft, "y", y);
    if (height > 0)
        oled__draft_number(&draft, "height", height);
    oled__draft_number(&draft, "offset", offset);
    return oled__draft_send(&draft, flags, 0);
}

int oled_fill(struct oled *oled, unsigned pattern, const char *options, unsigned flags)
{
    struct draft draft = oled__draft(oled, "fill", options);

    oled__draft_number(&draft, "pattern", pattern);
    return oled__draft_send(&draft, flags, 0);
}

int oled_fade(struct oled *oled, const char *effect, unsigned frames, unsigned flags)
{
    struct draft draft = oled__draft(oled, "fade", NULL);

    oled__draft_string(&draft, "effect", effect);
    if (frames > 0)
        oled__draft_number(&draft, "frames", frames);
    return oled__draft_send(&draft, flags, 0);
}

int oled_set_zoom(struct oled *oled, bool on, unsigned flags)
{
    return oled__send_switch(oled, "zoom", on, flags);
}

int oled_set_invert(struct oled *oled, bool on, unsigned flags)
{
    return oled__send_switch(oled, "invert", on, flags);
}

int oled_set_panel_power(struct oled *oled, bool on, unsigned flags)
{
    return oled__send_switch(oled, "panel_power", on, flags);
}

int oled_set_lock(struct oled *oled, bool on, unsigned flags)
{
    return oled__send_switch(oled, "lock", on, flags);
}

int oled_tune(struct oled *oled, const char *setting, double value, unsigned flags)
{
    struct draft draft = oled__draft(oled, "tune", NULL);

    /* A field of that name would announce bytes that never follow. */
    if (setting && strcmp(setting, "payload") == 0)
        draft.result = oled__fail(oled, EINVAL, "\"payload\" is not a setting");
    if (oled__draft_require(&draft, "setting", setting))
        oled__draft_number(&draft, setting, value);
    return oled__draft_send(&draft, flags, 0);
}

int oled_set_gamma(struct oled *oled, double gamma, unsigned flags)
{
    struct draft draft = oled__draft(oled, "gamma", NULL);

    oled__draft_number(&draft, "value", gamma);
    return oled__draft_send(&draft, flags, 0);
}

int oled_set_gray_table(struct oled *oled, const uint8_t *widths, size_t count, unsigned flags)
{
    struct draft draft = oled__draft(oled, "gamma", NULL);

    oled__draft_bytes(&draft, "table", widths, count);
    return oled__draft_send(&draft, flags, 0);
}
