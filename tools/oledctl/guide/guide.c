#include "tools/oledctl/guide/guide.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "common/util.h"
#include "proto/canvas_limits.h"
#include "proto/request.h"

/* The layer is tied to the connection, so that it goes even if oledctl is killed. */
#define LAYER "oledctl-card"

bool guide_fail(struct guide *guide)
{
    guide->stopped = guide->failed = true;
    return false;
}

static bool status_refresh(struct guide *guide)
{
    cJSON *status = cli_requestf(guide->cli, &guide->fault, "{\"cmd\":\"status\"}");

    if (!status)
        return guide_fail(guide);
    cJSON_Delete(guide->status);
    guide->status = status;

    const int measured_hz = field_int(status, "bus_measured_hz", 0);
    const int hz = MIN(measured_hz, field_int(status, "bus_slowest_hz", measured_hz));

    if (guide->slowest_hz == 0 || hz < guide->slowest_hz)
        guide->slowest_hz = hz;
    return true;
}

bool guide_open(struct guide *guide, struct cli *cli)
{
    *guide = (struct guide){.cli = cli};
    if (!status_refresh(guide))
        return false;
    guide->before = cJSON_Duplicate(guide->status, true);
    return guide_listen(guide);
}

void guide_close(struct guide *guide)
{
    if (guide->answers)
        textfile_close(guide->answers);
    cJSON_Delete(guide->before);
    cJSON_Delete(guide->status);
}

__attribute__((format(printf, 3, 0))) static bool
request_send(struct guide *guide, struct fault *fault, const char *format, va_list arguments)
{
    char *json;

    if (vasprintf(&json, format, arguments) < 0)
        return fault_set(fault, FAULT_SYSTEM, "out of memory");

    cJSON *reply = cli_requestf(guide->cli, fault, "%s", json);
    const bool done = reply != NULL;

    cJSON_Delete(reply);
    free(json);
    return done;
}

bool guide_send(struct guide *guide, const char *format, ...)
{
    va_list arguments;

    if (guide->stopped)
        return false;
    va_start(arguments, format);

    const bool done = request_send(guide, &guide->fault, format, arguments);

    va_end(arguments);
    return done ? status_refresh(guide) : guide_fail(guide);
}

bool guide_try(struct guide *guide, struct fault *refusal, const char *format, ...)
{
    va_list arguments;

    *refusal = (struct fault){0};
    if (guide->stopped)
        return false;
    va_start(arguments, format);

    const bool done = request_send(guide, refusal, format, arguments);

    va_end(arguments);
    /* If the daemon is gone, it is the status that says so. */
    return status_refresh(guide) && done;
}

bool guide_show(struct guide *guide, const uint8_t *gray)
{
    const int width = field_int(guide->status, "width", 0);
    const int height = field_int(guide->status, "height", 0);

    if (!guide_send(guide,
                    "{\"cmd\":\"layer\",\"name\":\"" LAYER "\",\"x\":0,\"y\":0,\"width\":%d,"
                    "\"height\":%d,\"z\":%d,\"tied\":true}",
                    width, height, CANVAS_MAX_COORDINATE))
        return false;
    return cli_push_frame(guide->cli, gray, 0, 0, (unsigned)width, (unsigned)height, LAYER, true,
                          &guide->fault) ||
           guide_fail(guide);
}

static bool mode_is_back(const struct guide *guide)
{
    static const char *const names[] = {"auto", "mode", "rate", "levels"};

    for (size_t i = 0; i < ARRAY_SIZE(names); i++)
        if (!cJSON_Compare(cJSON_GetObjectItemCaseSensitive(guide->before, names[i]),
                           cJSON_GetObjectItemCaseSensitive(guide->status, names[i]), true))
            return false;
    return true;
}

/* Asks for the old mode, and names its rate and levels only where it would choose others. */
static void mode_put_back(struct guide *guide)
{
    const int rate = field_int(guide->before, "rate", 0);
    const int levels = field_int(guide->before, "levels", 0);
    const struct {
        int rate, levels;
    } pins[] = {{0, 0}, {rate, 0}, {0, levels}, {rate, levels}};
    struct fault refusal = {0};

    if (field_bool(guide->before, "auto", false)) {
        guide_send(guide, "{\"cmd\":\"mode\",\"mode\":\"auto\"}");
        return;
    }
    for (size_t i = 0; i < ARRAY_SIZE(pins) && !mode_is_back(guide); i++)
        guide_try(guide, &refusal, "{\"cmd\":\"mode\",\"mode\":\"%s\",\"rate\":%d,\"levels\":%d}",
                  field_string(guide->before, "mode", ""), pins[i].rate, pins[i].levels);
    if (!guide->stopped && !mode_is_back(guide)) {
        guide->fault = refusal;
        guide_fail(guide);
    }
}

struct guide guide_spare(const struct guide *guide)
{
    return (struct guide){.cli = guide->cli, .before = guide->before};
}

void guide_spare_end(struct guide *guide, struct guide *spare)
{
    cJSON_Delete(spare->status);
    if (!spare->failed || guide->failed)
        return;
    guide->fault = spare->fault;
    fault_prefix(&guide->fault, "can't put the panel back as it was: ");
    guide_fail(guide);
}

void guide_give_back(struct guide *guide, bool mode)
{
    struct guide spare = guide_spare(guide);
    struct fault absent;

    /* In `raw` the card would stay in RAM. */
    if (!field_bool(guide->status, "takes_frames", true))
        guide_send(&spare, "{\"cmd\":\"mode\",\"mode\":\"mono\"}");
    guide_try(&spare, &absent, "{\"cmd\":\"layer\",\"name\":\"" LAYER "\",\"remove\":true}");
    if (mode)
        mode_put_back(&spare);
    guide_send(&spare, "{\"cmd\":\"brightness\",\"value\":%d}",
               field_int(guide->before, "brightness", 0));
    if (!field_bool(guide->before, "power", true))
        guide_send(&spare, "{\"cmd\":\"power\",\"on\":false}");
    guide_spare_end(guide, &spare);
}
