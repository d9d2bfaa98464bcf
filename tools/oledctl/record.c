/* oledctl record: has the daemon record the bus, and fetches the text as it grows. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "common/util.h"
#include "proto/recording.h"
#include "proto/request.h"
#include "tools/oledctl/options.h"
#include "tools/oledctl/output.h"

#define POLL_NS (50 * MILLISECOND)
#define MAX_SECONDS 86400

struct session {
    struct cli *cli;
    struct output output;
    int serial;
    size_t fetched;
    bool running, full;
    int messages, gaps;
};

/* Takes what a reply has: the state, and text. Only whole lines are kept. */
static bool reply_take(struct session *session, cJSON *reply, struct fault *fault)
{
    if (!reply)
        return false;

    const char *text = field_string(reply, "text", "");
    const char *newline = strrchr(text, '\n');
    const size_t length = newline ? (size_t)(newline + 1 - text) : 0;
    FILE *stream = session->output.stream;

    session->serial = field_int(reply, "serial", 0);
    session->running = field_bool(reply, "running", false);
    session->full = field_bool(reply, "full", false);
    session->messages = field_int(reply, "messages", 0);
    session->gaps = field_int(reply, "gaps", 0);
    session->fetched += length;

    const bool written = (fwrite(text, 1, length, stream) == length && fflush(stream) == 0) ||
                         output_fault(&session->output, errno, fault);

    cJSON_Delete(reply);
    return written;
}

static bool session_ask(struct session *session, const char *action, struct fault *fault)
{
    return reply_take(session,
                      cli_requestf(session->cli, fault,
                                   "{\"cmd\":\"record\",\"action\":\"%s\",\"serial\":%d}", action,
                                   session->serial),
                      fault);
}

/* Reads all that there is so far. */
static bool session_fetch(struct session *session, struct fault *fault)
{
    for (;;) {
        const size_t offset = session->fetched;
        cJSON *reply =
            cli_requestf(session->cli, fault,
                         "{\"cmd\":\"record\",\"action\":\"read\",\"serial\":%d,\"offset\":%zu}",
                         session->serial, offset);
        const size_t size = reply ? (size_t)field_int(reply, "size", 0) : 0;

        if (!reply_take(session, reply, fault))
            return false;
        if (session->fetched >= size || session->fetched == offset)
            return true;
    }
}

/* The time counts from the first message, so that even the shortest recording has the state. */
static bool session_follow(struct session *session, int64_t duration_ns, const sigset_t *stops,
                           struct fault *fault)
{
    int64_t left_ns = duration_ns;

    while (session->running && left_ns > 0) {
        const bool begun = session->messages > 0;
        const int64_t start_ns = monotonic_ns();
        const struct timespec pause = timespec_from_ns(begun ? MIN(left_ns, POLL_NS) : MILLISECOND);

        if (sigtimedwait(stops, NULL, &pause) > 0)
            break;
        if (!session_fetch(session, fault))
            return false;
        left_ns -= begun ? monotonic_ns() - start_ns : 0;
    }
    if (!session->running && !session->full)
        cli_warn("the recording ended early: another client stopped it, or the panel was reopened");
    return session_ask(session, "stop", fault) && session_fetch(session, fault);
}

static void stops_block(sigset_t *stops)
{
    sigemptyset(stops);
    sigaddset(stops, SIGINT);
    sigaddset(stops, SIGTERM);
    sigaddset(stops, SIGHUP);
    sigprocmask(SIG_BLOCK, stops, NULL);
    signal(SIGPIPE, SIG_IGN);
}

/* What came before the daemon went away may be just what explains it, so that is kept too. */
static enum cli_exit session_end(struct session *session, bool whole, const struct fault *cause)
{
    const struct session seen = *session;
    struct fault fault;

    if (seen.serial > 0)
        session_ask(session, "discard", &fault);
    if (!whole && (seen.fetched == 0 || ferror(seen.output.stream))) {
        output_discard(&session->output);
        return cli_fail("%s%s", cause->message,
                        cause->code == FAULT_CONFLICT ? " (with oledctl: --restart)" : "");
    }
    if (!output_commit(&session->output, &fault))
        return cli_fail("%s", fault.message);
    if (!whole)
        return cli_fail("%s; %s holds the recording up to there", cause->message, seen.output.name);
    if (seen.full)
        cli_warn("the recording ended at its size limit, after %zu bytes; --limit raises it",
                 seen.fetched);
    if (seen.gaps > 0)
        cli_warn("the daemon fell behind, and the recording has %d gap%s", seen.gaps,
                 seen.gaps == 1 ? "" : "s");
    return CLI_DONE;
}

static enum cli_exit record_save(struct cli *cli, const char *path, int64_t duration_ns, long limit,
                                 bool restart)
{
    struct session session = {.cli = cli};
    struct fault fault;
    sigset_t stops;

    if (!output_open(&session.output, path, &fault))
        return cli_fail("%s", fault.message);
    stops_block(&stops);

    cJSON *reply = cli_requestf(
        cli, &fault, "{\"cmd\":\"record\",\"action\":\"start\",\"limit\":%ld,\"restart\":%s}",
        limit, restart ? "true" : "false");

    if (reply && duration_ns == INT64_MAX && isatty(STDERR_FILENO))
        fputs("Recording; Ctrl-C ends it.\n", stderr);

    const bool whole = reply_take(&session, reply, &fault) &&
                       session_follow(&session, duration_ns, &stops, &fault);

    return session_end(&session, whole, &fault);
}

static enum cli_exit record_run(struct cli *cli, char **argv)
{
    long limit = RECORDING_DEFAULT_SIZE;
    double seconds = 0;
    bool restart = false;
    const struct cli_option options[] = {
        {"seconds", .number = &seconds, .min = 0.001, .max = MAX_SECONDS},
        {"limit", .integer = &limit, .min = RECORDING_MIN_SIZE, .max = RECORDING_MAX_SIZE},
        {"restart", .flag = &restart},
        {0},
    };
    char **words = options_parse(cli, options, OPTIONS_USUAL, argv);

    if (!words)
        return CLI_USAGE;
    if (!words[0] || words[1])
        return cli_usage(cli, "record takes one file to write, or - for standard output");
    return record_save(cli, words[0], seconds > 0 ? (int64_t)(seconds * SECOND) : INT64_MAX, limit,
                       restart);
}

const struct subcommand subcommand_record = {
    .name = "record",
    .summary = "Record the daemon's bus traffic",
    .help = "Usage: oledctl record [OPTION...] OUT|-\n"
            "\n"
            "Saves the chip's present state and then every message with its time, on any bus,\n"
            "until Ctrl-C or a limit. 'oledctl trace' reads the result.\n"
            "\n"
            "Options:\n"
            "  --seconds N    end after this long\n"
            "  --limit BYTES  end at this size, 32768 to 67108864; default 8388608\n"
            "  --restart      replace a recording that is running\n"
            "\n"
            "Examples:\n"
            "  oledctl record --seconds 2 bus.txt\n"
            "  oledctl record --seconds 1 - | oledctl trace summary -\n",
    .run = record_run,
};
