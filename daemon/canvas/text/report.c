#include "daemon/canvas/text/report.h"

#include <fribidi.h>

#include "common/util.h"

enum package {
    PACKAGE_CORE,
    PACKAGE_CJK,
    PACKAGE_EMOJI,
    PACKAGE_ICONS,
    PACKAGE_COUNT,
};

static const char *const package_names[PACKAGE_COUNT] = {
    [PACKAGE_CORE] = "fonts-noto-core",
    [PACKAGE_CJK] = "fonts-noto-cjk",
    [PACKAGE_EMOJI] = "fonts-noto-color-emoji",
    [PACKAGE_ICONS] = "fonts-font-awesome",
};

/* Debian's packages by Unicode block. Nearly all other blocks are in PACKAGE_CORE. */
static const struct {
    uint32_t first, last;
    enum package package;
} blocks[] = {
    {0x1100, 0x11ff, PACKAGE_CJK},   {0x2e80, 0x9fff, PACKAGE_CJK},
    {0xac00, 0xd7ff, PACKAGE_CJK},   {0xf900, 0xfaff, PACKAGE_CJK},
    {0xff00, 0xffef, PACKAGE_CJK},   {0x20000, 0x3ffff, PACKAGE_CJK},
    {0x2600, 0x27bf, PACKAGE_EMOJI}, {0x1f000, 0x1faff, PACKAGE_EMOJI},
    {0xf000, 0xf2ff, PACKAGE_ICONS},
};

static enum package package_for(uint32_t code)
{
    for (size_t i = 0; i < ARRAY_SIZE(blocks); i++) {
        if (code >= blocks[i].first && code <= blocks[i].last)
            return blocks[i].package;
    }
    return PACKAGE_CORE;
}

void text_report_add_missing(struct text_report *report, uint32_t code)
{
    for (int i = 0; i < report->missing_count; i++) {
        if (report->missing[i] == code)
            return;
    }
    if (report->missing_count < CANVAS_MAX_MISSING)
        report->missing[report->missing_count++] = code;
}

void text_report_write(const struct text_report *report, cJSON *reply)
{
    char missing[CANVAS_MAX_MISSING_BYTES + 1];
    bool named[PACKAGE_COUNT] = {false};

    if (report->cut)
        cJSON_AddTrueToObject(reply, "cut");
    if (report->missing_count == 0)
        return;
    fribidi_unicode_to_charset(FRIBIDI_CHAR_SET_UTF8, report->missing, report->missing_count,
                               missing);
    cJSON_AddStringToObject(reply, "missing", missing);

    cJSON *packages = cJSON_AddArrayToObject(reply, "packages");

    for (int i = 0; packages && i < report->missing_count; i++) {
        const enum package package = package_for(report->missing[i]);

        if (!named[package])
            cJSON_AddItemToArray(packages, cJSON_CreateString(package_names[package]));
        named[package] = true;
    }
}
