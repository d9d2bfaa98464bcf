/* Why something that was drawn can't be seen. Replies list the causes as "unseen". */
#ifndef PROTO_UNSEEN_H
#define PROTO_UNSEEN_H

#include <cjson/cJSON.h>

#include "proto/request.h"

enum unseen_cause {
    UNSEEN_OFFLINE,
    UNSEEN_RAW,
    UNSEEN_POWER,
    UNSEEN_ASLEEP,
    UNSEEN_BRIGHTNESS,
    UNSEEN_PANEL_POWER,
    UNSEEN_FADE,
    UNSEEN_REGISTER,
    UNSEEN_COVERED,
    UNSEEN_HIDDEN,
    UNSEEN_OUTSIDE,
    UNSEEN_CAUSE_COUNT,
};

extern const char *const unseen_cause_names[UNSEEN_CAUSE_COUNT + 1]; /* ends with NULL */
extern const struct field unseen_members[];
/* The fields of a reply that has nothing else to tell. */
extern const struct field unseen_reply[];

#define UNSEEN_FIELD                                                        \
    {                                                                       \
        .name = "unseen", .type = FIELD_OBJECTS, .members = unseen_members, \
        .help = "why the drawing can't be seen, if it can't"                \
    }

/* Adds a cause to a reply. `layer` is the name of the layer that is to blame, or NULL. */
__attribute__((format(printf, 4, 5))) void unseen_add(cJSON *reply, enum unseen_cause cause,
                                                      const char *layer, const char *format, ...);

#endif
