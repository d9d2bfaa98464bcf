/*
 * A system status screen: name and time, address, processor, memory. The daemon does the drawing,
 * and each update is one batch, so it appears whole.
 *
 *     ./status_screen [UPDATES [SECONDS_BETWEEN]]
 */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <oled.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define HISTORY 24
#define ROW_HEIGHT 16
#define LABEL_WIDTH 34
#define VALUE_WIDTH 38

struct facts {
    char name[64];
    char time[8];
    char address[INET_ADDRSTRLEN];
    char temperature[16];
    int cpu[HISTORY]; /* percent, the newest last */
    int memory;
    double busy_ticks, all_ticks;
};

struct screen {
    FILE *steps;
    int left, top, width, height; /* what the mode can light */
    int gray;                     /* a level that the panel has, so it is not dithered */
};

/* Reads the numbers that follow `key` at the start of a line, and leaves the others alone. */
static void numbers_read(const char *path, const char *key, double *numbers, size_t count)
{
    FILE *file = fopen(path, "r");
    char line[256];

    while (file && fgets(line, sizeof(line), file)) {
        char *at = line + strlen(key);

        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        for (size_t i = 0; i < count; i++)
            numbers[i] = strtod(at, &at);
        break;
    }
    if (file)
        fclose(file);
}

static void cpu_sample(struct facts *facts)
{
    enum {
        IDLE = 3,
        IO_WAIT,
        KINDS = 8
    };
    double ticks[KINDS] = {0};
    double all = 0;

    numbers_read("/proc/stat", "cpu ", ticks, KINDS);
    for (size_t i = 0; i < KINDS; i++)
        all += ticks[i];

    const double busy = all - ticks[IDLE] - ticks[IO_WAIT];

    memmove(facts->cpu, facts->cpu + 1, sizeof(facts->cpu) - sizeof(facts->cpu[0]));
    if (all > facts->all_ticks)
        facts->cpu[HISTORY - 1] =
            (int)(100 * (busy - facts->busy_ticks) / (all - facts->all_ticks));
    facts->busy_ticks = busy;
    facts->all_ticks = all;
}

static void address_find(char *text, socklen_t size)
{
    struct ifaddrs *all;

    snprintf(text, size, "no network");
    if (getifaddrs(&all) < 0)
        return;
    for (const struct ifaddrs *each = all; each; each = each->ifa_next) {
        if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET &&
            !(each->ifa_flags & IFF_LOOPBACK)) {
            inet_ntop(AF_INET, &((struct sockaddr_in *)(void *)each->ifa_addr)->sin_addr, text,
                      size);
            break;
        }
    }
    freeifaddrs(all);
}

static void facts_update(struct facts *facts)
{
    const time_t now = time(NULL);
    double total = 1, available = 1, millidegrees = 0;

    gethostname(facts->name, sizeof(facts->name) - 1);
    facts->name[strcspn(facts->name, ".\"\\")] = '\0'; /* short, and safe inside JSON */
    strftime(facts->time, sizeof(facts->time), "%H:%M", localtime(&now));
    address_find(facts->address, sizeof(facts->address));
    cpu_sample(facts);
    numbers_read("/proc/meminfo", "MemTotal:", &total, 1);
    numbers_read("/proc/meminfo", "MemAvailable:", &available, 1);
    facts->memory = (int)(100 * (1 - available / total));
    numbers_read("/sys/class/thermal/thermal_zone0/temp", "", &millidegrees, 1);
    if (millidegrees > 0)
        snprintf(facts->temperature, sizeof(facts->temperature), "%.0f°", millidegrees / 1000);
}

/* Starts a step that fills part of a row, less `margin` above and below. */
static void box_begin(const struct screen *screen, const char *command, int row, int x, int width,
                      int margin)
{
    fprintf(screen->steps, ",{\"cmd\":\"%s\",\"x\":%d,\"y\":%d,\"width\":%d,\"height\":%d", command,
            screen->left + x, screen->top + row * ROW_HEIGHT + margin, width,
            ROW_HEIGHT - 2 * margin);
}

