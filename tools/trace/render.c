#include "tools/trace/render.h"

#include "proto/panel_limits.h"
#include "tools/trace/replay.h"

#define FLICKER_MEMORY 8
#define FNV_PRIME 16777619U
/* A moving object returns a row to earlier contents once or twice; a gray trick, in every cycle. */
#define MIN_RETURNS 6

/* A gray trick that has paused for this long is over. */
#define TRICK_PAUSE_NS (60 * MILLISECOND)

/* Notices a driver that makes gray by switching a free-running panel among a few pictures. */
struct flicker {
    unsigned width;
    struct flicker_row {
        uint32_t hashes[FLICKER_MEMORY]; /* of its latest contents, in a ring */
        unsigned changes;
        unsigned returns; /* changes back to one of those */
    } rows[PANEL_MAX_HEIGHT];
    bool seen;
    int64_t latest_ns;
};

/* For sim_watch_rows(). */
static void flicker_watch(void *context, const struct sim_row *row)
{
    struct flicker *flicker = context;
    struct flicker_row *history = &flicker->rows[row->y];
    uint32_t hash = 1 + (uint32_t)(row->drive * UINT16_MAX);
    bool known = false;

    for (unsigned x = 0; x < flicker->width; x++)
        hash = (hash ^ row->pixels[x]) * FNV_PRIME;
    if (hash == history->hashes[history->changes % FLICKER_MEMORY])
        return;
    for (size_t i = 0; i < FLICKER_MEMORY; i++)
        known = known || hash == history->hashes[i];
    history->hashes[++history->changes % FLICKER_MEMORY] = hash;
    if (known && ++history->returns >= MIN_RETURNS) {
        flicker->seen = true;
        flicker->latest_ns = row->time_ns;
    }
}

struct rendering {
    const struct render_options *options;
    bool exposing;

    /* Of a still. */
    struct flicker flicker;
    struct still *still;

    /* Of an animation. */
    picture_take *take;
    void *context;
};

/* A pixel that differs between the two simulators depends on bytes that the trace lacks. */
static void unknown_mark(const struct sim *twin, uint8_t *glass)
{
    static const uint8_t checks[] = {64, 128};
    const unsigned width = sim_width(twin);
    uint8_t other[PANEL_MAX_PIXELS];

    sim_picture(twin, other);
    for (unsigned i = 0; i < width * sim_height(twin); i++)
        if (glass[i] != other[i])
            glass[i] = checks[(i % width + i / width) % 2];
}

void picture_turn(struct gray_picture *picture, const uint8_t *gray, unsigned width,
                  unsigned height, int degrees)
{
    const bool sideways = degrees % 180 != 0;

    picture->width = sideways ? height : width;
    picture->height = sideways ? width : height;
    for (unsigned i = 0; i < width * height; i++) {
        const unsigned x = i % width, y = i / width;
        const unsigned to = sideways ? x * height + height - 1 - y : i;

        picture->gray[degrees >= 180 ? width * height - 1 - to : to] = gray[i];
    }
}

/* Undoes the daemon's clockwise turn, as a snapshot does. */
static void picture_read(const struct replay *replay, int rotate, struct gray_picture *picture)
{
    uint8_t glass[PANEL_MAX_PIXELS];

    sim_picture(replay->sim, glass);
    if (replay->twin)
        unknown_mark(replay->twin, glass);
    picture_turn(picture, glass, sim_width(replay->sim), sim_height(replay->sim),
                 (360 - rotate) % 360);
}

static void exposure_open(struct replay *replay, int64_t end_ns)
{
    replay_expose(replay, end_ns);
    replay->alarm_ns = end_ns;
}

static bool trick_is_running(const struct replay *replay, const struct rendering *rendering)
{
    const int64_t since_ns = rendering->options->end_ns - TRICK_PAUSE_NS;

    return replay_is_parked(replay) || replay->launch_ns > since_ns ||
           (rendering->flicker.seen && rendering->flicker.latest_ns > since_ns);
}

/*
 * Called one exposure before the moment, and at the moment. A gray trick's picture exists only in
 * the light between the two. Any other picture is exposed anew after the moment, so that it is not
 * mixed with the one that it has just replaced.
 */
static bool on_still_alarm(struct replay *replay)
{
    struct rendering *rendering = replay->context;
    const struct render_options *options = rendering->options;
    const struct command *display = replay->analysis->identity.index->known[KNOWN_DISPLAY];
    struct still *still = rendering->still;

    if (!rendering->exposing) {
        rendering->exposing = true;
        rendering->flicker.width = sim_width(replay->sim);
        if (replay->analysis->facts.timed)
            sim_watch_rows(replay->sim, flicker_watch, &rendering->flicker);
        exposure_open(replay, options->end_ns);
        return true;
    }
    still->display_on = sim_register(replay->sim, display->first) & 1;
    still->gray_trick = still->display_on && trick_is_running(replay, rendering);
    if (!still->gray_trick) {
        exposure_open(replay, options->end_ns + options->exposure_ns);
        replay_advance(replay, replay->alarm_ns);
    }
    picture_read(replay, options->rotate, &still->picture);
    return false;
}

bool render_still(struct source *source, const struct analysis *analysis,
                  const struct render_options *options, struct still *still, struct fault *fault)
{
    struct rendering rendering = {.options = options, .still = still};
    struct replay replay = {
        .on_alarm = on_still_alarm,
        .alarm_ns = MAX(options->end_ns - options->exposure_ns, 0),
        .context = &rendering,
    };

    return replay_run(&replay, source, analysis, fault);
}

/*
 * Called between frames. The last frame begins at or after the end, to show the final picture
 * whole. A gray trick shows nothing once its traffic stops, so there the last frame ends earlier.
 */
static bool on_frame_alarm(struct replay *replay)
{
    struct rendering *rendering = replay->context;
    const struct render_options *options = rendering->options;
    const int64_t frame_ns = options->exposure_ns;
    const int64_t last_ns =
        options->end_ns + (trick_is_running(replay, rendering) ? -frame_ns : frame_ns - 1);
    struct gray_picture picture;

    if (rendering->exposing) {
        picture_read(replay, options->rotate, &picture);
        if (!rendering->take(rendering->context, &picture) || replay->alarm_ns > last_ns)
            return false;
    }
    rendering->exposing = true;
    exposure_open(replay, replay->alarm_ns + frame_ns);
    return true;
}

bool render_animation(struct source *source, const struct analysis *analysis,
                      const struct render_options *options, picture_take *take, void *context,
                      struct fault *fault)
{
    struct rendering rendering = {.options = options, .take = take, .context = context};
    struct replay replay = {
        .on_alarm = on_frame_alarm, .alarm_ns = options->start_ns, .context = &rendering};

    return replay_run(&replay, source, analysis, fault);
}

bool render_duration(struct source *source, const struct analysis *analysis, int64_t *duration_ns,
                     struct fault *fault)
{
    const struct trace_facts *facts = &analysis->facts;
    struct replay replay = {.alarm_ns = REPLAY_NEVER};

    if (!facts->timed && !replay_run(&replay, source, analysis, fault))
        return false;
    *duration_ns = facts->timed ? facts->end_ns - facts->start_ns : replay.clock_ns;
    return true;
}
