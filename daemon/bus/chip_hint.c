#include "daemon/bus/chip_hint.h"

#include <string.h>

#include "common/util.h"

/* What the pull-up resistor gives when the chip doesn't drive the line. */
#define STATUS_UNDRIVEN 0xff

/*
 * A chip's status byte, masked, lies in this range. Bit 6 tells whether the display is off, so no
 * mask has it. The first entry that matches is the suspect.
 */
static const struct signature {
    const char *chip;
    uint8_t mask, first, last;
} signatures[] = {
    /* As owners report them to the ss_oled and Meshtastic projects. */
    {"ssd1306", 0xbf, 0x03, 0x07},
    {"ssd1315", 0xbf, 0x03, 0x07},
    /* From "Read Status" in their datasheets. */
    {"sh1106", 0x07, 0x00, 0x00},
    {"sh1122", 0x07, 0x00, 0x00},
    {"sh1107", 0x07, 0x07, 0x07},
    /* Just after power-on, in the report named in chip_hint.h. */
    {"sh1106", 0xbf, 0x16, 0x16},
};

struct chip_hint chip_hint(const struct bus_survey *survey, const char *chip)
{
    const char *suspect = NULL;
    bool known = false;

    if (!survey->has_status || survey->status == STATUS_UNDRIVEN)
        return (struct chip_hint){CHIP_UNREADABLE, NULL};
    for (size_t i = 0; i < ARRAY_SIZE(signatures); i++) {
        const struct signature *signature = &signatures[i];
        const int bits = survey->status & signature->mask;
        const bool matches = bits >= signature->first && bits <= signature->last;
        const bool configured = strcmp(signature->chip, chip) == 0;

        if (matches && configured)
            return (struct chip_hint){CHIP_AGREES, NULL};
        if (matches && !suspect)
            suspect = signature->chip;
        known |= configured;
    }
    return known ? (struct chip_hint){CHIP_DOUBTFUL, suspect}
                 : (struct chip_hint){CHIP_UNREADABLE, NULL};
}

const char *chip_verdict_name(enum chip_verdict verdict)
{
    static const char *const names[] = {
        [CHIP_UNREADABLE] = "unreadable",
        [CHIP_AGREES] = "agrees",
        [CHIP_DOUBTFUL] = "doubtful",
    };

    return names[verdict];
}
