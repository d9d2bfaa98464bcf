#include "daemon/canvas/stage.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/canvas/drift.h"
#include "daemon/canvas/edit.h"
#include "daemon/canvas/text.h"
#include "proto/request.h"

#define MIN_SHIFT_SECONDS 0.05

struct stage {
    struct stage_config config;
    struct display_layout layout;
    struct fonts fonts;
    struct scene scene;
    struct layer
        *uncropped; /* the base from before the canvas changed size, until it is drawn on */
    struct drift drift;

    bool changed;    /* since pixels were last given out */
    int64_t move_ns; /* when a marquee next differs from those pixels */
    int64_t woken_ns;
    int64_t shifted_ns;

    struct surface canvas;
    uint8_t shifted[DISPLAY_MAX_PIXELS];
};

void stage_config_defaults(struct stage_config *config)
{
    *config = (struct stage_config){
        .font_dirs = "/usr/local/share/fonts:/usr/share/fonts",
        .font = "DejaVuSans",
        .dim_brightness = 16,
        .shift_pixels = 2,
    };
}

bool stage_config_check(const struct stage_config *config, struct fault *fault)
{
    if (config->shift_every > 0 && config->shift_every < MIN_SHIFT_SECONDS)
        return fault_set(fault, FAULT_BAD_REQUEST, "shift-every is %g seconds; the least is %g",
                         config->shift_every, MIN_SHIFT_SECONDS);
    if (config->font[0] == '\0' || strchr(config->font, '/'))
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "font must name a font in the font folders, such as DejaVuSans; "
                         "it is not a path");
    return true;
}

struct stage *stage_create(const struct stage_config *config, const struct display_layout *layout,
                           int64_t now_ns, struct fault *fault)
{
    const struct display_rect canvas = {0, 0, layout->width, layout->height};
    struct stage *stage = calloc(1, sizeof(*stage));

    if (!stage) {
        fault_set(fault, FAULT_SYSTEM, "out of memory");
        return NULL;
    }
    stage->layout = *layout;
    stage->fonts.dirs = stage->config.font_dirs;
    stage->fonts.default_name = stage->config.font;
    stage->changed = true;
    stage->woken_ns = stage->shifted_ns = now_ns;
    if (stage_configure(stage, config, fault) &&
        scene_add(&stage->scene, SCENE_BASE, canvas, fault))
        return stage;
    stage_destroy(stage);
    return NULL;
}

static void stage_forget_uncropped(struct stage *stage)
{
    if (stage->uncropped)
        layer_release(stage->uncropped);
    stage->uncropped = NULL;
}

void stage_destroy(struct stage *stage)
{
    if (!stage)
        return;
    stage_forget_uncropped(stage);
    scene_release(&stage->scene);
    fonts_close(&stage->fonts);
    free(stage);
}

bool stage_configure(struct stage *stage, const struct stage_config *config, struct fault *fault)
{
    if (!stage_config_check(config, fault))
        return false;
    if (config->shift_every != stage->config.shift_every ||
        config->shift_pixels != stage->config.shift_pixels) {
        stage->drift = (struct drift){0};
        stage->changed = true;
    }
    stage->config = *config;
    fonts_close(&stage->fonts);
    return true;
}

static struct studio stage_studio(struct stage *stage, struct fault *fault)
{
    return (struct studio){.layout = &stage->layout, .fonts = &stage->fonts, .fault = fault};
}

static void stage_end_draft(struct stage *stage, struct scene *draft, bool keep)
{
    if (!keep) {
        scene_release(draft);
        return;
    }
    scene_release(&stage->scene);
    stage->scene = *draft;
    stage->changed = true;
}

/* A layer that can't be drawn again, because its font has gone, keeps the pixels that it has. */
static void stage_refit(struct stage *stage, int index)
{
    struct fault fault;
    struct studio studio = stage_studio(stage, &fault);
    struct scene draft = scene_draft(&stage->scene);
    struct layer *layer = scene_edit(&draft, index, &fault);
    const bool done = layer && layer_redraw(layer, &studio, layer->surface.area);

    stage_end_draft(stage, &draft, done);
}

/* Trying another panel or rotation, and going back, should lose none of the picture. */
static void stage_resize_base(struct stage *stage, int width, int height)
{
    struct layer **base = &stage->scene.layers[0];

    if (!stage->uncropped) {
        stage->uncropped = *base;
        stage->uncropped->references++;
    }

    struct layer *copy = layer_copy(stage->uncropped);

    if (copy) {
        layer_release(*base);
        *base = copy;
    } else {
        stage_forget_uncropped(stage);
    }
    layer_reshape(*base, (struct display_rect){0, 0, width, height});
}

void stage_set_layout(struct stage *stage, const struct display_layout *layout)
{
    if (layout->width != stage->layout.width || layout->height != stage->layout.height)
        stage_resize_base(stage, layout->width, layout->height);
    stage->layout = *layout;
    stage->drift = (struct drift){0};
    stage->changed = true;
    for (size_t i = 0; layout->takes_frames && i < stage->scene.count; i++)
        stage_refit(stage, (int)i);
}

