/* The parser of every subcommand's command line. */
#ifndef TOOLS_OLEDCTL_OPTIONS_H
#define TOOLS_OLEDCTL_OPTIONS_H

#include "tools/oledctl/cli.h"

#define OPTION_NAME_MAX 48

/* One row of a subcommand's table. The table ends with a row that has no name and no letter. */
struct cli_option {
    const char *name; /* without the dashes */
    char letter;      /* of the short form, if there is one */

    /* Where the value goes. A row has one of these. */
    bool *flag; /* takes no value */
    const char **text;
    long *integer;    /* from min to max, decimal or 0x hex */
    unsigned *count;  /* likewise */
    double *number;   /* from min to max */
    unsigned *choice; /* an index into `choices` */
    /* For any other kind of value. Returns false after cli_usage(). */
    bool (*take)(const struct cli *cli, const struct cli_option *option, const char *text);

    double min, max;
    const char *const *choices; /* ends with NULL */
    void *context;              /* for take() */
    const char *implied;        /* makes the option take no value, and stand for this one */

    const struct cli_option *more; /* in the last row: a table that continues this one */
};

enum option_style {
    /* As in GNU programs: options and words mix, and --lay is short for --layer. */
    OPTIONS_USUAL,
    /* The same, but the first word ends the options: what follows is another program's. */
    OPTIONS_BEFORE_PROGRAM,
    /*
     * For a request's fields. Names are written in full, since the protocol gains fields and a
     * short form could come to mean another. -5 is a word. A flag also has the forms --no-NAME
     * and --NAME=off.
     */
    OPTIONS_OF_REQUEST,
};

/*
 * Stores the options of argv[1] onwards, and returns the other words, which end with NULL and
 * take argv's place. Returns NULL after cli_usage().
 */
char **options_parse(const struct cli *cli, const struct cli_option *table, enum option_style style,
                     char **argv);

/* Writes a field's name as an option has it, with hyphens. Returns `name`. */
const char *option_name(const char *field, char name[OPTION_NAME_MAX]);

/* Each reads one value. `label` names it in the error. False after cli_usage(). */
bool option_integer(const struct cli *cli, const char *label, const char *text, long min, long max,
                    long *value);
bool option_choice(const struct cli *cli, const char *label, const char *text,
                   const char *const *choices, unsigned *index);

#endif
