#include "daemon/server/reply.h"

#include <stdlib.h>
#include <string.h>

#include "common/utf8.h"

cJSON *reply_create(const char *id, size_t id_length)
{
    cJSON *reply = cJSON_CreateObject();
    char *text = id ? strndup(id, id_length) : NULL;

    if (!cJSON_AddTrueToObject(reply, "ok") || (id && !cJSON_AddRawToObject(reply, "id", text))) {
        cJSON_Delete(reply);
        reply = NULL;
    }
    free(text);
    return reply;
}

void reply_fail(cJSON *reply, const struct fault *fault)
{
    cJSON *id = cJSON_DetachItemFromObjectCaseSensitive(reply, "id");

    while (reply && reply->child)
        cJSON_DeleteItemFromArray(reply, 0);
    cJSON_AddFalseToObject(reply, "ok");
    cJSON_AddItemToObjectCS(reply, "id", id);

    cJSON *error = cJSON_AddObjectToObject(reply, "error");

    cJSON_AddStringToObject(error, "code", fault_code_name(fault->code));
    cJSON_AddStringToObject(error, "message", fault->message);
    if (fault->in_step) {
        cJSON_AddNumberToObject(error, "step", fault->step);
        cJSON_AddStringToObject(error, "cause", fault->message + fault->cause_at);
    }
}

bool reply_write(cJSON *reply, struct evbuffer *output)
{
    char *text = reply ? cJSON_PrintUnformatted(reply) : NULL;

    cJSON_Delete(reply);
    if (!text)
        return false;

    const size_t length = strlen(text);

    /* Paths and font names come from the file system, which promises no encoding. */
    utf8_scrub(text, length);
    text[length] = '\n';

    const bool added = evbuffer_add(output, text, length + 1) == 0;

    cJSON_free(text);
    return added;
}
