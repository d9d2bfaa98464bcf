/* The typed calls for status, text and the panel's settings. */
#include "libclient/handle.h"

int oled_status(struct oled *oled, unsigned flags)
{
    struct draft draft = oled__draft(oled, "status", NULL);

    return oled__draft_send(&draft, flags, 0);
}

int oled_get_size(struct oled *oled, unsigned *width, unsigned *height)
{
    const int result = oled_status(oled, 0);

    return result < 0 ? result : oled__reply_size(oled, width, height);
}

int oled_wait(struct oled *oled, unsigned flags)
{
    struct draft draft = oled__draft(oled, "wait", NULL);

    return oled__draft_send(&draft, flags & ~(unsigned)OLED_WAIT, 0);
}

int oled_text(struct oled *oled, const char *text, const char *options, unsigned flags)
{
    struct draft draft = oled__draft(oled, "text", options);

    oled__draft_string(&draft, "text", text);
    return oled__draft_send(&draft, flags, OLED_CLEAR);
}

int oled_set_mode(struct oled *oled, const char *mode, unsigned flags)
{
    struct draft draft = oled__draft(oled, "mode", NULL);

    oled__draft_string(&draft, "mode", mode);
    return oled__draft_send(&draft, flags, 0);
}

int oled_set_dither(struct oled *oled, const char *method, unsigned flags)
{
    struct draft draft = oled__draft(oled, "dither", NULL);

    oled__draft_string(&draft, "method", method);
    return oled__draft_send(&draft, flags, 0);
}

int oled_set_brightness(struct oled *oled, unsigned value, unsigned flags)
{
    struct draft draft = oled__draft(oled, "brightness", NULL);

    oled__draft_number(&draft, "value", value);
    return oled__draft_send(&draft, flags, 0);
}

int oled_set_power(struct oled *oled, bool on, unsigned flags)
{
    return oled__send_switch(oled, "power", on, flags);
}
