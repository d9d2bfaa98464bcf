/*
 * The row counter. After each row it goes to 0 if it equals the mux value, and otherwise counts
 * up until it wraps. Parking, launching and overrunning all follow from that.
 */
#include <string.h>

#include "common/util.h"
#include "sim/model.h"

#define GLOW_AFTER_NS MILLISECOND
#define NO_CARRIER (-1)

static unsigned counter_size(const struct sim *sim)
{
    return sim_is_zoomed(sim) ? 2 * sim->chip->rows : sim->chip->rows;
}

static bool mux_is_heeded(const struct sim *sim, unsigned mux)
{
    return mux != 0 || !(sim->quirks & SIM_MUX0_FAILS);
}

static bool mux_parks(const struct sim *sim, unsigned mux)
{
    return mux <= SIM_PARKED_MUX && mux_is_heeded(sim, mux);
}

/* The count with which the present frame will end. */
static unsigned last_count(const struct sim *sim)
{
    const unsigned mux = sim_mux(sim);

    return sim->scan.count <= mux && mux_is_heeded(sim, mux) ? mux : counter_size(sim) - 1;
}

static bool is_parked(const struct sim *sim)
{
    return last_count(sim) <= SIM_PARKED_MUX;
}

void sim_scan_mux_written(struct sim *sim, unsigned before)
{
    struct sim_scan *scan = &sim->scan;
    const bool parks = mux_parks(sim, sim_mux(sim));

    if (!sim_is_on(sim))
        return;
    if (sim->quirks & SIM_MUX_RESTARTS)
        scan->restarting = true;
    if (mux_parks(sim, before) && !parks) {
        sim->report.launches++;
        scan->launched = scan->count <= SIM_PARKED_MUX;
        sim->report.lost_launches += !scan->launched;
    } else if (parks && scan->launched) {
        scan->launched = false;
        sim->report.lost_launches += is_parked(sim) || scan->restarting;
    }
}

void sim_scan_offset_written(struct sim *sim, const struct sim_command *command)
{
    (void)command;
    sim->scan.carrier = is_parked(sim) ? (int)sim_row_source(sim, 0).first : NO_CARRIER;
}

/* A strip that is moved over the glass on a black RAM row loses time, but paints no black. */
static bool strip_is_in_transit(const struct sim *sim, unsigned count)
{
    return is_parked(sim) && (int)sim_row_source(sim, count).first == sim->scan.carrier &&
           !sim_light_row_is_lit(sim, count);
}

static bool strip_has_rested(const struct sim *sim, int64_t time_ns)
{
    return sim->scan.strip_rests && time_ns - sim->scan.strip_since_ns > GLOW_AFTER_NS;
}

/* Keeps the time since which the scan has been parked on the same rows of the glass. */
static void strip_follow(struct sim *sim, int64_t time_ns)
{
    struct sim_scan *scan = &sim->scan;

    if (!is_parked(sim)) {
        scan->strip_rests = false;
        return;
    }

    const int y[] = {sim_row_glass(sim, 0), sim_row_glass(sim, 1)};

    if (!scan->strip_rests || memcmp(y, scan->strip_y, sizeof(y)) != 0)
        scan->strip_since_ns = time_ns;
    memcpy(scan->strip_y, y, sizeof(y));
    scan->strip_rests = true;
}

static void tell_watcher(const struct sim *sim, const struct sim_latch *latch)
{
    uint8_t pixels[PANEL_MAX_WIDTH];
    const struct sim_row row = {
        .time_ns = latch->start_ns,
        .duration_ns = latch->end_ns - latch->start_ns,
        .count = sim->scan.count,
        .y = (unsigned)latch->y,
        .drive = latch->drive * latch->droop,
        .pixels = pixels,
    };

    sim_light_scale(sim, latch, pixels);
    sim->watch(sim->watch_context, &row);
}