static void text_draw(const struct screen *screen, int row, int x, int width, const char *align,
                      const char *text)
{
    box_begin(screen, "text", row, x, width, 0);
    fprintf(screen->steps, ",\"wrap\":false,\"align\":\"%s\",\"text\":\"%s\"}", align, text);
}

static void percent_draw(const struct screen *screen, int row, const char *label, int percent)
{
    char text[16];

    snprintf(text, sizeof(text), "%d%%", percent);
    text_draw(screen, row, 0, LABEL_WIDTH, "left", label);
    text_draw(screen, row, screen->width - VALUE_WIDTH, VALUE_WIDTH, "right", text);
}

static void screen_draw(const struct screen *screen, const struct facts *facts)
{
    const int middle = screen->width - LABEL_WIDTH - VALUE_WIDTH;

    text_draw(screen, 0, 0, screen->width - VALUE_WIDTH - 6, "left", facts->name);
    text_draw(screen, 0, 0, screen->width, "right", facts->time);
    text_draw(screen, 1, 0, screen->width, "left", facts->address);
    text_draw(screen, 1, 0, screen->width, "right", facts->temperature);
    percent_draw(screen, 2, "CPU", facts->cpu[HISTORY - 1]);
    percent_draw(screen, 3, "RAM", facts->memory);
    if (middle <= 0)
        return;
    box_begin(screen, "sparkline", 2, LABEL_WIDTH, middle, 2);
    fprintf(screen->steps,
            ",\"style\":\"bars\",\"min\":0,\"max\":100,\"gray\":%d,\"values\":", screen->gray);
    for (size_t i = 0; i < HISTORY; i++)
        fprintf(screen->steps, "%c%d", i ? ',' : '[', facts->cpu[i]);
    fputs("]}", screen->steps);
    box_begin(screen, "progress", 3, LABEL_WIDTH, middle, 2);
    fprintf(screen->steps, ",\"value\":%d,\"gray\":%d}", facts->memory, screen->gray);
}

/* The mode can change while this runs, so each update asks again. */
static int screen_update(struct oled *oled, const struct facts *facts)
{
    char steps[4096] = "";
    char level[32];
    const int result = oled_status(oled, 0);

    if (result < 0)
        return result;
    snprintf(level, sizeof(level), "level_gray.%d", (int)oled_reply_number(oled, "levels", 2) / 2);

    struct screen screen = {
        .steps = fmemopen(steps, sizeof(steps), "w"),
        .left = (int)oled_reply_number(oled, "lit.x", 0),
        .top = (int)oled_reply_number(oled, "lit.y", 0),
        .width = (int)oled_reply_number(oled, "lit.width", 0),
        .height = (int)oled_reply_number(oled, "lit.height", 0),
        .gray = (int)oled_reply_number(oled, level, 255),
    };

    if (!screen.steps)
        abort();
    screen_draw(&screen, facts);
    fclose(screen.steps);
    return oled_requestf(oled, 0, "{\"cmd\":\"batch\",\"steps\":[{\"cmd\":\"clear\"}%s]}", steps);
}

int main(int argc, char **argv)
{
    const long updates = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    const double seconds = argc > 2 ? strtod(argv[2], NULL) : 1;
    const struct timespec pause = {(time_t)seconds,
                                   (long)((seconds - (double)(long)seconds) * 1e9)};
    struct oled *oled = oled_connect(NULL);
    struct facts facts = {0};
    int result;

    if (!oled) {
        perror(oled_default_socket());
        return 1;
    }
    for (long done = 1;; done++) {
        facts_update(&facts);
        result = screen_update(oled, &facts);
        if (result < 0 || done == updates)
            break;
        nanosleep(&pause, NULL);
    }
    if (result < 0)
        fprintf(stderr, "%s\n", oled_error_message(oled));
    oled_disconnect(oled);
    return result < 0;
}
