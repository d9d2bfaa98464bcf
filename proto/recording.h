/*
 * oledd's own recording: a header line, a line for each message, and the time at which it ended.
 *
 *     oledd-recording 1 panel=ssd1306-128x64 rotate=0 bus=i2c address=0x3c mode=overrun ...
 *     @16666000 commands 22500 a83fe3e3a801
 *     @33332000 end
 *
 * docs/reference/traces.md has the whole format.
 */
#ifndef PROTO_RECORDING_H
#define PROTO_RECORDING_H

#include "proto/traffic.h"

#define RECORDING_MAGIC "oledd-recording"
#define RECORDING_VERSION 1

/* The bounds and the default of a recording's size in bytes, and the most that one read gives. */
#define RECORDING_MIN_SIZE 32768
#define RECORDING_DEFAULT_SIZE 8388608
#define RECORDING_MAX_SIZE 67108864
#define RECORDING_READ_SIZE 49152

/* Room for the header, or for any other line apart from its bytes. */
#define RECORDING_LINE_ROOM 256

struct recording_header {
    char panel[32];
    char mode[16]; /* as the recording began */
    int rotate;
    bool spi;
    uint8_t address;
    double oscillator; /* as in struct sim_config */
    double contrast_floor;
};

/* Each writes one line, with its newline, and returns its length. */
size_t recording_write_header(char *line, const struct recording_header *header);
size_t recording_write_traffic(char *line, const struct traffic *traffic);
size_t recording_write_end(char *line, int64_t time_ns);

static inline size_t recording_traffic_room(const struct traffic *traffic)
{
    return RECORDING_LINE_ROOM + 2 * traffic->length;
}

/* The word after a line's time; "end" is not among them. The list ends with no word. */
struct recording_word {
    const char *word;
    enum traffic_kind kind;
    bool data;
    bool has_bytes;
};

extern const struct recording_word recording_words[];

#endif
