/* The simulator's life, its clock and its pins. */
#include <stdlib.h>

#include "common/util.h"
#include "sim/model.h"

/* 73 years either way. Times from a capture may be anything, and no difference may overflow. */
#define TIME_LIMIT_NS (INT64_MAX / 4)
#define OSCILLATOR_LIMIT 0.9
#define WEAK_CONTRAST_FLOOR 0.65 /* as in the Ardens emulator */
#define STATUS_DISPLAY_OFF 0x40

static bool config_check(const struct sim_config *config, struct fault *fault)
{
    if (!config->panel || !sim_panel_find(config->panel))
        return fault_set(fault, FAULT_UNSUPPORTED,
                         "the simulator has no panel named \"%s\"; names look like %s",
                         config->panel ? config->panel : "", sim_panel_name(0));
    if (!(config->oscillator >= -OSCILLATOR_LIMIT && config->oscillator <= OSCILLATOR_LIMIT))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "the simulated oscillator deviates by %g; the range is %g to %g",
                         config->oscillator, -OSCILLATOR_LIMIT, OSCILLATOR_LIMIT);
    if (!(config->contrast_floor >= 0 && config->contrast_floor <= 1))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "the simulated contrast floor is %g; the range is 0 to 1",
                         config->contrast_floor);
    return true;
}

static void chip_reset(struct sim *sim)
{
    sim_decoder_reset(sim);
    sim_tearing_forget(sim);
}

struct sim *sim_create(const struct sim_config *config, struct fault *fault)
{
    if (!config_check(config, fault))
        return NULL;

    struct sim *sim = calloc(1, sizeof(*sim));

    if (!sim) {
        fault_set(fault, FAULT_SYSTEM, "no memory for the simulated panel");
        return NULL;
    }
    sim->panel = sim_panel_find(config->panel);
    sim->chip = sim->panel->chip;
    sim->oscillator = config->oscillator;
    sim->contrast_floor = config->contrast_floor;
    if (config->quirks & SIM_WEAK_CONTRAST)
        sim->contrast_floor = MAX(sim->contrast_floor, WEAK_CONTRAST_FLOOR);
    sim->status = sim->chip->status;
    sim->quirks = config->quirks;
    sim->random = config->seed;
    sim->blank_ram = config->blank_ram;
    sim->now_ns = -TIME_LIMIT_NS;
    sim_decoder_index(sim);
    sim_power_cycle(sim, sim->now_ns);
    return sim;
}

void sim_destroy(struct sim *sim)
{
    free(sim);
}

unsigned sim_width(const struct sim *sim)
{
    return sim->panel->width;
}

unsigned sim_height(const struct sim *sim)
{
    return sim->panel->height;
}

size_t sim_pixel_index(const struct sim *sim, unsigned x, unsigned y)
{
    const unsigned width = sim->panel->width;

    return sim->panel->on_its_side ? x * width + (width - 1 - y) : y * width + x;
}

size_t sim_picture_bytes(const struct sim *sim)
{
    return sim->panel->width * sim->panel->height / (sim->chip->gray ? 2 : SIM_PAGE_ROWS);
}

bool sim_has_i2c(const struct sim *sim)
{
    return !sim->chip->spi_only;
}

static int64_t time_bound(const struct sim *sim, int64_t time_ns)
{
    return CLAMP(time_ns, sim->now_ns, TIME_LIMIT_NS);
}

void sim_advance(struct sim *sim, int64_t time_ns)
{
    sim->now_ns = time_bound(sim, time_ns);
    if (sim->scan.latch.end_ns <= sim->now_ns)
        sim_scan_run(sim);
}

static void receive_message(struct sim *sim, const struct traffic *traffic)
{
    const int64_t byte_ns = CLAMP(traffic->byte_ns, 0, TIME_LIMIT_NS);
    const bool writes = traffic->data && traffic->length && !sim_is_locked(sim);
    int64_t time_ns = traffic->start_ns;

    sim->report.scroll_conflicts += writes && sim->reg.scroll.active;
    for (size_t i = 0; i < traffic->length; i++) {
        time_ns = MIN(time_ns, TIME_LIMIT_NS) + byte_ns;
        sim_advance(sim, time_ns);
        if (traffic->data)
            sim_decoder_take_data(sim, traffic->bytes[i]);
        else
            sim_decoder_take(sim, traffic->bytes[i]);
    }
    sim_tearing_end_message(sim);
}

void sim_receive(struct sim *sim, const struct traffic *traffic)
{
    switch (traffic->kind) {
    case TRAFFIC_SENT:
    case TRAFFIC_STATE:
        receive_message(sim, traffic);
        break;
    case TRAFFIC_RESET:
        sim_advance(sim, traffic->start_ns);
        chip_reset(sim);
        break;
    case TRAFFIC_FAILED:
    case TRAFFIC_LOST:
        break;
    }
}

void sim_power_cycle(struct sim *sim, int64_t time_ns)
{
    sim_advance(sim, time_ns);
    chip_reset(sim);
    sim_ram_scramble(sim);
}

uint8_t sim_status_byte(const struct sim *sim)
{
    return sim->status | (sim_is_on(sim) ? 0 : STATUS_DISPLAY_OFF);
}

void sim_set_status(struct sim *sim, uint8_t bits)
{
    sim->status = bits & (uint8_t)~STATUS_DISPLAY_OFF;
}

void sim_expose(struct sim *sim, int64_t start_ns, int64_t end_ns, enum sim_shutter shutter)
{
    sim_exposure_open(sim, time_bound(sim, start_ns), time_bound(sim, end_ns), shutter);
}

const struct sim_report *sim_report(const struct sim *sim)
{
    return &sim->report;
}

void sim_watch_rows(struct sim *sim, void (*watch)(void *context, const struct sim_row *row),
                    void *context)
{
    sim->watch = watch;
    sim->watch_context = context;
}
