#include "tools/dashboard/pages/own_text.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "common/escape.h"
#include "common/textfile.h"
#include "common/util.h"

#define MAX_LINE 4096
#define MAX_NUMBER 1e15

static char *skip_space(char *text)
{
    return text + strspn(text, " \t");
}

/* What follows a prefix such as "bar:", or NULL if the line has another. */
static char *prefix_skip(char *line, const char *prefix)
{
    return strncasecmp(line, prefix, strlen(prefix)) == 0 ? skip_space(line + strlen(prefix))
                                                          : NULL;
}

/* Only digits make a number here: "info" and "nano" are words, though strtod() would read them. */
static bool number_take(char **text, double *number)
{
    char *end;

    *number = strtod(*text, &end);
    if (end == *text || !(fabs(*number) <= MAX_NUMBER))
        return false;
    *text = end;
    return true;
}

/* A tab parts the label from the value, which otherwise stays as it is. */
static void row_take_text(struct row *row, char *text)
{
    row_set(row->label, strsep(&text, "\t"));
    if (text)
        row_set(row->value, skip_space(text));
}

/* "62 Label", "62% Label" or "3/8 Label". */
static bool bar_parse(struct row *row, char *text)
{
    double value, max = 100;

    if (!number_take(&text, &value))
        return false;

    const bool of_max = *text == '/';

    text += of_max || *text == '%';
    if ((of_max && (!number_take(&text, &max) || max <= 0)) || !strchr(" \t", *text))
        return false;
    row->kind = ROW_BAR;
    row->fraction = value / max;
    if (of_max)
        snprintf(row->value, sizeof(row->value), "%g/%g", value, max);
    else
        snprintf(row->value, sizeof(row->value), "%.0f%%", value);
    row_take_text(row, skip_space(text));
    return true;
}

/* "3,1,4 Label". Spaces may stand for the commas, or follow them. */
static bool graph_parse(struct row *row, char *text)
{
    char *end = text;

    for (double value; *text != '\t' && number_take(&end, &value) && strchr(", \t", *end);) {
        history_add(&row->history, value);
        text = end += strspn(end, ", ");
    }
    if (row->history.count == 0)
        return false;
    row->kind = ROW_GRAPH;
    snprintf(row->value, sizeof(row->value), "%g", history_newest(&row->history));
    row_take_text(row, text);
    return true;
}

static void line_parse(struct own_text *text, char *line)
{
    char *rest = prefix_skip(line, "title:");

    if (rest) {
        row_set(text->title, rest);
        return;
    }

    struct row *row = list_add(&text->list, ROW_TEXT, ICON_NONE, "", "");

    if (!row || ((rest = prefix_skip(line, "bar:")) && bar_parse(row, rest)) ||
        ((rest = prefix_skip(line, "graph:")) && graph_parse(row, rest)))
        return;
    if ((rest = prefix_skip(line, "big:")))
        row->kind = ROW_BIG;
    row_take_text(row, rest ? rest : line);
}

/* Escape sequences and spaces at the end go. Blank lines would only waste the few rows. */
static bool line_clean(char *line)
{
    size_t length = escape_strip(line, strlen(line));

    while (length > 0 && (unsigned char)line[length - 1] <= ' ')
        length--;
    line[length] = '\0';
    return length > 0;
}

void own_text_parse(struct own_text *text, char *bytes, size_t length)
{
    FILE *stream = fmemopen(bytes, length, "r");
    struct textfile *file = stream ? textfile_open(stream, MAX_LINE) : NULL;
    struct fault unused;
    char *line;

    *text->title = '\0';
    text->list.count = 0;
    while (file) {
        const enum textfile_result result = textfile_next(file, &line, &unused);

        if (result == TEXTFILE_END || result == TEXTFILE_ERROR)
            break;
        if (line_clean(line))
            line_parse(text, line);
    }
    textfile_close(file);
    if (stream)
        fclose(stream);
}
