/* Netpbm's formats: P1 to P3 in text, P4 to P6 in binary, and P7 (PAM). */
#include <ctype.h>
#include <string.h>

#include "common/util.h"
#include "tools/image/scanner.h"

enum {
    PLAIN_BITS = 1,
    PLAIN_GRAY,
    PLAIN_RGB,
    BINARY_BITS,
    BINARY_GRAY,
    BINARY_RGB,
    PAM
};

struct pnm {
    struct scanner *scanner;
    int type;
    bool crlf;
    struct source_shape shape;
    struct sample_format format;
};

static bool tuple_type_read(struct scanner *scanner)
{
    static const char *const known[] = {"BLACKANDWHITE", "GRAYSCALE", "RGB"};

    if (!scanner_word(scanner))
        return false;
    for (size_t i = 0; i < ARRAY_SIZE(known); i++)
        if (strncmp(scanner->word, known[i], strlen(known[i])) == 0)
            return true;
    return fault_set(scanner->decoder->fault, FAULT_UNSUPPORTED,
                     "a PAM of TUPLTYPE %.40s is not supported", scanner->word);
}

static bool pam_header_read(struct pnm *pnm)
{
    struct scanner *scanner = pnm->scanner;
    unsigned depth = 0;
    bool read;

    while ((read = scanner_word(scanner)) && !scanner_word_is(scanner, "ENDHDR")) {
        if (scanner_word_is(scanner, "WIDTH"))
            read = scanner_number(scanner, "WIDTH", UINT32_MAX, &pnm->shape.width);
        else if (scanner_word_is(scanner, "HEIGHT"))
            read = scanner_number(scanner, "HEIGHT", UINT32_MAX, &pnm->shape.height);
        else if (scanner_word_is(scanner, "DEPTH"))
            read = scanner_number(scanner, "DEPTH", CHANNELS_RGB_ALPHA, &depth);
        else if (scanner_word_is(scanner, "MAXVAL"))
            read = scanner_number(scanner, "MAXVAL", UINT16_MAX, &pnm->format.white);
        else if (scanner_word_is(scanner, "TUPLTYPE"))
            read = tuple_type_read(scanner);
        else
            read =
                scanner_broken(scanner, "its header has the unknown word \"%.40s\"", scanner->word);
        if (!read)
            return false;
    }
    pnm->format.channels = (enum channels)depth;
    return read && (depth > 0 || scanner_broken(scanner, "its header gives no DEPTH"));
}

static bool pnm_header_read(struct pnm *pnm)
{
    struct scanner *scanner = pnm->scanner;
    const bool bits = pnm->type == PLAIN_BITS || pnm->type == BINARY_BITS;
    const bool rgb = pnm->type == PLAIN_RGB || pnm->type == BINARY_RGB;

    pnm->format =
        (struct sample_format){.channels = rgb ? CHANNELS_RGB : CHANNELS_GRAY, .white = 1};
    return scanner_number(scanner, "the width", UINT32_MAX, &pnm->shape.width) &&
           scanner_number(scanner, "the height", UINT32_MAX, &pnm->shape.height) &&
           (bits || scanner_number(scanner, "the maximum", UINT16_MAX, &pnm->format.white));
}

static bool header_read(struct pnm *pnm)
{
    struct scanner *scanner = pnm->scanner;

    if (!scanner_word(scanner))
        return false;
    pnm->type = scanner->word[0] == 'P' && strlen(scanner->word) == 2 ? scanner->word[1] - '0' : 0;
    if (pnm->type < PLAIN_BITS || pnm->type > (scanner->text ? PLAIN_RGB : PAM))
        return scanner_broken(scanner, "it starts with \"%.40s\"", scanner->word);
    pnm->crlf = scanner_peek(scanner) == '\r';
    if (!(pnm->type == PAM ? pam_header_read(pnm) : pnm_header_read(pnm)))
        return false;
    if (pnm->format.white == 0)
        return scanner_broken(scanner, "its maximum value is missing or 0");
    return decoder_begin(scanner->decoder, &pnm->shape, &pnm->format);
}

