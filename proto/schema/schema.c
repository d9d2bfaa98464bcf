#include "proto/schema/schema.h"

#include <assert.h>
#include <float.h>
#include <string.h>

#include "proto/limits.h"
#include "proto/request.h"

#define BASE64_PATTERN "^[A-Za-z0-9+/\\r\\n]*={0,2}[\\r\\n]*$"

static const char head[] =
    "{\"$schema\":\"https://json-schema.org/draft/2020-12/schema\","
    "\"title\":\"oledd socket protocol\","
    "\"description\":\"One line of the protocol. Made by `make schema` from the request tables.\","
    "\"anyOf\":[{\"$ref\":\"#/$defs/request\"},{\"$ref\":\"#/$defs/reply\"}]}";

static const char byte_schema[] =
    "{\"anyOf\":[{\"type\":\"integer\",\"minimum\":0,\"maximum\":255},"
    "{\"type\":\"string\",\"pattern\":\"^0[xX][0-9a-fA-F]{1,2}$\"}]}";

static const struct field reply_common_fields[] = {
    {.name = "id", .type = FIELD_ANY, .help = "As in the request."},
    {0},
};

/* How each type of field is called, and the keywords of its bounds. */
static const struct {
    const char *type, *least, *most;
    enum field_type element; /* of an array */
} forms[] = {
    [FIELD_BOOL] = {.type = "boolean"},
    [FIELD_INT] = {.type = "integer", .least = "minimum", .most = "maximum"},
    [FIELD_NUMBER] = {.type = "number", .least = "minimum", .most = "maximum"},
    [FIELD_STRING] = {.type = "string", .least = "minLength", .most = "maxLength"},
    [FIELD_BASE64] = {.type = "string"},
    [FIELD_BYTES] = {"array", "minItems", "maxItems", FIELD_BYTE},
    [FIELD_NUMBERS] = {"array", "minItems", "maxItems", FIELD_NUMBER},
    [FIELD_STRINGS] = {"array", "minItems", "maxItems", FIELD_STRING},
    [FIELD_OBJECTS] = {"array", "minItems", "maxItems", FIELD_OBJECT},
    [FIELD_STEPS] = {"array", "minItems", "maxItems", FIELD_OBJECT},
    [FIELD_ANY] = {0},
};

static void describe_field(cJSON *schema, const struct field *field);

