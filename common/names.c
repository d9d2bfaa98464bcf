#include "common/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "common/utf8.h"
#include "common/util.h"

enum {
    MAX_TYPOS = 2
};

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits between two names, a swap of neighbours being one; any count above `most` is most + 1. */
static size_t count_typos(const char *a, const char *b, size_t most)
{
    for (; *a && same_letter(*a, *b); a++)
        b++;
    if (!*a || !*b)
        return strnlen(*a ? a : b, most + 1);
    if (most == 0)
        return 1;

    const size_t added = count_typos(a + 1, b, most - 1);
    const size_t dropped = count_typos(a, b + 1, most - 1);
    const size_t step = same_letter(a[0], b[1]) && same_letter(a[1], b[0]) ? 2 : 1;
    const size_t changed = count_typos(a + step, b + step, most - 1);

    return 1 + MIN(changed, MIN(added, dropped));
}

void names_add(struct names *names, const char *known)
{
    static const char more[] = ", ...";
    const size_t most = MIN(strlen(known) / 3, MAX_TYPOS);
    const size_t distance = count_typos(names->given, known, most);
    const size_t used = strlen(names->list);
    const size_t room = sizeof(names->list) - used;

    if (distance <= most && (!names->nearest || distance < names->distance)) {
        names->nearest = known;
        names->distance = distance;
    }
    if (strstr(names->list, more))
        return;
    if (strlen(", ") + strlen(known) + sizeof(more) <= room)
        snprintf(names->list + used, room, "%s%s", used ? ", " : "", known);
    else
        snprintf(names->list + used, room, "%s", more);
}

bool names_refuse(const struct names *names, const char *kind, struct fault *fault)
{
    if (names->nearest)
        fault_set(fault, FAULT_BAD_REQUEST, "did you mean \"%s\"? Known: %s", names->nearest,
                  names->list);
    else
        fault_set(fault, FAULT_BAD_REQUEST, "known: %s", names->list);
    return fault_prefix(fault, "unknown %s \"%.*s\"; ", kind,
                        utf8_clip(names->given, NAMES_MAX_QUOTED), names->given);
}
