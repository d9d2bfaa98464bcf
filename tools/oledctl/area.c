#include "tools/oledctl/area.h"

#include <string.h>

#include "common/util.h"
#include "proto/request.h"

static void area_clip_to_layer(struct area *area, const cJSON *layer)
{
    const int x = field_int(layer, "x", 0), y = field_int(layer, "y", 0);
    const int right = MIN(area->x + area->width - x, field_int(layer, "width", 0));
    const int bottom = MIN(area->y + area->height - y, field_int(layer, "height", 0));

    area->x = MAX(area->x - x, 0);
    area->y = MAX(area->y - y, 0);
    area->width = MAX(right - area->x, 0);
    area->height = MAX(bottom - area->y, 0);
}

static bool area_query_layer(struct area *area, struct cli *cli, struct fault *fault)
{
    cJSON *reply = cli_requestf(cli, fault, "{\"cmd\":\"layers\"}");
    const cJSON *layer;

    if (!reply)
        return false;
    cJSON_ArrayForEach(layer, cJSON_GetObjectItemCaseSensitive(reply, "layers"))
    {
        if (strcmp(field_string(layer, "name", ""), area->layer) == 0)
            area_clip_to_layer(area, layer);
    }
    cJSON_Delete(reply);
    return true;
}

bool area_query(struct area *area, struct cli *cli, struct fault *fault)
{
    cJSON *status = cli_requestf(cli, fault, "{\"cmd\":\"status\"}");

    if (!status)
        return false;

    const cJSON *lit = cJSON_GetObjectItemCaseSensitive(status, "lit");

    area->x = field_int(lit, "x", 0);
    area->y = field_int(lit, "y", 0);
    area->width = field_int(lit, "width", 0);
    area->height = field_int(lit, "height", 0);
    area->cell = MAX(field_int(status, "pixel_width", 1), field_int(status, "pixel_height", 1));
    cJSON_Delete(status);
    return !area->layer || area_query_layer(area, cli, fault);
}

cJSON *area_step(cJSON *batch, const char *command)
{
    cJSON *step = cJSON_CreateObject();

    cJSON_AddStringToObject(step, "cmd", command);
    if (cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(batch, "steps"), step))
        return step;
    cJSON_Delete(step);
    return NULL;
}

cJSON *area_batch(const struct area *area)
{
    cJSON *batch = cJSON_Parse("{\"cmd\":\"batch\",\"steps\":[]}");

    if (area->layer) {
        cJSON *layer = area_step(batch, "layer");

        cJSON_AddStringToObject(batch, "layer", area->layer);
        cJSON_AddStringToObject(layer, "name", area->layer);
        if (area->lifetime > 0)
            cJSON_AddNumberToObject(layer, "lifetime", area->lifetime);
    }
    cJSON_AddNumberToObject(area_step(batch, "clear"), "gray", 0);
    return batch;
}

void area_set_box(cJSON *step, int x, int y, int width, int height)
{
    cJSON_AddNumberToObject(step, "x", x);
    cJSON_AddNumberToObject(step, "y", y);
    cJSON_AddNumberToObject(step, "width", width);
    cJSON_AddNumberToObject(step, "height", height);
}
