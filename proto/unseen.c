#include "proto/unseen.h"

#include <stdarg.h>
#include <stdio.h>

#include "proto/field_macros.h"

const char *const unseen_cause_names[] = {
    [UNSEEN_OFFLINE] = "offline",
    [UNSEEN_RAW] = "raw",
    [UNSEEN_POWER] = "power",
    [UNSEEN_ASLEEP] = "asleep",
    [UNSEEN_BRIGHTNESS] = "brightness",
    [UNSEEN_PANEL_POWER] = "panel_power",
    [UNSEEN_FADE] = "fade",
    [UNSEEN_REGISTER] = "register",
    [UNSEEN_COVERED] = "covered",
    [UNSEEN_HIDDEN] = "hidden",
    [UNSEEN_OUTSIDE] = "outside",
    [UNSEEN_CAUSE_COUNT] = NULL,
};

const struct field unseen_members[] = {
    {.name = "cause", .type = FIELD_CHOICE, .required = true, .choices = unseen_cause_names},
    REQUIRED("message", FIELD_STRING, 0, 0, "the cause and its cure, for people"),
    OPTIONAL("layer", FIELD_STRING, 0, 0, "the layer that is to blame"),
    {0},
};

const struct field unseen_reply[] = {UNSEEN_FIELD, {0}};

void unseen_add(cJSON *reply, enum unseen_cause cause, const char *layer, const char *format, ...)
{
    cJSON *list = cJSON_GetObjectItemCaseSensitive(reply, "unseen");
    cJSON *item = cJSON_CreateObject();
    char message[512];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    cJSON_AddStringToObject(item, "cause", unseen_cause_names[cause]);
    cJSON_AddStringToObject(item, "message", message);
    if (layer)
        cJSON_AddStringToObject(item, "layer", layer);
    if (!cJSON_AddItemToArray(list ? list : cJSON_AddArrayToObject(reply, "unseen"), item))
        cJSON_Delete(item);
}
