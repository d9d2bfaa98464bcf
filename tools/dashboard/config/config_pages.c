/* The list of pages: their names, order and times. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/names.h"
#include "tools/dashboard/config/config_value.h"

bool config_is_built_in(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->built_in.count; i++)
        if (strcasecmp(name, config->built_in.names[i]) == 0)
            return true;
    return false;
}

static bool page_find(const struct config *config, const char *name, struct config_page *page,
                      struct fault *fault)
{
    const size_t built_in = config->built_in.count;
    struct names names = {.given = name};

    for (size_t i = 0; i < built_in + config->own_count; i++) {
        const char *known =
            i < built_in ? config->built_in.names[i] : config->own_pages[i - built_in].name;

        *page = (struct config_page){i, config->page_time};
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
    for (size_t i = 0; i < config->built_in.count + config->own_count; i++)
        config->pages[config->page_count++] = (struct config_page){i, config->page_time};
    return true;
}
