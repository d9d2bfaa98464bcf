/* oledctl qr: dark modules on a lit square, which every scanner reads. */
#include <qrencode.h>
#include <stdlib.h>
#include <string.h>

#include "common/base64.h"
#include "common/textfile.h"
#include "common/utf8.h"
#include "common/util.h"
#include "proto/panel_limits.h"
#include "tools/oledctl/area.h"
#include "tools/oledctl/options.h"

enum {
    /* The lit border, in modules. The standard asks for 4; scanners get by with 1. */
    BORDER_LEAST = 1,
    BORDER_MOST = 4,
    CAPTION_HEIGHT = 14,      /* under the code */
    CAPTION_WIDTH_LEAST = 40, /* beside it */
    CAPTION_GAP = 4,
    ECI_UTF8 = 26,          /* its number among the standard's character sets */
    INPUT_MAX_BYTES = 7089, /* the digits that the largest QR code holds */
};

/* The pixels for each module of this code in a square of `room`; 0 if it does not fit. */
static int code_scale(const QRcode *code, int room, int cell)
{
    return code ? room / (code->width + 2 * BORDER_LEAST) / cell * cell : 0;
}

static bool is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

/* Unless the code says that it is UTF-8, a scanner guesses, and may take "ü" for Japanese. */
static QRcode *code_encode(const char *text, QRecLevel level)
{
    if (is_ascii(text))
        return QRcode_encodeString(text, 0, level, QR_MODE_8, 1);

    QRinput *input = QRinput_new2(0, level);
    const bool taken =
        input && QRinput_appendECIheader(input, ECI_UTF8) == 0 &&
        QRinput_append(input, QR_MODE_8, (int)strlen(text), (const unsigned char *)text) == 0;
    QRcode *code = taken ? QRcode_encodeInput(input) : NULL;

    QRinput_free(input);
    return code;
}

/* The smallest code, with as much error correction as its size has room for. */
static QRcode *code_choose(const char *text)
{
    QRcode *best = code_encode(text, QR_ECLEVEL_L);

    for (QRecLevel level = QR_ECLEVEL_M; best && level <= QR_ECLEVEL_H; level++) {
        QRcode *code = code_encode(text, level);
        const bool better = code && code->width == best->width;

        QRcode_free(better ? best : code);
        best = better ? code : best;
    }
    return best;
}

/* Digits and capitals pack closer than other text, so the limit is found on the text itself. */
static bool code_refuse(const char *text, int room, int cell, struct fault *fault)
{
    size_t fits = 0, too_long = MIN(strlen(text), (size_t)INPUT_MAX_BYTES + 1);

    while (too_long - fits > 1) {
        const size_t length = (fits + too_long) / 2;
        char *start = strndup(text, length);
        QRcode *code = start ? code_encode(start, QR_ECLEVEL_L) : NULL;

        *(code_scale(code, room, cell) > 0 ? &fits : &too_long) = length;
        QRcode_free(code);
        free(start);
    }
    if (fits == 0)
        return fault_set(fault, FAULT_LIMIT, "no QR code fits in %d rows", room / cell);
    return fault_set(fault, FAULT_LIMIT, "the text has %zu bytes; a code in %d rows holds %d of it",
                     strlen(text), room / cell, utf8_clip(text, fits));
}

static void code_draw(cJSON *step, const QRcode *code, int scale, int border, int side)
{
    uint8_t gray[PANEL_MAX_PIXELS];

    memset(gray, UINT8_MAX, sizeof(gray));
    for (int y = 0; y < code->width * scale; y++)
        for (int x = 0; x < code->width * scale; x++)
            if (code->data[y / scale * code->width + x / scale] & 1)
                gray[(border + y) * side + border + x] = 0;

    char *data = base64_encode(gray, (size_t)side * (size_t)side);

    cJSON_AddStringToObject(step, "format", "gray8");
    cJSON_AddStringToObject(step, "data", data);
    free(data);
}

static void caption_draw(cJSON *batch, const char *caption, struct area box)
{
    cJSON *step = area_step(batch, "text");

    area_set_box(step, box.x, box.y, box.width, box.height);
    cJSON_AddStringToObject(step, "text", caption);
    cJSON_AddStringToObject(step, "align", "center");
    cJSON_AddStringToObject(step, "valign", "middle");
    cJSON_AddFalseToObject(step, "antialias");
}

/* The batch that shows the code, or NULL with a fault. A caption goes beside it, or else below. */
static cJSON *qr_lay_out(const struct area *area, const char *text, const char *caption,
                         struct fault *fault)
{
    const bool beside = caption && area->width - area->height >= CAPTION_WIDTH_LEAST;
    const int below = caption && !beside ? CAPTION_HEIGHT : 0;
    const int room = CLAMP(MIN(area->width, area->height - below), 0, PANEL_MAX_HEIGHT);
    const int cell = area->cell;
    QRcode *code = code_choose(text);
    const int scale = code_scale(code, room, cell);

