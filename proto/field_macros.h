/* Shorthand for the tables of requests. */
#ifndef PROTO_FIELD_MACROS_H
#define PROTO_FIELD_MACROS_H

#include "proto/request.h"

#define OPTIONAL(name_, type_, min_, max_, help_)                                       \
    {                                                                                   \
        .name = (name_), .type = (type_), .min = (min_), .max = (max_), .help = (help_) \
    }
#define REQUIRED(name_, type_, min_, max_, help_)                                         \
    {                                                                                     \
        .name = (name_), .type = (type_), .required = true, .min = (min_), .max = (max_), \
        .help = (help_)                                                                   \
    }
#define CHOICE(name_, choices_, help_)                                                \
    {                                                                                 \
        .name = (name_), .type = FIELD_CHOICE, .choices = (choices_), .help = (help_) \
    }
#define FLAG(name, help) OPTIONAL(name, FIELD_BOOL, 0, 0, help)
#define WAIT FLAG("wait", "reply when the change is on the glass")

#endif
