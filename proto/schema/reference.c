#include <ctype.h>
#include <string.h>

#include "proto/request.h"
#include "proto/schema/schema.h"

static const char introduction[] =
    "# Requests\n\n"
    "Every request of the [socket protocol](protocol.md). `make schema` writes this page from the\n"
    "tables in `proto/requests_*.c`, which also check each request.\n\n"
    "Fields in **bold** are required, or always present in a reply. Any request may also have\n"
    "`id` and `wait`. A byte is a number from 0 to 255, or a string like `\"0x81\"`. A field that\n"
    "several requests share is described once.\n";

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

static bool same_field(const struct field *a, const struct field *b)
{
    return strcmp(a->name, b->name) == 0 && a->type == b->type && a->required == b->required &&
           a->min == b->min && a->max == b->max && a->choices == b->choices && a->help && b->help &&
           strcmp(a->help, b->help) == 0;
}

static bool has_field(const struct field *fields, const struct field *field)
{
    for (; fields && fields->name; fields++)
        if (same_field(fields, field))
            return true;
    return false;
}

static bool spec_has(const struct request_spec *spec, const struct field *field)
{
    return has_field(spec->fields, field) || has_field(spec->shared, field) ||
           has_field(spec->reply, field);
}

/* Where a field of `own` is described: with `text`, which most readers come for, or at its first.
 */
static const struct request_spec *home_of(const struct field *field, const struct request_spec *own)
{
    if (spec_has(request_find("text"), field))
        return request_find("text");
    for (const struct request_spec *const *group = request_groups; *group; group++)
        for (const struct request_spec *spec = *group; spec->name; spec++)
            if (spec == own || spec_has(spec, field))
                return spec;
    return own;
}

static void write_row(FILE *stream, const char *prefix, const struct field *field)
{
    const char *bold = field->required ? "**" : "";
    char takes[240] = "a byte", inner[80];

    if (field->type != FIELD_BYTE)
        field_describe(field, takes, sizeof(takes));
    fprintf(stream, "| %s`%s%s`%s | %s | ", bold, prefix, field->name, bold, takes);
    write_sentence(stream, field->help);
    write_steps(stream, field->steps);
    fputs(" |\n", stream);
    snprintf(inner, sizeof(inner), "%s%s%s", prefix, field->name,
             field->type == FIELD_OBJECTS ? "[]." : ".");
    for (const struct field *member = field->members; member && member->name; member++)
        write_row(stream, inner, member);
}

/* A table of the fields that are described here, and a line of links to the others. */
static void write_fields(FILE *stream, const struct request_spec *spec, const char *heading,
                         const struct field *const lists[2])
{
    int rows = 0, links = 0;

    for (int i = 0; i < 2; i++) {
        for (const struct field *field = lists[i]; field && field->name; field++) {
            if (strcmp(field->name, "wait") == 0 || home_of(field, spec) != spec)
                continue;
            if (rows++ == 0)
                fprintf(stream, "\n| %s | Value | Meaning |\n|---|---|---|\n", heading);
            write_row(stream, "", field);
        }
    }
    for (int i = 0; i < 2; i++) {
        for (const struct field *field = lists[i]; field && field->name; field++) {
            const char *bold = field->required ? "**" : "";

            if (strcmp(field->name, "wait") == 0 || home_of(field, spec) == spec)
                continue;
            if (links++ == 0)
                fprintf(stream, "\n%s%s:", heading, rows > 0 ? ", also" : "");
            fprintf(stream, " [%s`%s`%s](#%s)", bold, field->name, bold,
                    home_of(field, spec)->name);
        }
    }
    if (links > 0)
        fputc('\n', stream);
}

static void write_request(FILE *stream, const struct request_spec *spec)
{
    fprintf(stream, "\n## %s\n\n", spec->name);
    write_sentence(stream, spec->help);
    fprintf(stream, "\n\n    %s\n", spec->example);
    write_fields(stream, spec, "Fields", (const struct field *[]){spec->fields, spec->shared});
    write_fields(stream, spec, "In the reply", (const struct field *[]){spec->reply, NULL});
}

void reference_write(FILE *stream)
{
    fputs(introduction, stream);
    for (const struct request_spec *const *group = request_groups; *group; group++) {
        fputs("\n-", stream);
        for (const struct request_spec *spec = *group; spec->name; spec++)
            fprintf(stream, " [`%s`](#%s)", spec->name, spec->name);
    }
    fputc('\n', stream);
    for (const struct request_spec *const *group = request_groups; *group; group++)
        for (const struct request_spec *spec = *group; spec->name; spec++)
            write_request(stream, spec);
}