static void row_begin(struct sim *sim, int64_t time_ns)
{
    struct sim_latch *latch = &sim->scan.latch;
    const unsigned count = sim->scan.count;

    latch->start_ns = time_ns;
    latch->end_ns = time_ns + sim->scan.row_ns;
    strip_follow(sim, time_ns);
    if (strip_has_rested(sim, time_ns))
        sim->report.glowing_rows += sim_light_row_is_lit(sim, count);
    if (sim_tearing_is_pending(sim) && sim_row_glass(sim, count) != SIM_NO_GLASS) {
        const struct sim_span rows = sim_row_source(sim, count);

        sim_tearing_show(sim, rows.first);
        sim_tearing_show(sim, rows.last);
    }

    /* A row that outlasts this call is latched too, for an exposure that may begin within it. */
    if (!sim->watch && latch->end_ns <= sim->now_ns &&
        !sim_exposure_sees(sim, time_ns, latch->end_ns))
        return;
    sim_light_latch(sim, count, latch);
    latch->in_transit = strip_is_in_transit(sim, count);
    sim_exposure_add(sim, latch);
    if (sim->watch && latch->y != SIM_NO_GLASS)
        tell_watcher(sim, latch);
}

static void frames_end(struct sim *sim, uint64_t frames, unsigned last)
{
    if (last > SIM_PARKED_MUX) {
        sim->report.scans += frames;
        sim->scan.launched = false;
    }
    sim_motion_pass(sim, frames);
}

static void row_end(struct sim *sim)
{
    struct sim_scan *scan = &sim->scan;
    const unsigned count = scan->count;
    const bool returns = scan->restarting || count == last_count(sim);

    scan->count = returns ? 0 : (count + 1) & (counter_size(sim) - 1);
    scan->restarting = false;
    if (scan->count == 0)
        frames_end(sim, 1, count);
}

/* Whole frames from row 0. A strip must have rested, so that its glow is the same in each. */
static uint64_t skip_frames(struct sim *sim, int64_t time_ns, uint64_t rows)
{
    const unsigned last = last_count(sim);
    const uint64_t frames = rows / (last + 1);

    if (!frames || sim->reg.content_scroll.direction)
        return 0;
    strip_follow(sim, time_ns);
    if (is_parked(sim) && !strip_has_rested(sim, time_ns))
        return 0;
    for (unsigned count = 0; count <= last && is_parked(sim); count++)
        sim->report.glowing_rows += frames * sim_light_row_is_lit(sim, count);
    frames_end(sim, frames, last);
    return frames * (last + 1);
}

/* Passes over the rows from `time_ns` on that nobody would notice. Returns how many. */
static uint64_t skip_rows(struct sim *sim, int64_t time_ns)
{
    const bool exposed = sim_exposure_sees(sim, time_ns, sim->now_ns);
    const int64_t span_ns = (exposed ? sim->exposure.start_ns : sim->now_ns) - time_ns;

    if (span_ns < sim->scan.row_ns)
        return 0;

    const uint64_t rows = (uint64_t)(span_ns / sim->scan.row_ns);
    const uint64_t skipped = sim->scan.count == 0 ? skip_frames(sim, time_ns, rows) : 0;

    if (is_parked(sim))
        return skipped;

    const unsigned within = (unsigned)MIN(rows - skipped, last_count(sim) - sim->scan.count);

    sim->scan.count += within;
    return skipped + within;
}

void sim_scan_run(struct sim *sim)
{
    /* After one whole frame, the writes that still wait are on rows that the scan never shows. */
    unsigned frames_begun = 0;

    while (sim_is_on(sim) && sim->scan.latch.end_ns <= sim->now_ns) {
        int64_t time_ns = sim->scan.latch.end_ns;

        row_end(sim);
        frames_begun += sim->scan.count == 0;
        if (!sim->watch && (frames_begun > 1 || !sim_tearing_is_pending(sim)))
            time_ns += (int64_t)skip_rows(sim, time_ns) * sim->scan.row_ns;
        row_begin(sim, time_ns);
    }
}

/* The oscillator stands still while the display is off, so switching it on begins a frame. */
void sim_scan_on_written(struct sim *sim, bool was_on)
{
    if (!was_on) {
        sim->scan = (struct sim_scan){.row_ns = sim->scan.row_ns, .carrier = NO_CARRIER};
        row_begin(sim, sim->now_ns);
    } else if (sim->quirks & SIM_ON_RESTARTS) {
        sim->scan.restarting = true;
        /* A launched scan goes back to its park with the rest of the glass unlit. */
        sim->report.lost_launches += mux_parks(sim, sim_mux(sim)) && !is_parked(sim);
    }
}
