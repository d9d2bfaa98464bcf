#include "tools/dashboard/config/config.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "common/keyfile.h"
#include "common/names.h"
#include "common/util.h"
#include "tools/dashboard/config/config_value.h"

#define OWN_PREFIX "page."
#define AT(member) offsetof(struct config, member)
#define OWN_AT(member) offsetof(struct config_own_page, member)

static const struct word temperature_units[] = {
    {"C", false},       {"F", true},          {"°C", false}, {"°F", true},
    {"celsius", false}, {"fahrenheit", true}, {0},
};
static const struct word clocks[] = {
    {"24", false}, {"12", true}, {"24h", false}, {"12h", true}, {0}};

/* `pages` must stay first. */
static const struct config_key keys[] = {
    {"pages", VALUE_TEXT, AT(page_list), .initial = NULL},
    {"page-time", VALUE_SECONDS, AT(page_time), "10s", .min = 0.1, .never = true},
    {"update-every", VALUE_SECONDS, AT(update_every), "2s", .min = 0.1},
    {"give-way", VALUE_SECONDS, AT(give_way), "30s", .min = 0.1, .never = true},
    {"disks", VALUE_NAMES, AT(disks), .initial = "auto"},
    {"interfaces", VALUE_NAMES, AT(interfaces), .initial = "auto"},
    {"temperature", VALUE_CHOICE, AT(fahrenheit), "C", .words = temperature_units},
    {"clock", VALUE_CHOICE, AT(twelve_hours), "24", .words = clocks},
    {"mpd", VALUE_TEXT, AT(mpd), .initial = NULL},
    {"mpd-port", VALUE_INT, AT(mpd_port), NULL, .min = 1, .max = UINT16_MAX},
    {"music-stays", VALUE_CHOICE, AT(music_stays), "yes", .words = word_truths},
    {"button", VALUE_GPIO, AT(button), .initial = "none"},
    {"shift-every", VALUE_SECONDS, AT(shift_every), "1min", .min = 0.1, .never = true},
    {"dim-after", VALUE_SECONDS, AT(dim_after), "5min", .min = 0.1, .never = true},
    {"dim-brightness", VALUE_INT, AT(dim_brightness), "32", .max = UINT8_MAX},
    {"sleep-after", VALUE_SECONDS, AT(sleep_after), "never", .min = 0.1, .never = true},
    {"night", VALUE_HOURS, AT(night), .initial = "none"},
    {0},
};

/* Each follows "page.NAME.". */
static const struct config_key own_keys[] = {
    {"command", VALUE_TEXT, OWN_AT(command), .initial = NULL},
    {"file", VALUE_TEXT, OWN_AT(file), .initial = NULL},
    {"every", VALUE_SECONDS, OWN_AT(every), "10s", .min = 0.1},
    {"timeout", VALUE_SECONDS, OWN_AT(timeout), "5s", .min = 0.1},
    {0},
};

struct reader {
    struct config *config;
    /* Where the file set each key, or 0. */
    size_t lines[ARRAY_SIZE(keys)];
    size_t own_lines[CONFIG_MAX_OWN_PAGES][ARRAY_SIZE(own_keys)];
};

static void keys_set_defaults(const struct config_key *table, void *values)
{
    struct fault unused;

    for (const struct config_key *key = table; key->name; key++)
        if (key->initial)
            config_value_parse(key, key->initial, (char *)values + key->offset, &unused);
}

/* As in oledd's file, letter case is ignored, and '_' is taken for '-'. */
static const struct config_key *key_find(const struct config_key *table, const char *name,
                                         struct fault *fault)
{
    char plain[CONFIG_NAME_SIZE];
    struct names names = {.given = name};

    snprintf(plain, sizeof(plain), "%s", name);
    for (char *at = plain; (at = strchr(at, '_'));)
        *at = '-';
    for (const struct config_key *key = table; key->name; key++) {
        if (strcasecmp(key->name, plain) == 0)
            return key;
        names_add(&names, key->name);
    }
    names_refuse(&names, "setting", fault);
    return NULL;
}

/* Notes the line that sets a key. NULL with a fault if the key is unknown, or was set before. */
static const struct config_key *key_claim(const struct config_key *table, size_t *lines,
                                          const char *name, size_t line, struct fault *fault)
{
    const struct config_key *key = key_find(table, name, fault);

    if (!key)
        return NULL;
    if (lines[key - table]) {
        fault_set(fault, FAULT_BAD_REQUEST, "%s is already set on line %zu", key->name,
                  lines[key - table]);
        return NULL;
    }
    lines[key - table] = line;
    return key;
}

