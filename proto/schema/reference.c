#include <ctype.h>
#include <string.h>

#include "proto/request.h"
#include "proto/schema/schema.h"

static const char introduction[] =
    "# Requests\n\n"
    "Every request of the [socket protocol](protocol.md). `make schema` writes this page from the\n"
    "tables in `proto/requests_*.c`, which also check each request.\n\n"
    "Fields in **bold** are required, or always present in a reply. Any request may also have\n"
    "`id` and `wait`. A byte is a number from 0 to 255, or a string like `\"0x81\"`.\n\n"
    "| Request | What it does |\n"
    "|---|---|\n";

/* The tables' help is a phrase or a sentence; here all of it reads as sentences. */
static void write_sentence(FILE *stream, const char *text)
{
    const size_t length = text ? strlen(text) : 0;

    for (size_t i = 0; i < length; i++) {
        const bool capital = i == 0 && !isupper((unsigned char)text[1]); /* sRGB stays */

        if (text[i] == '|')
            fputc('\\', stream);
        fputc(capital ? toupper((unsigned char)text[i]) : text[i], stream);
    }
    if (length > 0 && text[length - 1] != '.')
        fputc('.', stream);
}

static void write_steps(FILE *stream, const struct request_spec *steps)
{
    for (const struct request_spec *step = steps; step && step->name; step++)
        fprintf(stream, "%s`%s`%s", step == steps ? " One of " : " ", step->name,
                step[1].name ? "," : ".");
}

static void write_fields(FILE *stream, const char *prefix, const struct field *fields)
{
    for (const struct field *field = fields; field && field->name; field++) {
        const char *bold = field->required ? "**" : "";
        char takes[240] = "a byte", inner[80];

        if (strcmp(field->name, "wait") == 0)
            continue;
        if (field->type != FIELD_BYTE)
            field_describe(field, takes, sizeof(takes));
        fprintf(stream, "| %s`%s%s`%s | %s | ", bold, prefix, field->name, bold, takes);
        write_sentence(stream, field->help);
        write_steps(stream, field->steps);
        fputs(" |\n", stream);
        snprintf(inner, sizeof(inner), "%s%s%s", prefix, field->name,
                 field->type == FIELD_OBJECTS ? "[]." : ".");
        write_fields(stream, inner, field->members);
    }
}

static bool has_rows(const struct field *fields)
{
    return fields && fields->name && (strcmp(fields->name, "wait") != 0 || has_rows(fields + 1));
}

static void write_request(FILE *stream, const struct request_spec *spec)
{
    fprintf(stream, "\n## %s\n\n", spec->name);
    write_sentence(stream, spec->help);
    fprintf(stream, "\n\n    %s\n", spec->example);
    if (has_rows(spec->fields) || has_rows(spec->shared)) {
        fputs("\n| Field | Value | Meaning |\n|---|---|---|\n", stream);
        write_fields(stream, "", spec->fields);
        write_fields(stream, "", spec->shared);
    }
    if (has_rows(spec->reply)) {
        fputs("\n| In the reply | Value | Meaning |\n|---|---|---|\n", stream);
        write_fields(stream, "", spec->reply);
    }
}

static void write_summary(FILE *stream, const struct request_spec *spec)
{
    fprintf(stream, "| [`%s`](#%s) | ", spec->name, spec->name);
    write_sentence(stream, spec->help);
    fputs(" |\n", stream);
}

static void write_each(FILE *stream, void (*write)(FILE *, const struct request_spec *))
{
    for (const struct request_spec *const *group = request_groups; *group; group++)
        for (const struct request_spec *spec = *group; spec->name; spec++)
            write(stream, spec);
}

void reference_write(FILE *stream)
{
    fputs(introduction, stream);
    write_each(stream, write_summary);
    write_each(stream, write_request);
}