    if (scale == 0) {
        QRcode_free(code);
        code_refuse(text, room, cell, fault);
        return NULL;
    }

    const int border = MIN((room - code->width * scale) / 2, BORDER_MOST * scale) / cell * cell;
    const int side = code->width * scale + 2 * border;
    const int margin = (area->height - side) / 2 + CAPTION_GAP;
    const int x = area->x + (beside ? margin : (area->width - side) / 2) / cell * cell;
    const int y = area->y + (area->height - below - side) / 2 / cell * cell;
    cJSON *batch = area_batch(area);
    cJSON *step = area_step(batch, "blit");
    struct area rest = *area;

    area_set_box(step, x, y, side, side);
    code_draw(step, code, scale, border, side);
    QRcode_free(code);
    if (beside) {
        rest.x = x + side + CAPTION_GAP;
        rest.width = area->x + area->width - rest.x;
    } else {
        rest.y = y + side;
        rest.height = area->y + area->height - rest.y;
    }
    if (caption)
        caption_draw(batch, caption, rest);
    return batch;
}

static bool qr_show(struct cli *cli, struct area *area, const char *text, const char *caption,
                    struct fault *fault)
{
    if (!*text)
        return fault_set(fault, FAULT_BAD_REQUEST, "the text is empty");

    cJSON *batch = area_query(area, cli, fault) ? qr_lay_out(area, text, caption, fault) : NULL;
    cJSON *reply = batch ? cli_request(cli, batch, fault) : NULL;

    if (!reply)
        return false;
    cJSON_Delete(reply);
    return cli_await_glass(cli, fault);
}

/* Joins the lines of standard input with newlines, and drops those at its end. */
static bool stdin_read(char text[INPUT_MAX_BYTES + 1], struct fault *fault)
{
    struct textfile *file = textfile_open(stdin, INPUT_MAX_BYTES);
    enum textfile_result result = TEXTFILE_ERROR;
    size_t length = 0;
    char *line;

    fault_set(fault, FAULT_SYSTEM, "out of memory");
    while (file && (result = textfile_next(file, &line, fault)) == TEXTFILE_LINE &&
           length + strlen(line) < INPUT_MAX_BYTES)
        length += (size_t)sprintf(text + length, "%s\n", line);
    textfile_close(file);
    while (length > 0 && text[length - 1] == '\n')
        text[--length] = '\0';
    if (result == TEXTFILE_LINE)
        fault_set(fault, FAULT_LIMIT, "no QR code holds %d bytes or more", INPUT_MAX_BYTES);
    return result == TEXTFILE_END || fault_prefix(fault, "standard input: ");
}

static enum cli_exit qr_run(struct cli *cli, char **argv)
{
    char input[INPUT_MAX_BYTES + 1] = "";
    const char *caption = NULL;
    struct area area = {0};
    struct fault fault;
    const struct cli_option options[] = {
        {"caption", .text = &caption},
        {"layer", .text = &area.layer},
        {"lifetime", .number = &area.lifetime, .max = 1e7},
        {0},
    };
    char **words = options_parse(cli, options, OPTIONS_USUAL, argv);

    if (!words)
        return CLI_USAGE;
    if (!words[0] || words[1])
        return cli_usage(cli, "qr takes one text, in quotes if it has spaces, or - for standard "
                              "input");
    if (area.lifetime > 0 && !area.layer)
        return cli_usage(cli, "--lifetime needs --layer");

    const bool piped = strcmp(words[0], "-") == 0;

    if ((!piped || stdin_read(input, &fault)) &&
        qr_show(cli, &area, piped ? input : words[0], caption, &fault))
        return CLI_DONE;
    return cli_fail("%s", fault.message);
}

const struct subcommand subcommand_qr = {
    .name = "qr",
    .summary = "Show a QR code",
    .help = "Usage: oledctl qr TEXT|- [OPTION...]\n"
            "\n"
            "Shows the text as a QR code, as large as it fits. Short texts scan best.\n"
            "'-' reads the text from standard input.\n"
            "\n"
            "Options:\n"
            "  --caption TEXT      words beside the code, or under it\n"
            "  --layer NAME        use this layer, which is made if need be\n"
            "  --lifetime SECONDS  with --layer: how long it stays\n"
            "\n"
            "Examples:\n"
            "  oledctl qr \"http://$(hostname).local\" --caption \"Scan to set up\"\n"
            "  oledctl qr 'WIFI:T:WPA;S:Guests;P:sesame42;;' --layer wifi --lifetime 60\n",
    .run = qr_run,
};
