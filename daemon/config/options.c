#include "daemon/config/options.h"

#include <getopt.h>
#include <limits.h>
#include <string.h>

#include "common/names.h"
#include "common/util.h"

enum {
    OPTION_CONFIG = UCHAR_MAX + 1,
    OPTION_CHECK,
    OPTION_OFF,
    OPTION_FIRST_KEY,
    HELP_COLUMN = 30,
};

static const struct option own_options[] = {
    {"config", required_argument, NULL, OPTION_CONFIG},
    {"check", no_argument, NULL, OPTION_CHECK},
    {"off", no_argument, NULL, OPTION_OFF},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
};

static const char help_head[] =
    "Usage: oledd [OPTION]...\n"
    "Drive an OLED panel, in gray, for the clients of a Unix socket.\n"
    "\n"
    "  --config FILE               read \"key = value\" lines; each option below is a key\n"
    "  --check                     check the settings, print them and exit\n"
    "  --off                       turn the panel off and exit\n"
    "  -h, --help                  print this help and exit\n"
    "  -V, --version               print the version and exit\n";

static const char help_tail[] =
    "\n"
    "Flags override the config file, which overrides the profile that `oledctl setup` saves.\n"
    "SIGHUP reads both files again. Exit status: 0 done, 1 failed, 2 bad usage or settings.\n"
    "\n"
    "Examples:\n"
    "  oledd --bus sim --socket /tmp/oled.sock\n"
    "  oledd --bus /dev/i2c-1 --panel ssd1306-128x32 --mode planes\n"
    "  oledd --bus /dev/spidev0.0 --dc-gpio 24 --reset-gpio 25\n";

static void list_options(struct option *options)
{
    options = mempcpy(options, own_options, sizeof(own_options));
    for (int i = 0; config_keys[i].name; i++) {
        const bool is_switch = config_keys[i].words == word_truths;

        *options++ = (struct option){
            .name = config_keys[i].name,
            .has_arg = is_switch ? optional_argument : required_argument,
            .val = OPTION_FIRST_KEY + i,
        };
    }
    *options = (struct option){0};
}

static bool refuse_option(const struct option *options, const char *argument, struct fault *fault)
{
    char name[NAMES_MAX_QUOTED + 1];
    struct names names = {.given = name}, completions = {.given = name};

    if (optopt > 0 && optopt <= UCHAR_MAX && strncmp(argument, "--", 2) != 0)
        return fault_set(fault, FAULT_BAD_REQUEST, "unknown option -%c", optopt);
    argument += strspn(argument, "-");
    snprintf(name, sizeof(name), "%.*s", (int)strcspn(argument, "="), argument);
    if (optopt)
        return fault_set(fault, FAULT_BAD_REQUEST, "--%s takes no value", name);
    for (; options->name; options++) {
        names_add(&names, options->name);
        if (strncmp(options->name, name, strlen(name)) == 0)
            names_add(&completions, options->name);
    }
    if (completions.list[0])
        return fault_set(fault, FAULT_BAD_REQUEST, "--%s could be any of %s", name,
                         completions.list);
    if (!names.nearest)
        return fault_set(fault, FAULT_BAD_REQUEST, "unknown option --%s", name);
    return fault_set(fault, FAULT_BAD_REQUEST, "unknown option --%s; did you mean --%s?", name,
                     names.nearest);
}

/* getopt_long() leaves the "no" of `--sim-spi no` behind, as it does any optional value. */
static const char *option_value(int argc, char **argv)
{
    if (optarg)
        return optarg;
    return optind < argc && argv[optind][0] != '-' ? argv[optind++] : "yes";
}

bool options_parse(int argc, char **argv, struct sources *sources, enum task *task,
                   struct fault *fault)
{
    struct option options[ARRAY_SIZE(own_options) + CONFIG_MAX_KEYS];
    int option;

    list_options(options);
    *task = TASK_SERVE;
    while ((option = getopt_long(argc, argv, "+:hV", options, NULL)) != -1) {
        switch (option) {
        case 'h':
        case 'V':
            *task = option == 'h' ? TASK_HELP : TASK_VERSION;
            return true;
        case OPTION_CHECK:
            *task = TASK_CHECK;
            break;
        case OPTION_OFF:
            *task = *task == TASK_CHECK ? TASK_CHECK : TASK_OFF;
            break;
        case OPTION_CONFIG:
            sources->config_path = optarg;
            break;
        case ':':
            return fault_set(fault, FAULT_BAD_REQUEST, "%s needs a value", argv[optind - 1]);
        case '?':
            return refuse_option(options, argv[optind - 1], fault);
        default:
            if (!settings_set(&sources->settings[SOURCE_FLAGS],
                              &config_keys[option - OPTION_FIRST_KEY], option_value(argc, argv),
                              fault))
                return fault_prefix(fault, "--");
        }
    }
    return optind == argc ||
           fault_set(fault, FAULT_BAD_REQUEST, "unexpected argument \"%s\"", argv[optind]);
}

void options_print_help(FILE *stream)
{
    struct config defaults;

    config_defaults(&defaults);
    fputs(help_head, stream);
    for (const struct setting_key *key = config_keys; key->name; key++) {
        char value[SETTING_TEXT_SIZE];

        if (key->heading)
            fprintf(stream, "\n%s:\n", key->heading);

        const int used = fprintf(stream, "  --%s %s", key->name, key->argument);

        fprintf(stream, "%*s%s\n", MAX(HELP_COLUMN - used, 2), "", key->help);
        setting_format(key, &defaults, value);
        if (value[0] && strcmp(value, "0") != 0)
            fprintf(stream, "%*s(default: %s)\n", HELP_COLUMN, "", value);
    }
    fputs(help_tail, stream);
}
