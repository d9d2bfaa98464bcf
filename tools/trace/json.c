#include "tools/trace/json.h"

void json_add_count(cJSON *object, const char *key, size_t count)
{
    cJSON_AddNumberToObject(object, key, (double)count);
}

cJSON *json_append_object(cJSON *array)
{
    cJSON *object = array ? cJSON_CreateObject() : NULL;

    cJSON_AddItemToArray(array, object);
    return object;
}

bool json_line_print(FILE *stream, cJSON *value, struct fault *fault)
{
    char *line = cJSON_PrintUnformatted(value);

    cJSON_Delete(value);
    if (!line)
        return fault_set(fault, FAULT_SYSTEM, "out of memory");
    fprintf(stream, "%s\n", line);
    cJSON_free(line);
    return true;
}
