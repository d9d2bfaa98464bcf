#include "tests/support/stage_rig.h"

#include <stdio.h>
#include <stdlib.h>

#include "proto/request.h"
#include "proto/srgb.h"
#include "tests/support/unit.h"

struct display_layout layout_for(int width, int height, int levels, int cell_width, int cell_height)
{
    struct display_layout layout = {
        .width = width,
        .height = height,
        .levels = levels,
        .pixel_width = cell_width,
        .pixel_height = cell_height,
        .lit = rect_from_edges(cell_width > 1 ? 2 : 0, cell_height > 1 ? 2 : 0, width, height),
        .takes_frames = true,
    };

    for (int i = 0; i < levels; i++)
        layout.level_gray[i] = srgb_from_light((double)i / (levels - 1));
    return layout;
}

int stage_rig_setup(void **state)
{
    struct stage_rig *rig = calloc(1, sizeof(*rig));

    if (!rig)
        return -1;
    rig->client = 1;
    rig->now_ns = 1000 * SECOND;
    stage_config_defaults(&rig->config);
    stage_rig_restart(rig, layout_for(128, 64, 16, 1, 1));
    *state = rig;
    return 0;
}

int stage_rig_teardown(void **state)
{
    struct stage_rig *rig = *state;

    stage_destroy(rig->stage);
    cJSON_Delete(rig->reply);
    free(rig);
    return 0;
}

void stage_rig_restart(struct stage_rig *rig, struct display_layout layout)
{
    stage_destroy(rig->stage);
    rig->layout = layout;
    rig->stage = stage_create(&rig->config, &layout, rig->now_ns, &rig->fault);
    assert_non_null(rig->stage);
    stage_rig_wait(rig, 0);
}

void stage_rig_set_layout(struct stage_rig *rig, struct display_layout layout)
{
    rig->layout = layout;
    stage_set_layout(rig->stage, &layout);
    stage_rig_wait(rig, 0);
}

void stage_rig_wait(struct stage_rig *rig, int64_t ns)
{
    rig->now_ns += ns;
    stage_update(rig->stage, rig->now_ns, &rig->output);
    assert_true(rig->output.next_ns > rig->now_ns);
    if (rig->output.pixels)
        memcpy(rig->pixels, rig->output.pixels,
               (size_t)rig->layout.width * (size_t)rig->layout.height);
}

static bool stage_run(struct stage_rig *rig, const cJSON *json)
{
    const struct stage_request request = {json, rig->payload, rig->payload_size, rig->client,
                                          rig->now_ns};
    const struct request_spec *spec = request_check(json, &rig->fault);

    cJSON_Delete(rig->reply);
    rig->reply = cJSON_CreateObject();
    if (!spec)
        return false;
    if (strcmp(spec->name, "measure") == 0)
        return stage_measure(rig->stage, json, rig->reply, &rig->fault);
    if (strcmp(spec->name, "fonts") == 0)
        return stage_list_fonts(rig->stage, rig->reply, &rig->fault);
    return stage_draw(rig->stage, &request, &rig->fault);
}

bool stage_try(struct stage_rig *rig, const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    assert_true(vasprintf(&text, format, arguments) > 0);
    va_end(arguments);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';

    cJSON *json = cJSON_Parse(text);

    free(text);
    assert_non_null(json);

    const bool done = stage_run(rig, json);

    cJSON_Delete(json);
    rig->payload = NULL;
    rig->payload_size = 0;
    stage_rig_wait(rig, 0);
    return done;
}

bool stage_try_many(struct stage_rig *rig, int count, const char *step)
{
    char *steps;
    size_t size;
    FILE *stream = open_memstream(&steps, &size);

    assert_non_null(stream);
    for (int i = 0; i < count; i++)
        fprintf(stream, "%s%s", i ? "," : "", step);
    fclose(stream);

    const bool done = stage_try(rig, "{'cmd':'batch','steps':[%s]}", steps);

    free(steps);
    return done;
}

int stage_pixel(const struct stage_rig *rig, int x, int y)
{
    return rig->pixels[y * rig->layout.width + x];
}

struct display_rect stage_inked(const struct stage_rig *rig)
{
    struct display_rect bounds = {0};

    for (int y = 0; y < rig->layout.height; y++) {
        for (int x = 0; x < rig->layout.width; x++) {
            if (stage_pixel(rig, x, y))
                bounds = rect_join(bounds, (struct display_rect){x, y, 1, 1});
        }
    }
    return bounds;
}

double stage_light(const struct stage_rig *rig)
{
    double light = 0;

    for (int i = 0; i < rig->layout.width * rig->layout.height; i++)
        light += (double)srgb_to_light_table()[rig->pixels[i]] / LIGHT_WHITE;
    return light;
}

bool stage_on_levels(const struct stage_rig *rig)
{
    const struct display_layout *layout = &rig->layout;

    for (int y = 0; y < layout->height; y++) {
        for (int x = 0; x < layout->width; x++) {
            const int gray = stage_pixel(rig, x, y);

            if (!memchr(layout->level_gray, gray, (size_t)layout->levels) ||
                gray != stage_pixel(rig, x - x % layout->pixel_width, y - y % layout->pixel_height))
                return false;
        }
    }
    return true;
}