void stage_drop_client(struct stage *stage, uint64_t client)
{
    stage->changed |= scene_prune(&stage->scene, INT64_MIN, client);
}

void stage_wake(struct stage *stage, int64_t now_ns)
{
    stage->woken_ns = now_ns;
}

bool stage_draw(struct stage *stage, const struct stage_request *request, struct fault *fault)
{
    stage->changed |= scene_prune(&stage->scene, request->now_ns, 0);

    struct scene draft = scene_draft(&stage->scene);
    struct edit edit = {stage_studio(stage, fault), &stage->scene, &draft, request->client,
                        request->now_ns};
    const bool done =
        edit_apply(&edit, (struct step){request->json, request->payload, request->payload_size});

    if (done && draft.layers[0] != stage->scene.layers[0])
        stage_forget_uncropped(stage);
    stage_end_draft(stage, &draft, done);
    if (done)
        stage_wake(stage, request->now_ns);
    return done;
}

bool stage_measure(struct stage *stage, const cJSON *request, cJSON *reply, struct fault *fault)
{
    const int index =
        scene_require(&stage->scene, field_string(request, "layer", SCENE_BASE), fault);
    struct studio studio = stage_studio(stage, fault);

    if (index < 0)
        return false;

    const struct painter painter =
        layer_painter(stage->scene.layers[index], &studio, (struct step){.request = request});

    return text_measure(&painter, reply);
}

bool stage_list_fonts(const struct stage *stage, cJSON *reply, struct fault *fault)
{
    cJSON_AddStringToObject(reply, "default", stage->config.font);
    return font_files_list(stage->config.font_dirs, cJSON_AddArrayToObject(reply, "fonts"), fault);
}

size_t stage_count_layers(const struct stage *stage, int64_t now_ns)
{
    size_t count = 0;

    for (size_t i = 1; i < stage->scene.count; i++)
        count += stage->scene.layers[i]->traits.expires_ns > now_ns;
    return count;
}

void stage_list_layers(const struct stage *stage, int64_t now_ns, cJSON *reply)
{
    cJSON *array = cJSON_AddArrayToObject(reply, "layers");

    for (size_t i = 1; array && i < stage->scene.count; i++) {
        if (stage->scene.layers[i]->traits.expires_ns > now_ns)
            cJSON_AddItemToArray(array, layer_describe(stage->scene.layers[i], now_ns));
    }
}

static int64_t deadline_ns(int64_t from_ns, double seconds)
{
    return seconds > 0 ? from_ns + llround(seconds * SECOND) : STAGE_NEVER;
}

static int64_t stage_shift_ns(const struct stage *stage)
{
    return deadline_ns(stage->shifted_ns,
                       stage->config.shift_pixels ? stage->config.shift_every : 0);
}

static const uint8_t *stage_compose(struct stage *stage, int64_t now_ns)
{
    const uint8_t *pixels = scene_compose(&stage->scene, now_ns, &stage->canvas);

    if (now_ns >= stage_shift_ns(stage)) {
        drift_step(&stage->drift, &stage->layout, stage->config.shift_pixels, pixels);
        stage->shifted_ns = now_ns;
    }
    stage->changed = false;
    stage->move_ns = scene_next_move_ns(&stage->scene, now_ns);
    return drift_apply(&stage->drift, &stage->layout, pixels, stage->shifted);
}

static int64_t stage_motion_ns(const struct stage *stage)
{
    const int64_t shift_ns = stage_shift_ns(stage);

    return MIN(stage->move_ns, shift_ns);
}

void stage_update(struct stage *stage, int64_t now_ns, struct stage_output *output)
{
    /* In `raw` the daemon sends nothing of its own, and that goes for panel care too. */
    const bool cares = stage->layout.takes_frames;
    const int64_t dim_ns = deadline_ns(stage->woken_ns, cares ? stage->config.dim_after : 0);
    const int64_t sleep_ns = deadline_ns(stage->woken_ns, cares ? stage->config.sleep_after : 0);
    const bool moves = cares && now_ns < sleep_ns;

    stage->changed |= scene_prune(&stage->scene, now_ns, 0);
    *output = (struct stage_output){
        .ceiling = now_ns >= dim_ns ? (uint8_t)stage->config.dim_brightness : UINT8_MAX,
        .asleep = now_ns >= sleep_ns,
        .next_ns = scene_next_expiry_ns(&stage->scene),
    };
    if (stage->changed || (moves && now_ns >= stage_motion_ns(stage)))
        output->pixels = stage_compose(stage, now_ns);

    const int64_t events_ns[] = {dim_ns, sleep_ns, stage_motion_ns(stage)};

    for (size_t i = 0; moves && i < ARRAY_SIZE(events_ns); i++) {
        if (events_ns[i] > now_ns)
            output->next_ns = MIN(output->next_ns, events_ns[i]);
    }
}
