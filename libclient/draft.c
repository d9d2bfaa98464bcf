/* Builds the requests of the typed calls, a field at a time. */
#include <errno.h>

#include "libclient/handle.h"

struct draft oled__draft(struct oled *oled, const char *command, const char *options)
{
    struct draft draft = {.oled = oled};
    cJSON *request = NULL;

    draft.result = oled__parse(oled, options ? options : "{}", &request);
    if (draft.result == 0)
        draft.request = request;
    oled__draft_string(&draft, "cmd", command);
    return draft;
}

void oled__draft_add(struct draft *draft, const char *name, cJSON *value)
{
    if (draft->result == 0 && cJSON_AddItemToObject(draft->request, name, value))
        return;
    cJSON_Delete(value);
    if (draft->result == 0)
        draft->result = oled__fail(draft->oled, ENOMEM, "out of memory");
}

bool oled__draft_require(struct draft *draft, const char *name, const void *argument)
{
    if (!argument && draft->result == 0)
        draft->result = oled__fail(draft->oled, EINVAL, "NULL was given for the %s", name);
    return argument != NULL;
}

void oled__draft_string(struct draft *draft, const char *name, const char *value)
{
    if (oled__draft_require(draft, name, value))
        oled__draft_add(draft, name, cJSON_CreateString(value));
}

void oled__draft_number(struct draft *draft, const char *name, double value)
{
    oled__draft_add(draft, name, cJSON_CreateNumber(value));
}

void oled__draft_bytes(struct draft *draft, const char *name, const uint8_t *bytes, size_t count)
{
    if (!oled__draft_require(draft, name, bytes))
        return;

    cJSON *array = cJSON_CreateArray();

    for (size_t i = 0; array && i < count; i++) {
        if (!cJSON_AddItemToArray(array, cJSON_CreateNumber(bytes[i]))) {
            cJSON_Delete(array);
            array = NULL;
        }
    }
    oled__draft_add(draft, name, array);
}

int oled__draft_send(struct draft *draft, unsigned flags, unsigned extra_flags)
{
    if (draft->result == 0)
        draft->result = oled__check_flags(draft->oled, flags, extra_flags);
    if (draft->result == 0)
        return oled__submit(draft->oled, draft->request, draft->payload, draft->payload_size,
                            flags);
    cJSON_Delete(draft->request);
    return draft->result;
}

int oled__send_switch(struct oled *oled, const char *command, bool on, unsigned flags)
{
    struct draft draft = oled__draft(oled, command, NULL);

    oled__draft_add(&draft, "on", cJSON_CreateBool(on));
    return oled__draft_send(&draft, flags, 0);
}
