#include "tools/image/y4m.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"

/* The first name that starts a C tag counts; a siting such as "jpeg" or a depth may follow. */
static const struct layout {
    const char *name;
    unsigned extra_planes, step_x, step_y;
} layouts[] = {
    {"420", 2, 2, 2},  {"422", 2, 2, 1},      {"411", 2, 4, 1}, {"440", 2, 1, 2},
    {"mono", 0, 1, 1}, {"444alpha", 3, 1, 1}, {"444", 2, 1, 1},
};

/* Returns what follows the digits, or NULL. */
static const char *number_parse(const char *text, unsigned *value)
{
    char *end;
    const unsigned long long number = strtoull(text, &end, 10);

    *value = (unsigned)number;
    return isdigit((unsigned char)*text) && number <= UINT32_MAX ? end : NULL;
}

static bool whole_parse(const char *text, unsigned *value)
{
    text = number_parse(text, value);
    return text && *text == '\0';
}

/* 0:0 stands for unknown, and gives 0. */
static bool ratio_parse(const char *text, double *ratio)
{
    unsigned above, below;

    text = number_parse(text, &above);
    if (!text || *text != ':' || !whole_parse(text + 1, &below))
        return false;
    *ratio = below ? (double)above / below : 0;
    return true;
}

static bool depth_parse(const char *text, unsigned *bits)
{
    static const char *const sitings[] = {"", "jpeg", "mpeg2", "paldv"};

    for (size_t i = 0; i < ARRAY_SIZE(sitings); i++)
        if (strcmp(text, sitings[i]) == 0)
            return true;
    return whole_parse(text + (*text == 'p'), bits) && *bits >= 8 && *bits <= 16;
}

static bool layout_parse(const char *text, struct video_format *format)
{
    for (const struct layout *layout = layouts; layout < layouts + ARRAY_SIZE(layouts); layout++) {
        if (strncmp(text, layout->name, strlen(layout->name)) != 0)
            continue;
        format->extra_planes = layout->extra_planes;
        format->step_x = layout->step_x;
        format->step_y = layout->step_y;
        return depth_parse(text + strlen(layout->name), &format->bits);
    }
    return false;
}

static bool tag_parse(const char *tag, struct video_format *format)
{
    switch (tag[0]) {
    case 'W':
        return whole_parse(tag + 1, &format->shape.width);
    case 'H':
        return whole_parse(tag + 1, &format->shape.height);
    case 'F':
        return ratio_parse(tag + 1, &format->fps);
    case 'A':
        return ratio_parse(tag + 1, &format->shape.pixel_aspect);
    case 'C':
        return layout_parse(tag + 1, format);
    default: /* interlacing is averaged away with the rows; other tags are extensions */
        return true;
    }
}

bool y4m_header_parse(char *line, struct video_format *format, struct fault *fault)
{
    const bool full = strstr(line, "XCOLORRANGE=FULL");
    const bool limited = strstr(line, "XCOLORRANGE=LIMITED");
    char *rest;

    *format = (struct video_format){.bits = 8};
    layout_parse("420", format);
    for (char *tag = strtok_r(line, " \r\n", &rest); tag; tag = strtok_r(NULL, " \r\n", &rest))
        if (!tag_parse(tag, format))
            return fault_set(fault, FAULT_BAD_REQUEST,
                             "the Y4M header has a bad or unsupported tag \"%.40s\"", tag);
    if (!format->shape.width || !format->shape.height)
        return fault_set(fault, FAULT_BAD_REQUEST, "the Y4M header gives no width or no height");

    /* Unmarked, ffmpeg's gray runs from 0 to 255 and its YUV from 16 to 235. */
    format->full_range = full || (!limited && format->extra_planes == 0);
    return true;
}
