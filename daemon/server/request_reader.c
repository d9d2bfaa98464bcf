#include "daemon/server/request_reader.h"

#include <event2/buffer.h>
#include <math.h>
#include <string.h>

#include "common/util.h"
#include "proto/json.h"
#include "proto/limits.h"
#include "proto/request.h"

#define BYTE_ORDER_MARK "\ufeff"
#define LARGEST_EXACT_DOUBLE 0x1p53

bool request_reader_init(struct request_reader *reader)
{
    *reader = (struct request_reader){.bytes = evbuffer_new()};
    return reader->bytes != NULL;
}

void request_reader_finish(struct request_reader *reader)
{
    if (reader->bytes)
        evbuffer_free(reader->bytes);
}

bool request_reader_add(struct request_reader *reader, const void *bytes, size_t length)
{
    return evbuffer_add(reader->bytes, bytes, length) == 0;
}

size_t request_reader_size(const struct request_reader *reader)
{
    return evbuffer_get_length(reader->bytes);
}

bool request_reader_unfinished(const struct request_reader *reader)
{
    return request_reader_size(reader) > 0 || reader->skip > 0 || reader->skip_line;
}

static void drop(struct request_reader *reader, size_t length)
{
    evbuffer_drain(reader->bytes, length);
    reader->searched = 0;
    reader->needed = 0;
}

/* Gives the length of the first line less its newline, or of all there is. */
static bool find_newline(struct request_reader *reader, size_t *length)
{
    struct evbuffer_ptr start;

    evbuffer_ptr_set(reader->bytes, &start, reader->searched, EVBUFFER_PTR_SET);

    const ev_ssize_t found = evbuffer_search_eol(reader->bytes, &start, NULL, EVBUFFER_EOL_LF).pos;

    *length = reader->searched = found < 0 ? request_reader_size(reader) : (size_t)found;
    return found >= 0;
}

static void skip_refused(struct request_reader *reader)
{
    size_t length;

    if (reader->skip_line) {
        reader->skip_line = !find_newline(reader, &length);
        drop(reader, length + 1);
    } else if (reader->skip > 0) {
        length = (size_t)MIN(reader->skip, request_reader_size(reader));
        reader->skip -= length;
        drop(reader, length);
    }
}

