/* The simulator's command decoder, with any bytes at any times. */
#include <string.h>

#include "common/util.h"
#include "sim/sim.h"

#define HEADER_BYTES 2

/*
 * The first byte picks the panel and the second the quirks, counting from '0'. Each line after them
 * is a message, whose first byte gives its kind and the pause before it.
 */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t gray[SIM_MAX_PIXELS];
    const uint8_t *end = data + size;
    int64_t now_ns = 0;
    struct fault fault;

    if (size < HEADER_BYTES)
        return 0;

    const struct sim_config config = {.panel = sim_panel_name((data[0] ^ '0') % 32),
                                      .quirks = data[1] ^ '0'};
    struct sim *sim = sim_create(&config, &fault);

    if (!sim)
        return 0;
    for (const uint8_t *line = data + HEADER_BYTES; line + 1 < end;) {
        const uint8_t *stop = memchr(line + 1, '\n', (size_t)(end - line - 1));
        struct traffic traffic = {.data = line[0] & 1, .byte_ns = 9000, .bytes = line + 1};

        stop = stop ? stop : end - 1;
        now_ns += INT64_C(1) << (line[0] >> 1) % 48;
        traffic.start_ns = now_ns;
        traffic.length = (size_t)(stop - traffic.bytes);
        sim_receive(sim, &traffic);
        line = stop + 1;
    }
    sim_expose(sim, now_ns, now_ns + 20 * MILLISECOND, SIM_SHUTTER_SOFT);
    sim_advance(sim, INT64_MAX);
    sim_picture(sim, gray);
    sim_levels(sim, gray);
    sim_destroy(sim);
    return 0;
}