static cJSON *member(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static cJSON *append_object(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();

    cJSON_AddItemToArray(array, object);
    return object;
}

/* cJSON_Print() would spread a small schema over many lines. Takes over `item`. */
static void add_on_one_line(cJSON *parent, const char *name, cJSON *item)
{
    char *text = cJSON_PrintUnformatted(item);

    cJSON_AddRawToObject(parent, name, text);
    cJSON_free(text);
    cJSON_Delete(item);
}

/* `prefix` is "request." or "reply." for the parts of one request. */
static cJSON *define(cJSON *definitions, const char *prefix, const char *name)
{
    char key[64];

    snprintf(key, sizeof(key), "%s%s", prefix, name);
    return cJSON_AddObjectToObject(definitions, key);
}

static void refer(cJSON *schema, const char *prefix, const char *name)
{
    char target[80];

    snprintf(target, sizeof(target), "#/$defs/%s%s", prefix, name);
    cJSON_AddStringToObject(schema, "$ref", target);
}

static void begin_object(cJSON *schema)
{
    cJSON_AddStringToObject(schema, "type", "object");
    cJSON_AddObjectToObject(schema, "properties");
    cJSON_AddArrayToObject(schema, "required");
    cJSON_AddFalseToObject(schema, "additionalProperties");
}

/* Takes over `value`. */
static void require_constant(cJSON *schema, const char *name, cJSON *value)
{
    cJSON *property = cJSON_CreateObject();

    cJSON_AddItemToObject(property, "const", value);
    add_on_one_line(member(schema, "properties"), name, property);
    cJSON_AddItemToArray(member(schema, "required"), cJSON_CreateString(name));
}

static void add_fields(cJSON *schema, const struct field *fields)
{
    cJSON *properties = member(schema, "properties");

    for (const struct field *field = fields; field && field->name; field++) {
        if (member(properties, field->name))
            continue;

        cJSON *property = cJSON_CreateObject();

        describe_field(property, field);
        if (field->members || field->steps)
            cJSON_AddItemToObject(properties, field->name, property);
        else
            add_on_one_line(properties, field->name, property);
        if (field->required)
            cJSON_AddItemToArray(member(schema, "required"), cJSON_CreateString(field->name));
    }
}

static void add_alternatives(cJSON *array, const char *prefix, const struct request_spec *specs)
{
    for (const struct request_spec *spec = specs; spec->name; spec++) {
        assert(request_find(spec->name) == spec);
        refer(append_object(array), prefix, spec->name);
    }
}

static void describe_object(cJSON *schema, const struct field *field)
{
    static const char *const scalars[] = {"string", "number", "boolean", "null"};

    if (field->steps) {
        add_alternatives(cJSON_AddArrayToObject(schema, "anyOf"), "request.", field->steps);
        cJSON_AddFalseToObject(cJSON_AddObjectToObject(schema, "properties"), "id");
    } else if (field->members) {
        begin_object(schema);
        add_fields(schema, field->members);
    } else {
        cJSON_AddStringToObject(schema, "type", "object");
        cJSON_AddNumberToObject(schema, "maxProperties", LIMIT_OBJECT_KEYS);
        cJSON_AddItemToObject(cJSON_AddObjectToObject(schema, "additionalProperties"), "type",
                              cJSON_CreateStringArray(scalars, sizeof(scalars) / sizeof(*scalars)));
    }
}

static void describe_choices(cJSON *schema, const char *const *choices)
{
    cJSON *names = cJSON_AddArrayToObject(schema, "enum");

    for (; *choices; choices++)
        cJSON_AddItemToArray(names, cJSON_CreateString(*choices));
}

static void describe_field(cJSON *schema, const struct field *field)
{
    const char *type = forms[field->type].type;

    if (field->help)
        cJSON_AddStringToObject(schema, "description", field->help);
    if (type)
        cJSON_AddStringToObject(schema, "type", type);
    if (forms[field->type].least && field_bounded(field)) {
        if (field->min > -DBL_MAX)
            cJSON_AddNumberToObject(schema, forms[field->type].least, field->min);
        if (field->max < DBL_MAX)
            cJSON_AddNumberToObject(schema, forms[field->type].most, field->max);
    }
    if (field->type == FIELD_BYTE) {
        refer(schema, "", "byte");
    } else if (field->type == FIELD_CHOICE) {
        describe_choices(schema, field->choices);
    } else if (field->type == FIELD_BASE64) {
        cJSON_AddStringToObject(schema, "contentEncoding", "base64");
        cJSON_AddStringToObject(schema, "pattern", BASE64_PATTERN);
    } else if (field->type == FIELD_OBJECT) {
        describe_object(schema, field);
    } else if (type && strcmp(type, "array") == 0) {
        describe_field(cJSON_AddObjectToObject(schema, "items"),
                       &(struct field){.type = forms[field->type].element,
                                       .members = field->members,
                                       .steps = field->steps});
    }
}

static void define_request(cJSON *definitions, const struct request_spec *spec)
{
    cJSON *request = define(definitions, "request.", spec->name);
    cJSON *reply = define(definitions, "reply.", spec->name);
    cJSON *examples = cJSON_CreateArray();

    cJSON_AddStringToObject(request, "description", spec->help);
    cJSON_AddItemToArray(examples, cJSON_CreateRaw(spec->example));
    add_on_one_line(request, "examples", examples);
    begin_object(request);
    require_constant(request, "cmd", cJSON_CreateString(spec->name));
    add_fields(request, spec->fields);
    add_fields(request, spec->shared);
    add_fields(request, request_common_fields);

    if (!spec->reply) {
        refer(reply, "", "done");
        return;
    }
    begin_object(reply);
    require_constant(reply, "ok", cJSON_CreateTrue());
    add_fields(reply, reply_common_fields);
    add_fields(reply, spec->reply);
}

static void define_plain_replies(cJSON *definitions)
{
    const char *codes[FAULT_CODE_COUNT + 1] = {NULL};
    const struct field members[] = {
        {.name = "code", .type = FIELD_CHOICE, .required = true, .choices = codes},
        {.name = "message", .type = FIELD_STRING, .required = true},
        {.name = "step", .type = FIELD_INT},
        {.name = "cause", .type = FIELD_STRING},
        {0},
    };
    const struct field fields[] = {
        {.name = "error", .type = FIELD_OBJECT, .required = true, .members = members},
        {0},
    };
    cJSON *done = define(definitions, "", "done");
    cJSON *error = define(definitions, "", "error");

    for (enum fault_code code = 0; code < FAULT_CODE_COUNT; code++)
        codes[code] = fault_code_name(code);
    begin_object(done);
    require_constant(done, "ok", cJSON_CreateTrue());
    add_fields(done, reply_common_fields);
    begin_object(error);
    require_constant(error, "ok", cJSON_CreateFalse());
    add_fields(error, reply_common_fields);
    add_fields(error, fields);
}

bool schema_write(FILE *stream)
{
    cJSON *schema = cJSON_Parse(head);

    cJSON_AddNumberToObject(schema, "version", PROTOCOL_VERSION);

    cJSON *definitions = cJSON_AddObjectToObject(schema, "$defs");
    cJSON *requests = cJSON_AddArrayToObject(define(definitions, "", "request"), "anyOf");
    cJSON *replies = cJSON_AddArrayToObject(define(definitions, "", "reply"), "anyOf");

    cJSON_AddRawToObject(definitions, "byte", byte_schema);
    define_plain_replies(definitions);
    refer(append_object(replies), "", "error");
    for (const struct request_spec *const *group = request_groups; *group; group++) {
        add_alternatives(requests, "request.", *group);
        add_alternatives(replies, "reply.", *group);
        for (const struct request_spec *spec = *group; spec->name; spec++)
            define_request(definitions, spec);
    }

    char *text = cJSON_Print(schema);
    const bool written = text && fprintf(stream, "%s\n", text) > 0;

    cJSON_free(text);
    cJSON_Delete(schema);
    return written;
}