/* The offset of a line's text, past the byte-order mark that a file sent as it is may have. */
static size_t text_start(const char *line, size_t length)
{
    const size_t mark = strlen(BYTE_ORDER_MARK);
    size_t at = length >= mark && memcmp(line, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;

    while (at < length && (line[at] == ' ' || line[at] == '\t' || line[at] == '\r'))
        at++;
    return at;
}

/* A payload of any other form is left to request_check() to refuse. */
static uint64_t announced_payload(const cJSON *request)
{
    const double size = field_number(request, "payload", 0);

    return size > 0 && size == floor(size) ? (uint64_t)MIN(size, LARGEST_EXACT_DOUBLE) : 0;
}

void request_reader_refuse_over_limit(struct fault *fault)
{
    fault_set(fault, FAULT_LIMIT,
              "the unfinished requests of all clients exceed %d bytes, and this is the largest",
              LIMIT_BUFFERED_BYTES);
}

static bool refuse_line(struct request_reader *reader, size_t length, struct message *message)
{
    if (length > LIMIT_LINE_BYTES)
        fault_set(&message->fault, FAULT_LIMIT, "the line is longer than the limit of %d bytes",
                  LIMIT_LINE_BYTES);
    else
        request_reader_refuse_over_limit(&message->fault);
    reader->skip_line = true;
    return true;
}

static void discard_request(struct message *message)
{
    cJSON_Delete(message->request);
    message->request = NULL;
}

/* The header is parsed again once the payload is whole: its tree could be far larger than it. */
static bool take_payload(struct request_reader *reader, struct message *message)
{
    const uint64_t size = announced_payload(message->request);
    const size_t present = request_reader_size(reader) - message->size;

    if (size <= LIMIT_PAYLOAD_BYTES && size <= present) {
        message->payload_size = (size_t)size;
        message->size += (size_t)size;
        return true;
    }
    discard_request(message);
    if (size > LIMIT_PAYLOAD_BYTES) {
        fault_set(&message->fault, FAULT_LIMIT, "a payload of %ju bytes is over the limit of %d",
                  (uintmax_t)size, LIMIT_PAYLOAD_BYTES);
    } else if (reader->ended) {
        fault_set(&message->fault, FAULT_BAD_REQUEST, "the payload ended after %zu of %ju bytes",
                  present, (uintmax_t)size);
    } else if (reader->over_limit) {
        request_reader_refuse_over_limit(&message->fault);
    } else {
        reader->needed = message->size + (size_t)size;
        return false;
    }
    reader->skip = size;
    return true;
}

/* What Windows PowerShell writes with `>`, and socat passes on unchanged. */
static bool is_utf16(const char *line, size_t length)
{
    return length >= 2 && (memcmp(line, "\xff\xfe", 2) == 0 || memcmp(line, "\xfe\xff", 2) == 0);
}

static bool take_request(struct request_reader *reader, const char *line, size_t length,
                         struct message *message)
{
    const size_t start = text_start(line, length);
    struct json_survey survey;

    message->request = json_parse_request(line + start, length - start, &survey, &message->fault);
    if (is_utf16(line, length))
        fault_set(&message->fault, FAULT_BAD_REQUEST,
                  "this is UTF-16; send UTF-8, or let `oledctl run` convert it");
    else if (!message->request)
        fault_prefix(&message->fault, "column %zu: ", start + survey.error_offset + 1);
    else if (!take_payload(reader, message))
        return false;
    if (survey.id_length > LIMIT_ID_BYTES) {
        discard_request(message);
        fault_set(&message->fault, FAULT_LIMIT, "the id is longer than the limit of %d bytes",
                  LIMIT_ID_BYTES);
        return true;
    }

    /* Making the payload contiguous may move the line. */
    const ptrdiff_t id_offset = survey.id ? survey.id - line : 0;
    const uint8_t *bytes = evbuffer_pullup(reader->bytes, (ev_ssize_t)message->size);

    if (!bytes) {
        discard_request(message);
        fault_set(&message->fault, FAULT_SYSTEM, "out of memory");
        return true;
    }
    message->id = survey.id ? (const char *)bytes + id_offset : NULL;
    message->id_length = survey.id_length;
    if (message->payload_size > 0)
        message->payload = bytes + message->size - message->payload_size;
    return true;
}

bool request_reader_next(struct request_reader *reader, struct message *message)
{
    const bool can_wait = !reader->ended && !reader->over_limit;

    skip_refused(reader);
    while (request_reader_size(reader) > 0 &&
           (request_reader_size(reader) >= reader->needed || !can_wait)) {
        size_t length;
        const bool whole = find_newline(reader, &length) || reader->ended;

        *message = (struct message){0};
        if (length > LIMIT_LINE_BYTES || (!whole && !can_wait))
            return refuse_line(reader, length, message);
        if (!whole)
            return false;
        message->size = MIN(length + 1, request_reader_size(reader));

        const char *line = (char *)evbuffer_pullup(reader->bytes, (ev_ssize_t)message->size);

        if (!line)
            return !fault_set(&message->fault, FAULT_SYSTEM, "out of memory");
        if (text_start(line, length) < length)
            return take_request(reader, line, length, message);
        drop(reader, message->size);
    }
    reader->over_limit = false;
    return false;
}

void request_reader_release(struct request_reader *reader, struct message *message)
{
    cJSON_Delete(message->request);
    drop(reader, message->size);
    reader->over_limit = false;
    skip_refused(reader);
}

void request_reader_put_back(struct message *message)
{
    discard_request(message);
}
