#include "daemon/server/recorder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "daemon/display/display.h"
#include "proto/recording.h"

struct recorder {
    struct recording recording;
    struct display *display; /* while we listen to it */
    size_t capacity;
    size_t limit;
    int64_t origin_ns;
    int64_t latest_ns; /* the end of the last message, from the origin */
};

struct recorder *recorder_create(void)
{
    return calloc(1, sizeof(struct recorder));
}

void recorder_destroy(struct recorder *recorder)
{
    if (!recorder)
        return;
    recorder_discard(recorder);
    free(recorder);
}

/* There is always room left for the last line, so that ending a recording can't fail. */
static bool recorder_reserve(struct recorder *recorder, size_t room)
{
    const size_t needed = recorder->recording.size + room + RECORDING_LINE_ROOM;

    if (needed <= recorder->capacity)
        return true;
    if (needed > recorder->limit)
        return false;

    const size_t capacity = MIN(2 * needed, recorder->limit);
    char *text = realloc(recorder->recording.text, capacity);

    if (!text)
        return false;
    recorder->recording.text = text;
    recorder->capacity = capacity;
    return true;
}

static void recorder_end(struct recorder *recorder, int64_t time_ns)
{
    struct recording *recording = &recorder->recording;

    recording->size +=
        recording_write_end(recording->text + recording->size, MAX(time_ns, recorder->latest_ns));
    recording->running = false;
}

static void recorder_take(void *context, const struct traffic *traffic)
{
    struct recorder *recorder = context;
    struct recording *recording = &recorder->recording;
    struct traffic message = *traffic;

    if (!recording->running)
        return;
    /* The first message may be stamped earlier than the request; time 0 is the earlier one. */
    if (recording->messages == 0 && traffic->start_ns > 0)
        recorder->origin_ns = MIN(recorder->origin_ns, traffic->start_ns);
    message.start_ns = MAX(traffic->start_ns - recorder->origin_ns, 0);
    if (!recorder_reserve(recorder, recording_traffic_room(&message))) {
        recording->full = true;
        recorder_end(recorder, message.start_ns);
        return;
    }
    recording->size += recording_write_traffic(recording->text + recording->size, &message);
    recording->messages++;
    recording->gaps += message.kind == TRAFFIC_LOST;
    recorder->latest_ns =
        MAX(recorder->latest_ns, message.start_ns + (int64_t)message.length * message.byte_ns);
}

/* The header describes the glass, and a simulated one may differ from what the driver is told. */
static struct recording_header header_describe(struct display *display,
                                               const struct display_config *config)
{
    struct display_status status;

    display_status(display, &status);

    const bool simulated = status.sim != NULL;
    struct recording_header header = {
        .rotate = status.rotate,
        .spi = display_config_is_spi(config),
        .address = config->bus.address,
        .oscillator = simulated ? config->sim.oscillator : 0,
        .contrast_floor = simulated ? config->sim.contrast_floor : config->contrast_floor,
    };

    snprintf(header.panel, sizeof(header.panel), "%s",
             simulated && config->sim.panel[0] ? config->sim.panel : status.panel);
    snprintf(header.mode, sizeof(header.mode), "%s", status.mode);
    return header;
}

bool recorder_start(struct recorder *recorder, struct display *display,
                    const struct display_config *config, size_t limit, struct fault *fault)
{
    const struct recording_header header = header_describe(display, config);
    const int serial = recorder->recording.serial % INT32_MAX + 1;
    char *text = malloc(RECORDING_MIN_SIZE);

    if (!text)
        return fault_set(fault, FAULT_SYSTEM, "no memory for a recording");
    recorder_discard(recorder);
    *recorder = (struct recorder){
        .recording = {.serial = serial, .running = true, .text = text},
        .capacity = RECORDING_MIN_SIZE,
        .limit = limit,
        .origin_ns = monotonic_ns(),
    };
    recorder->recording.size = recording_write_header(text, &header);
    recorder_attach(recorder, display);
    return true;
}

void recorder_attach(struct recorder *recorder, struct display *display)
{
    if (!recorder->recording.running)
        return;
    recorder->display = display;
    display_listen(display, recorder_take, recorder);
}

void recorder_detach(struct recorder *recorder)
{
    if (recorder->display)
        display_listen(recorder->display, NULL, NULL);
    recorder->display = NULL;
}

void recorder_stop(struct recorder *recorder)
{
    /* Read the clock before the last traffic is fetched, so that none from before it is missed. */
    const int64_t now_ns = monotonic_ns();

    recorder_detach(recorder);
    if (recorder->recording.running)
        recorder_end(recorder, now_ns - recorder->origin_ns);
}

void recorder_discard(struct recorder *recorder)
{
    recorder_stop(recorder);
    free(recorder->recording.text);
    *recorder = (struct recorder){.recording.serial = recorder->recording.serial};
}

const struct recording *recorder_recording(const struct recorder *recorder)
{
    return &recorder->recording;
}
