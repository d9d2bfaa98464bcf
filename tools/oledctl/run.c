/* oledctl run. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "common/util.h"
#include "tools/oledctl/options.h"
#include "tools/oledctl/plain.h"
#include "tools/oledctl/script.h"

struct run {
    struct cli *cli;
    bool check_only;
    bool json;
    size_t steps_read;
    size_t line; /* of the fault */
    struct fault fault;
};

static bool step_run(struct run *run, const cJSON *step);

static bool steps_run(struct run *run, const cJSON *steps)
{
    for (const cJSON *step = steps->child; step; step = step->next)
        if (!step_run(run, step))
            return false;
    return true;
}

static bool repeat_run(struct run *run, const cJSON *step)
{
    for (int count = field_int(step, "count", 0); count > 0; count--)
        if (!steps_run(run, cJSON_GetObjectItemCaseSensitive(step, "steps")))
            return false;
    return true;
}

static void sleep_run(const cJSON *step)
{
    const double seconds = field_number(step, "seconds", 0);
    struct timespec left = timespec_from_ns((int64_t)(seconds * SECOND));

    while (nanosleep(&left, &left) < 0 && errno == EINTR)
        continue;
}

static bool request_run(struct run *run, const cJSON *step)
{
    cJSON *reply = cli_request(run->cli, cJSON_Duplicate(step, true), &run->fault);

    if (!reply) {
        run->line = step_line(step_blamed(step, &run->fault));
        return false;
    }
    if (run->json || cJSON_GetArraySize(reply) >
                         1 + field_present(reply, "id") + field_present(reply, "unseen")) {
        plain_print_json(reply);
        fflush(stdout);
    }
    cJSON_Delete(reply);
    return true;
}

static bool step_run(struct run *run, const cJSON *step)
{
    const char *name = field_string(step, "cmd", "");

    if (request_find(name))
        return request_run(run, step);
    if (strcmp(name, "repeat") == 0)
        return repeat_run(run, step);
    if (strcmp(name, "sleep") == 0)
        sleep_run(step);
    return true;
}

/* Adds the steps to `held`, or, if that is NULL, deals with each as it comes. */
static bool script_read(struct run *run, struct script *script, cJSON *held)
{
    cJSON *step;

    while (script_next(script, &step, &run->fault)) {
        if (!step)
            return true;
        run->steps_read++;
        if (cJSON_AddItemToArray(held, step))
            continue;

        const bool done = run->check_only || step_run(run, step);

        cJSON_Delete(step);
        if (!done)
            return false;
    }
    run->line = script_fault_line(script);
    return false;
}

static bool is_regular_file(FILE *stream)
{
    struct stat info;

    return fstat(fileno(stream), &info) == 0 && S_ISREG(info.st_mode);
}

static enum cli_exit stream_run(struct run *run, FILE *stream, const char *name)
{
    const bool hold = !run->check_only && (stream != stdin || is_regular_file(stream));
    struct script *script = script_open(stream);
    cJSON *held = hold ? cJSON_CreateArray() : NULL;
    enum cli_exit status = CLI_DONE;

    run->steps_read = 0;
    if (!script || (hold && !held))
        status = cli_fail("out of memory");
    else if (!script_read(run, script, held) || (held && !steps_run(run, held)))
        status = cli_fail("%s:%zu: %s", name, run->line, run->fault.message);
    else if (run->steps_read == 0)
        cli_warn("%s has no steps", name);
    cJSON_Delete(held);
    script_close(script);
    return status;
}

static enum cli_exit path_run(struct run *run, const char *path)
{
    FILE *stream = cli_open_input(path, &run->fault);

    if (!stream)
        return cli_fail("%s", run->fault.message);

    const enum cli_exit status = stream_run(run, stream, stream == stdin ? "stdin" : path);

    cli_close_input(stream);
    return status;
}

static enum cli_exit run_main(struct cli *cli, char **argv)
{
    struct run run = {.cli = cli};
    enum cli_exit status = CLI_DONE;
    const struct cli_option options[] = {
        {"check", .flag = &run.check_only},
        {"json", .flag = &run.json},
        {0},
    };
    char **words = options_parse(cli, options, OPTIONS_USUAL, argv);

    if (!words)
        return CLI_USAGE;
    if (!words[0] || (words[1] && !run.check_only))
        return cli_usage(cli, "name one script, or - for standard input");
    for (; *words; words++)
        if (path_run(&run, *words) != CLI_DONE)
            status = CLI_FAILED;
    return status;
}

const struct subcommand subcommand_run = {
    .name = "run",
    .summary = "Run a script of JSON requests",
    .help = "Usage: oledctl run [--json] SCRIPT|-\n"
            "       oledctl run --check SCRIPT...\n"
            "\n"
            "A script is JSON Lines, pretty-printed objects or one array. Each step is a\n"
            "request, or one of:\n"
            "  {\"cmd\":\"sleep\",\"seconds\":0.5}\n"
            "  {\"cmd\":\"repeat\",\"count\":3,\"steps\":[...]}\n"
            "  {\"cmd\":\"script\",\"version\":1}\n"
            "A file is checked whole before anything is sent. Steps piped to '-' run as they\n"
            "come. The first error ends the run.\n"
            "\n"
            "Options:\n"
            "  --check  only check; this needs no daemon\n"
            "  --json   print every reply, not only those that tell something\n"
            "\n"
            "Examples:\n"
            "  oledctl run blink.jsonl\n"
            "  oledctl run --check *.jsonl\n"
            "  echo '{\"cmd\":\"circle\",\"x\":64,\"y\":32,\"radius\":20}' | oledctl run -\n",
    .run = run_main,
};
