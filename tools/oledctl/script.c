/* Cuts a script into JSON values, and remembers the line of each step. */
#include "tools/oledctl/script.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/textfile.h"
#include "common/util.h"
#include "proto/json.h"

#define BLANKS " \t"

struct script {
    struct textfile *file;
    const char *rest; /* of the current line */
    cJSON *array;     /* the steps of an array that are still to be given */
    size_t fault_line;

    /* The value being gathered. */
    char *text;
    size_t length;
    size_t capacity;
    size_t first_line;
    size_t depth;
    char last; /* its last character that is not blank */
};

/* A place in a value's text, which is valid JSON. */
struct cursor {
    const char *at;
    size_t line;
};

/* From a string's opening quote to its closing one, or to the end if it has none. */
static const char *string_end(const char *at)
{
    for (at++; *at && *at != '"'; at++)
        at += at[0] == '\\' && at[1];
    return at;
}

/*
 * Follows the brackets along the rest of the line, and tells whether the value ends on it. So does
 * one that is plainly broken: on a pipe, the error must not wait for the end of the input.
 */
static bool value_scan(struct script *script)
{
    const char *at = script->rest;
    bool ended = false;

    for (; *at && !ended; at++) {
        if (strchr(BLANKS, *at))
            continue;
        if (*at == '"' && !*(at = string_end(at))) {
            ended = true;
            break;
        }
        if (*at == '{' || *at == '[')
            ended = script->depth++ > 0 && !strchr("[,:", script->last);
        else if (*at == '}' || *at == ']')
            ended = --script->depth == 0;
        script->last = *at;
    }
    script->rest = at;
    return ended;
}

static bool value_append(struct script *script, const char *text, size_t length,
                         struct fault *fault)
{
    const size_t needed = script->length + length + 1;

    if (needed > SCRIPT_MAX_VALUE_BYTES)
        return fault_set(fault, FAULT_LIMIT, "over %zu MiB in one value; write one step a line",
                         SCRIPT_MAX_VALUE_BYTES >> 20);
    if (needed > script->capacity) {
        char *larger = realloc(script->text, 2 * needed);

        if (!larger)
            return fault_set(fault, FAULT_SYSTEM, "out of memory");
        script->text = larger;
        script->capacity = 2 * needed;
    }
    memcpy(script->text + script->length, text, length);
    script->length += length;
    script->text[script->length] = '\0';
    return true;
}

static enum textfile_result line_advance(struct script *script, struct fault *fault)
{
    char *line;
    const enum textfile_result result = textfile_next(script->file, &line, fault);

    script->rest = line;
    script->fault_line = textfile_line_number(script->file) + (result == TEXTFILE_ERROR);
    return result;
}

static bool stray_refuse(char first, struct fault *fault)
{
    const char *hint = "";

    if (first == ',')
        hint = "; commas between steps need [ ] around them";
    else if (first == '#' || first == '/')
        hint = "; JSON has no comments";
    return fault_set(fault, FAULT_BAD_REQUEST, "expected a step such as {\"cmd\":\"clear\"}%s",
                     hint);
}

/* Leaves the next value in script->text, whose length is 0 at the end of the script. */
static bool value_gather(struct script *script, struct fault *fault)
{
    enum textfile_result result = TEXTFILE_LINE;

    script->length = script->depth = 0;
    while (!*(script->rest += strspn(script->rest, BLANKS)) && result == TEXTFILE_LINE)
        result = line_advance(script, fault);
    if (result != TEXTFILE_LINE)
        return result == TEXTFILE_END;
    script->fault_line = script->first_line = textfile_line_number(script->file);
    if (*script->rest != '{' && *script->rest != '[')
        return stray_refuse(*script->rest, fault);
    while (result == TEXTFILE_LINE) {
        const char *start = script->rest;
        const bool ended = value_scan(script);

        if (!value_append(script, start, (size_t)(script->rest - start), fault))
            return false;
        if (ended)
            return true;
        result = line_advance(script, fault);
        if (result == TEXTFILE_LINE && !value_append(script, "\n", 1, fault))
            return false;
    }
    return result == TEXTFILE_END;
}

/*
 * The text's opening brackets come in the order of the tree's objects and arrays. cJSON has no use
 * for their valueint, so it holds the line.
 */
static void lines_note(cJSON *value, struct cursor *cursor)
{
    if (!cJSON_IsObject(value) && !cJSON_IsArray(value))
        return;
    for (; *cursor->at != '{' && *cursor->at != '['; cursor->at++) {
        cursor->line += *cursor->at == '\n';
        if (*cursor->at == '"')
            cursor->at = string_end(cursor->at);
    }
    cursor->at++;
    value->valueint = (int)MIN(cursor->line, INT_MAX);
    for (cJSON *child = value->child; child; child = child->next)
        lines_note(child, cursor);
}

size_t step_line(const cJSON *step)
{
    return (size_t)step->valueint;
}

static cJSON *value_parse(struct script *script, struct fault *fault)
{
    size_t offset;
    cJSON *value = json_parse(script->text, script->length, &offset, fault);

    script->fault_line = script->first_line;
    if (value) {
        lines_note(value, &(struct cursor){script->text, script->first_line});
        return value;
    }
    for (size_t i = 0; i < offset; i++)
        script->fault_line += script->text[i] == '\n';
    if (script->fault_line > script->first_line && script->text[0] == '{')
        fault_prefix(fault, "in the step that starts on line %zu: ", script->first_line);
    return NULL;
}

/* An array is checked whole, even on a pipe. */
static bool value_check(struct script *script, const cJSON *value, struct fault *fault)
{
    const cJSON *culprit;

    if ((cJSON_IsArray(value) ? steps_check : step_check)(value, &culprit, fault))
        return true;
    script->fault_line = step_line(culprit);
    return false;
}

bool script_next(struct script *script, cJSON **step, struct fault *fault)
{
    while (!(*step = cJSON_DetachItemFromArray(script->array, 0))) {
        if (!value_gather(script, fault))
            return false;
        if (script->length == 0)
            return true;

        cJSON *value = value_parse(script, fault);

        if (!value || !value_check(script, value, fault)) {
            cJSON_Delete(value);
            return false;
        }
        if (!cJSON_IsArray(value)) {
            *step = value;
            return true;
        }
        cJSON_Delete(script->array);
        script->array = value;
    }
    return true;
}

size_t script_fault_line(const struct script *script)
{
    return script->fault_line;
}

struct script *script_open(FILE *stream)
{
    struct script *script = calloc(1, sizeof(*script));

    if (!script)
        return NULL;
    script->rest = "";
    script->file = textfile_open(stream, SCRIPT_MAX_VALUE_BYTES);
    if (script->file)
        return script;
    free(script);
    return NULL;
}

void script_close(struct script *script)
{
    if (!script)
        return;
    textfile_close(script->file);
    cJSON_Delete(script->array);
    free(script->text);
    free(script);
}
