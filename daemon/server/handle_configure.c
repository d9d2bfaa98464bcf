/* `configure`: tries settings on the running panel, and saves them. */
#include <stdlib.h>

#include "common/util.h"
#include "daemon/log.h"
#include "daemon/server/call.h"
#include "daemon/server/reconfigure.h"
#include "daemon/server/server.h"
#include "proto/request.h"

static bool take_setting(struct sources *sources, const struct setting_key *key, const cJSON *item,
                         struct fault *fault)
{
    const char *text = cJSON_IsTrue(item) ? "true" : "false";
    char number[32];

    if (cJSON_IsNull(item)) {
        sources_forget(sources, key);
        return true;
    }
    if (cJSON_IsNumber(item)) {
        snprintf(number, sizeof(number), "%.10g", item->valuedouble);
        text = number;
    } else if (cJSON_IsString(item)) {
        text = item->valuestring;
    }
    return settings_set(&sources->settings[SOURCE_UNSAVED], key, text, fault);
}

static bool take_settings(struct sources *sources, const cJSON *object, uint64_t *keys,
                          struct fault *fault)
{
    for (const cJSON *item = object ? object->child : NULL; item; item = item->next) {
        const struct setting_key *key = config_key_find(item->string, true, fault);

        if (!key || !take_setting(sources, key, item, fault))
            return false;
        if (*keys & config_key_bit(key))
            return fault_set(fault, FAULT_BAD_REQUEST, "%s is given twice", key->name);
        *keys |= config_key_bit(key);
    }
    return true;
}

static void add_settings(cJSON *reply, const struct config *config)
{
    cJSON *object = cJSON_AddObjectToObject(reply, "settings");

    for (const struct setting_key *key = config_keys; key->name; key++) {
        char text[SETTING_TEXT_SIZE], *end;

        if (!key->tunable)
            continue;
        setting_format(key, config, text);

        const double number = strtod(text, &end);

        if (*end)
            cJSON_AddStringToObject(object, key->name, text);
        else
            cJSON_AddNumberToObject(object, key->name, number);
    }
}

static void add_overridden(cJSON *reply, uint64_t keys)
{
    cJSON *names = cJSON_AddArrayToObject(reply, "overridden");

    for (const struct setting_key *key = config_keys; names && key->name; key++)
        if (keys & config_key_bit(key))
            cJSON_AddItemToArray(names, cJSON_CreateString(key->name));
}

bool handle_configure(struct call *call)
{
    const cJSON *settings = cJSON_GetObjectItemCaseSensitive(call->request, "settings");
    const bool save = field_bool(call->request, "save", false);
    struct server *server = call->server;
    struct sources sources = *server->sources;
    uint64_t keys = 0;

    if (save && !sources.profile_path[0])
        return fault_set(&call->fault, FAULT_UNSUPPORTED,
                         "there is no place to save a profile; start oledd with --profile PATH");
    if (field_bool(call->request, "revert", false))
        sources_revert(&sources);
    if (!take_settings(&sources, settings, &keys, &call->fault) ||
        !reconfigure_apply(server, &sources, keys, save, &call->fault))
        return false;
    if (keys)
        compositor_wake(server->compositor, monotonic_ns());
    add_settings(call->reply, &server->running);
    if (sources.profile_path[0])
        cJSON_AddStringToObject(call->reply, "profile", sources.profile_path);
    if (save) {
        add_overridden(call->reply, sources_overridden(&sources));
        log_info("saved the profile %s", sources.profile_path);
    }
    return true;
}
