/* A client's bytes, in pieces of any size, through framing, JSON and the request tables. */
#include <assert.h>
#include <string.h>

#include "common/util.h"
#include "daemon/server/reply.h"
#include "daemon/server/request_reader.h"
#include "proto/json.h"
#include "proto/request.h"

/* Whatever came in, the reply is one line of valid JSON. */
static void check_reply(const struct message *message)
{
    struct evbuffer *output = evbuffer_new();
    cJSON *reply = reply_create(message->id, message->id_length);
    struct fault fault = message->fault;

    if (!message->request || !request_check(message->request, &fault)) {
        /* cJSON took all that our own check let through. */
        assert(fault.code != FAULT_SYSTEM && fault.message[0]);
        reply_fail(reply, &fault);
    }
    reply_write(reply, output);

    const size_t length = evbuffer_get_length(output);
    const char *line = (const char *)evbuffer_pullup(output, -1);
    cJSON *parsed = json_parse(line, length, NULL, &fault);

    assert(parsed && memchr(line, '\n', length) == line + length - 1);
    cJSON_Delete(parsed);
    evbuffer_free(output);
}

static size_t take_all(struct request_reader *reader)
{
    struct message message;
    size_t count = 0;

    for (; request_reader_next(reader, &message); count++) {
        check_reply(&message);
        request_reader_release(reader, &message);
    }
    return count;
}

static size_t count_replies(const uint8_t *data, size_t size, size_t piece)
{
    struct request_reader reader;
    size_t count = 0;

    request_reader_init(&reader);
    for (size_t at = 0; at < size; at += piece) {
        request_reader_add(&reader, data + at, MIN(piece, size - at));
        count += take_all(&reader);
    }
    reader.ended = true;
    count += take_all(&reader);
    request_reader_finish(&reader);
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t whole = count_replies(data, size, size);
    const size_t in_pieces = count_replies(data, size, size % 7 + 1);

    assert(whole == in_pieces);
    return 0;
}