/* One character ends a binary header, for a pixel may look like white space; or a CRLF does. */
static bool header_end(struct pnm *pnm)
{
    struct scanner *scanner = pnm->scanner;

    if (scanner_peek(scanner) == '#')
        scanner_skip_line(scanner);

    const int last = scanner_take(scanner);
    if (pnm->crlf && last == '\r' && scanner_peek(scanner) == '\n')
        scanner_take(scanner);
    return last == EOF || isspace(last) || scanner_broken(scanner, "its header has no end");
}

/* In a bitmap, 1 is ink. The digits need no space between them. */
static bool plain_bits_read(struct pnm *pnm, uint8_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const int c = scanner_skip_space(pnm->scanner);

        if (c != '0' && c != '1')
            return scanner_word(pnm->scanner) &&
                   scanner_broken(pnm->scanner, "a pixel is \"%.40s\", not 0 or 1",
                                  pnm->scanner->word);
        samples[i] = scanner_take(pnm->scanner) == '0';
    }
    return true;
}

static bool plain_samples_read(struct pnm *pnm, uint8_t *samples, size_t count)
{
    for (unsigned value; count > 0; count--) {
        if (!scanner_number(pnm->scanner, "a sample", pnm->format.white, &value))
            return false;
        if (sample_size(&pnm->format) == 2)
            *samples++ = (uint8_t)(value >> 8);
        *samples++ = (uint8_t)value;
    }
    return true;
}

static bool binary_bits_read(struct pnm *pnm, uint8_t *samples, size_t count)
{
    if (!decoder_read(pnm->scanner->decoder, samples, (count + 7) / 8))
        return false;
    for (size_t i = count; i-- > 0;)
        samples[i] = !(samples[i / 8] >> (7 - i % 8) & 1);
    return true;
}

static bool binary_samples_read(struct pnm *pnm, uint8_t *samples, size_t count)
{
    const size_t size = sample_size(&pnm->format);
    const unsigned white = pnm->format.white;

    if (!decoder_read(pnm->scanner->decoder, samples, count * size))
        return false;
    for (size_t i = 0; white != UINT8_MAX && i < count; i++)
        if (sample_get(samples, i, size) > white)
            return scanner_broken(pnm->scanner, "a sample is %u, above its maximum of %u",
                                  sample_get(samples, i, size), white);
    return true;
}

static bool row_read(struct pnm *pnm)
{
    const struct decoder *decoder = pnm->scanner->decoder;
    const size_t count = decoder->width * pnm->format.channels;

    if (pnm->type == PLAIN_BITS)
        return plain_bits_read(pnm, decoder->samples, count);
    if (pnm->type == BINARY_BITS)
        return binary_bits_read(pnm, decoder->samples, count);
    if (pnm->type <= PLAIN_RGB)
        return plain_samples_read(pnm, decoder->samples, count);
    return binary_samples_read(pnm, decoder->samples, count);
}

static bool pnm_parse(struct scanner *scanner)
{
    struct decoder *decoder = scanner->decoder;
    struct pnm pnm = {.scanner = scanner};

    if (!header_read(&pnm) || (!scanner->text && !header_end(&pnm)))
        return false;
    for (unsigned y = 0; y < decoder->height; y++) {
        if (!row_read(&pnm))
            return false;
        decoder_add_row(decoder, y);
    }
    if (scanner->text && isdigit(scanner_skip_space(scanner)))
        return scanner_broken(scanner, "it holds more than %ux%u pixels", decoder->width,
                              decoder->height);
    return decoder_end_frame(decoder, 0);
}

bool decode_pnm_plain(struct decoder *decoder)
{
    return scanner_parse_text(decoder, COMMENTS_HASH, pnm_parse);
}

bool decode_pnm_binary(struct decoder *decoder)
{
    return pnm_parse(&(struct scanner){.decoder = decoder, .comments = COMMENTS_HASH});
}
