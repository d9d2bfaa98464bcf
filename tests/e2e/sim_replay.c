/*
 * sim_replay PANEL: feeds the simulator the messages on stdin, each a byte that is 1 for data, a
 * big-endian 16-bit length and the bytes. Prints two of the report's counts and a PGM of the glass.
 */
#include <inttypes.h>
#include <stdio.h>

#include "common/util.h"
#include "sim/sim.h"

#define BYTE_NS_400K 22500

static int64_t replay(struct sim *sim)
{
    static uint8_t bytes[UINT16_MAX];
    struct traffic traffic = {.kind = TRAFFIC_SENT, .byte_ns = BYTE_NS_400K, .bytes = bytes};
    uint8_t header[3];

    while (fread(header, sizeof(header), 1, stdin) == 1) {
        traffic.data = header[0];
        traffic.length = fread(bytes, 1, (size_t)header[1] << 8 | header[2], stdin);
        sim_receive(sim, &traffic);
        traffic.start_ns += traffic.byte_ns * (int64_t)traffic.length;
    }
    return traffic.start_ns;
}

int main(int argc, char **argv)
{
    static uint8_t gray[SIM_MAX_PIXELS];
    struct fault fault;
    struct sim *sim = sim_create(&(struct sim_config){.panel = argc == 2 ? argv[1] : ""}, &fault);

    if (!sim) {
        fprintf(stderr, "%s\n", fault.message);
        return 1;
    }

    const int64_t start_ns = replay(sim) + MILLISECOND;

    sim_expose(sim, start_ns, start_ns + SECOND, SIM_SHUTTER_SOFT);
    sim_advance(sim, start_ns + SECOND);
    sim_picture(sim, gray);
    printf("%" PRIu64 " %" PRIu64 "\n", sim_report(sim)->unknown_commands,
           sim_report(sim)->hazards);
    printf("P5 %u %u 255\n", sim_width(sim), sim_height(sim));
    fwrite(gray, sim_width(sim), sim_height(sim), stdout);
    sim_destroy(sim);
    return 0;
}
