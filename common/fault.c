#include "common/fault.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/util.h"

/* Cutting a long message must not leave half a UTF-8 sequence in a JSON reply. */
static void drop_cut_character(struct fault *fault)
{
    size_t length = strlen(fault->message);

    if (length < sizeof(fault->message) - 1)
        return;
    while (length > 0 && (fault->message[length - 1] & 0xc0) == 0x80)
        length--;
    if (length > 0 && (fault->message[length - 1] & 0x80))
        length--;
    fault->message[length] = '\0';
}

bool fault_set(struct fault *fault, enum fault_code code, const char *format, ...)
{
    va_list arguments;

    fault->code = code;
    fault->in_step = false;
    va_start(arguments, format);
    vsnprintf(fault->message, sizeof(fault->message), format, arguments);
    va_end(arguments);
    drop_cut_character(fault);
    return false;
}

bool fault_prefix(struct fault *fault, const char *format, ...)
{
    const struct fault inner = *fault;
    char prefix[sizeof(fault->message)];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(prefix, sizeof(prefix), format, arguments);
    va_end(arguments);
    fault_set(fault, inner.code, "%s%s", prefix, inner.message);
    if (inner.in_step)
        fault_blame_step(fault, inner.step, inner.cause_at + (int)strlen(prefix));
    return false;
}

void fault_blame_step(struct fault *fault, int step, int cause_at)
{
    fault->in_step = true;
    fault->step = step;
    fault->cause_at = CLAMP(cause_at, 0, (int)strlen(fault->message));
}

const char *fault_code_name(enum fault_code code)
{
    static const char *const names[FAULT_CODE_COUNT] = {
        [FAULT_BAD_REQUEST] = "bad_request",
        [FAULT_UNSUPPORTED] = "unsupported",
        [FAULT_CONFLICT] = "conflict",
        [FAULT_HAZARD] = "hazard",
        [FAULT_DENIED] = "denied",
        [FAULT_NOT_FOUND] = "not_found",
        [FAULT_LIMIT] = "limit",
        [FAULT_OFFLINE] = "offline",
        [FAULT_TIMEOUT] = "timeout",
        [FAULT_SYSTEM] = "system",
    };

    return names[code];
}
