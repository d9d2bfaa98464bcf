/* The list of pages: their names, order and times. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/names.h"
#include "tools/dashboard/config_value.h"

static const char *const built_in_names[PAGE_OWN] = {
    [PAGE_SYSTEM] = "system",
    [PAGE_NETWORK] = "network",
    [PAGE_CLOCK] = "clock",
    [PAGE_MUSIC] = "music",
};

bool config_is_built_in(const char *name)
{
    for (size_t i = 0; i < PAGE_OWN; i++)
        if (strcasecmp(name, built_in_names[i]) == 0)
            return true;
    return false;
}

/* The known pages are numbered with the built-in ones first, and then the user's own. */
static struct config_page page_numbered(const struct config *config, size_t number)
{
    if (number < PAGE_OWN)
        return (struct config_page){(enum page_kind)number, 0, config->page_time};
    return (struct config_page){PAGE_OWN, number - PAGE_OWN, config->page_time};
}

static bool page_find(const struct config *config, const char *name, struct config_page *page,
                      struct fault *fault)
{
    struct names names = {.given = name};

    for (size_t i = 0; i < PAGE_OWN + config->own_count; i++) {
        const char *known = i < PAGE_OWN ? built_in_names[i] : config->own_pages[i - PAGE_OWN].name;

        *page = page_numbered(config, i);
        if (strcasecmp(name, known) == 0)
            return true;
        names_add(&names, known);
    }
    return names_refuse(&names, "page", fault);
}

/* An item is a name, which a time may follow. */
static bool page_add(struct config *config, char *item, struct fault *fault)
{
    static const struct config_key time_key = {"what follows a page's name, before the next comma,",
                                               VALUE_SECONDS, .min = 0.1, .never = true};
    const char *name = strsep(&item, " \t");

    if (config->page_count == CONFIG_MAX_PAGES)
        return fault_set(fault, FAULT_LIMIT, "there may be up to %d pages", CONFIG_MAX_PAGES);

    struct config_page *page = &config->pages[config->page_count++];

    return page_find(config, name, page, fault) &&
           (!item ||
            config_value_parse(&time_key, item + strspn(item, " \t"), &page->seconds, fault));
}

bool config_choose_pages(struct config *config, const char *list, struct fault *fault)
{
    char copy[CONFIG_TEXT_SIZE], *rest = copy;

    snprintf(copy, sizeof(copy), "%s", list);
    config->page_count = 0;
    for (char *item; (item = config_list_next(&rest));)
        if (!page_add(config, item, fault))
            return false;
    if (config->page_count > 0)
        return true;
    for (size_t i = 0; i < PAGE_OWN + config->own_count; i++)
        config->pages[config->page_count++] = page_numbered(config, i);
    return true;
}