/* Finds a page of the user's own, or starts it. NULL with a fault. */
static struct config_own_page *own_page_named(struct config *config, const char *name,
                                              struct fault *fault)
{
    for (size_t i = 0; i < config->own_count; i++)
        if (strcasecmp(config->own_pages[i].name, name) == 0)
            return &config->own_pages[i];
    if (config_is_built_in(config, name) || strpbrk(name, ", \t")) {
        fault_set(fault, FAULT_BAD_REQUEST,
                  "\"%s\" can't name a page: it is taken, or has a space or a comma", name);
        return NULL;
    }
    if (config->own_count == CONFIG_MAX_OWN_PAGES) {
        fault_set(fault, FAULT_LIMIT, "you may have up to %d pages of your own",
                  CONFIG_MAX_OWN_PAGES);
        return NULL;
    }

    struct config_own_page *page = &config->own_pages[config->own_count++];

    snprintf(page->name, sizeof(page->name), "%s", name);
    keys_set_defaults(own_keys, page);
    return page;
}

static bool take_own(struct reader *reader, const char *path, const char *value, size_t line,
                     struct fault *fault)
{
    const char *dot = strrchr(path, '.');
    char name[CONFIG_NAME_SIZE] = "";

    if (!dot || dot == path || dot - path >= CONFIG_NAME_SIZE)
        return fault_set(fault, FAULT_BAD_REQUEST,
                         "expected page.NAME.command or page.NAME.file, with a NAME of up to %d "
                         "bytes",
                         CONFIG_NAME_SIZE - 1);
    memcpy(name, path, (size_t)(dot - path));

    struct config_own_page *page = own_page_named(reader->config, name, fault);

    if (!page)
        return false;

    size_t *lines = reader->own_lines[page - reader->config->own_pages];
    const struct config_key *key = key_claim(own_keys, lines, dot + 1, line, fault);

    return key && config_value_parse(key, value, (char *)page + key->offset, fault);
}

static bool take_pair(void *data, const char *name, const char *value, size_t line,
                      struct fault *fault)
{
    struct reader *reader = data;

    if (strncasecmp(name, OWN_PREFIX, strlen(OWN_PREFIX)) == 0)
        return take_own(reader, name + strlen(OWN_PREFIX), value, line, fault);

    const struct config_key *key = key_claim(keys, reader->lines, name, line, fault);

    return key && config_value_parse(key, value, (char *)reader->config + key->offset, fault);
}

/* What no single line can show. */
static bool config_finish(const struct reader *reader, const char *path, struct fault *fault)
{
    struct config *config = reader->config;

    for (size_t i = 0; i < config->own_count; i++) {
        const struct config_own_page *page = &config->own_pages[i];

        if (!*page->command == !*page->file)
            return fault_set(fault, FAULT_BAD_REQUEST,
                             "%s: the page \"%s\" needs either a command or a file", path,
                             page->name);
    }
    for (size_t i = 0; i < config->disks.count; i++) {
        const char *disk = config->disks.names[i];

        if (*disk != '/' || strncmp(disk, "/dev/", strlen("/dev/")) == 0)
            return fault_set(fault, FAULT_BAD_REQUEST,
                             "%s: disks takes the folders where they are mounted, such as / or "
                             "/mnt/data, not \"%s\"",
                             path, disk);
    }
    return config_choose_pages(config, config->page_list, fault) ||
           fault_prefix(fault, "%s:%zu: ", path, reader->lines[0]);
}

bool config_load(struct config *config, struct config_built_in built_in, const char *path,
                 bool required, struct fault *fault)
{
    struct reader reader = {.config = config};
    const struct keyfile format = {"oled-dashboard", CONFIG_VERSION, take_pair, &reader};
    FILE *stream = fopen(path, "re");

    if (!stream && (required || errno != ENOENT))
        return fault_set(fault, FAULT_SYSTEM, "can't read %s: %s", path, strerror(errno));
    *config = (struct config){.built_in = built_in};
    keys_set_defaults(keys, config);

    const bool read = !stream || keyfile_read(&format, stream, path, fault);

    if (stream)
        fclose(stream);
    return read && config_finish(&reader, path, fault);
}
