/* The typed calls that carry no pixels. */
#include <errno.h>

#include "libclient/handle.h"

/* Adds a field, and owns both arguments. If either is NULL for want of memory, so is the result. */
static cJSON *request_with(cJSON *request, const char *name, cJSON *value)
{
    if (request && value && cJSON_AddItemToObject(request, name, value))
        return request;
    cJSON_Delete(request);
    cJSON_Delete(value);
    return NULL;
}

static cJSON *request_new(const char *command)
{
    return request_with(cJSON_CreateObject(), "cmd", cJSON_CreateString(command));
}

static int request_send(struct oled *oled, cJSON *request, unsigned flags, unsigned extra_flags)
{
    const int result = oled__check_flags(oled, flags, extra_flags);

    if (result == 0)
        return oled__submit(oled, request, NULL, 0, flags);
    cJSON_Delete(request);
    return result;
}

static cJSON *bytes_to_array(const uint8_t *bytes, size_t count)
{
    cJSON *array = cJSON_CreateArray();

    for (size_t i = 0; array && i < count; i++) {
        if (!cJSON_AddItemToArray(array, cJSON_CreateNumber(bytes[i]))) {
            cJSON_Delete(array);
            return NULL;
        }
    }
    return array;
}

int oled_status(struct oled *oled, unsigned flags)
{
    return request_send(oled, request_new("status"), flags, 0);
}

int oled_get_size(struct oled *oled, unsigned *width, unsigned *height)
{
    const int result = oled_status(oled, 0);

    return result < 0 ? result : oled__reply_size(oled, width, height);
}

int oled_wait(struct oled *oled, unsigned flags)
{
    return request_send(oled, request_new("wait"), flags & ~(unsigned)OLED_WAIT, 0);
}

int oled_text(struct oled *oled, const char *text, const char *options, unsigned flags)
{
    cJSON *request = NULL;

    if (!text)
        return oled__fail(oled, EINVAL, "the text is NULL");

    const int result = oled__parse(oled, options ? options : "{}", &request);

    if (result < 0)
        return result;
    request = request_with(request, "cmd", cJSON_CreateString("text"));
    request = request_with(request, "text", cJSON_CreateString(text));
    return request_send(oled, request, flags, OLED_CLEAR);
}

int oled_set_mode(struct oled *oled, const char *mode, unsigned flags)
{
    if (!mode)
        return oled__fail(oled, EINVAL, "the mode is NULL");

    cJSON *request = request_with(request_new("mode"), "mode", cJSON_CreateString(mode));

    return request_send(oled, request, flags, 0);
}

int oled_set_brightness(struct oled *oled, unsigned value, unsigned flags)
{
    cJSON *request = request_with(request_new("brightness"), "value", cJSON_CreateNumber(value));

    return request_send(oled, request, flags, 0);
}

int oled_set_power(struct oled *oled, bool on, unsigned flags)
{
    cJSON *request = request_with(request_new("power"), "on", cJSON_CreateBool(on));

    return request_send(oled, request, flags, 0);
}

int oled_poke(struct oled *oled, const uint8_t *bytes, size_t count, unsigned flags)
{
    if (!bytes)
        return oled__fail(oled, EINVAL, "the bytes are NULL");

    cJSON *request = request_with(request_new("poke"), "bytes", bytes_to_array(bytes, count));

    return request_send(oled, request, flags, OLED_FORCE);
}

int oled_poke_named(struct oled *oled, const char *name, const uint8_t *arguments, size_t count,
                    unsigned flags)
{
    if (!name || (!arguments && count > 0))
        return oled__fail(oled, EINVAL, "the name or the arguments are NULL");

    cJSON *request = request_with(request_new("poke"), "name", cJSON_CreateString(name));

    if (count > 0)
        request = request_with(request, "args", bytes_to_array(arguments, count));
    return request_send(oled, request, flags, OLED_FORCE);
}
