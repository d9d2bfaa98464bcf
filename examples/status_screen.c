/*
 * A system status screen: name and time, address, processor, memory, disk. The daemon does the
 * drawing, and each update is one batch, so it appears whole. A low panel shows the rows in turn.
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
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#define HISTORY 28
#define UPDATES_A_PAGE 4
#define ROW_HEIGHT 16
#define ROW_HEIGHT_LEAST 10
#define ROW_CELLS_LEAST 60
#define INITIAL_WIDTH 14
#define LABEL_WIDTH 32
#define VALUE_WIDTH 40
#define CHART_WIDTH_LEAST 16

enum row {
    ROW_NAME,
    ROW_ADDRESS,
    ROW_PROCESSOR,
    ROW_MEMORY,
    ROW_DISK,
    ROW_COUNT,
    MAIN_ROWS = ROW_DISK, /* the disk is for tall panels only */
};

struct facts {
    char name[64];
    char time[8];
    char address[INET_ADDRSTRLEN];
    char temperature[16];
    int cpu[HISTORY]; /* percent, the newest last */
    int memory, disk;
    double busy_ticks, all_ticks;
};

struct screen {
    FILE *steps;
    int left, top, width; /* of the row being drawn */
    int row_height;
    bool cramped;       /* a label and a number would collide */
    int chart_width;    /* between a label and its value; 0 on a narrow panel */
    int history_height; /* of the chart that a tall panel has room for, or 0 */
    int gray;           /* a level that the panel has, so it is not dithered */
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
    struct statvfs disk;

    gethostname(facts->name, sizeof(facts->name) - 1);
    facts->name[strcspn(facts->name, ".\"\\")] = '\0'; /* short, and safe inside JSON */
    strftime(facts->time, sizeof(facts->time), "%H:%M", localtime(&now));
    address_find(facts->address, sizeof(facts->address));
    cpu_sample(facts);
    numbers_read("/proc/meminfo", "MemTotal:", &total, 1);
    numbers_read("/proc/meminfo", "MemAvailable:", &available, 1);
    facts->memory = (int)(100 * (1 - available / total));
    if (statvfs("/", &disk) == 0 && disk.f_blocks > disk.f_bfree) {
        const double used = (double)(disk.f_blocks - disk.f_bfree);

        facts->disk = (int)(100 * used / (used + (double)disk.f_bavail));
    }
    numbers_read("/sys/class/thermal/thermal_zone0/temp", "", &millidegrees, 1);
    if (millidegrees > 0)
        snprintf(facts->temperature, sizeof(facts->temperature), "%.0f°", millidegrees / 1000);
}

/* Starts a step that fills part of the row, less `margin` above and below. */
static void box_begin(const struct screen *screen, const char *command, int x, int width,
                      int margin)
{
    fprintf(screen->steps, ",{\"cmd\":\"%s\",\"x\":%d,\"y\":%d,\"width\":%d,\"height\":%d", command,
            screen->left + x, screen->top + margin, width, screen->row_height - 2 * margin);
}

static void text_draw(const struct screen *screen, const char *align, int gray, const char *text)
{
    box_begin(screen, "text", 0, screen->width, 0);
    fprintf(screen->steps, ",\"wrap\":false,\"align\":\"%s\",\"gray\":%d,\"text\":\"%s\"}", align,
            gray, text);
}

/* The text scrolls if it is too long. Drawing across a marquee would end it, so it comes last. */
static void fact_draw(const struct screen *screen, const char *text, const char *value)
{
    text_draw(screen, "right", 255, value);
    box_begin(screen, "text", 0, screen->width - (*value ? VALUE_WIDTH : 0), 0);
    fprintf(screen->steps, ",\"marquee\":true,\"text\":\"%s\"}", text);
}

static void bar_draw(const struct screen *screen, int percent, int x, int width)
{
    box_begin(screen, "progress", x, width, 2);
    fprintf(screen->steps, ",\"value\":%d,\"gray\":%d}", percent, screen->gray);
}

static void percent_draw(const struct screen *screen, const char *label, int percent)
{
    char value[16];

    if (screen->cramped) {
        text_draw(screen, "left", 255, (char[]){label[0], '\0'});
        bar_draw(screen, percent, INITIAL_WIDTH, screen->width - INITIAL_WIDTH);
        return;
    }
    snprintf(value, sizeof(value), "%d%%", percent);
    text_draw(screen, "left", screen->gray, label);
    text_draw(screen, "right", 255, value);
}

static void gauge_draw(const struct screen *screen, const char *label, int percent)
{
    percent_draw(screen, label, percent);
    if (screen->chart_width)
        bar_draw(screen, percent, LABEL_WIDTH, screen->chart_width);
}

static void history_draw(const struct screen *screen, const int *percents, int x, int width)
{
    box_begin(screen, "sparkline", x, width, 2);
    fprintf(screen->steps,
            ",\"style\":\"bars\",\"min\":0,\"max\":100,\"gray\":%d,\"values\":", screen->gray);
    for (size_t i = 0; i < HISTORY; i++)
        fprintf(screen->steps, "%c%d", i ? ',' : '[', percents[i]);
    fputs("]}", screen->steps);
}

static void processor_draw(const struct screen *screen, const int *percents)
{
    percent_draw(screen, "CPU", percents[HISTORY - 1]);
    if (screen->chart_width)
        history_draw(screen, percents, LABEL_WIDTH, screen->chart_width);
}

static void screen_draw(struct screen *screen, const struct facts *facts, int first, int count)
{
    const bool wide = screen->chart_width > 0;

    for (int row = first; row < first + count; row++, screen->top += screen->row_height) {
        if (row == ROW_NAME && wide)
            fact_draw(screen, facts->name, facts->time);
        else if (row == ROW_NAME)
            text_draw(screen, "center", 255, facts->time);
        else if (row == ROW_ADDRESS)
            fact_draw(screen, facts->address, wide ? facts->temperature : "");
        else if (row == ROW_PROCESSOR && !screen->history_height)
            processor_draw(screen, facts->cpu);
        else if (row == ROW_PROCESSOR)
            gauge_draw(screen, "CPU", facts->cpu[HISTORY - 1]);
        else if (row == ROW_MEMORY)
            gauge_draw(screen, "RAM", facts->memory);
        else
            gauge_draw(screen, "Disk", facts->disk);
    }
    screen->row_height = screen->history_height;
    if (screen->history_height)
        history_draw(screen, facts->cpu, 0, screen->width);
}

/* Lays the screen out from the last status reply, and returns how many rows it has room for. */
static int screen_plan(struct screen *screen, const struct oled *oled)
{
    const int height = (int)oled_reply_number(oled, "height", 0);
    const int levels = (int)oled_reply_number(oled, "levels", 2);
    char level[32];

    snprintf(level, sizeof(level), "level_gray.%d", (2 * levels - 1) / 3);
    screen->gray = (int)oled_reply_number(oled, level, 255);
    screen->left = (int)oled_reply_number(oled, "lit.x", 0);
    screen->top = (int)oled_reply_number(oled, "lit.y", 0);
    screen->width = (int)oled_reply_number(oled, "lit.width", 0);
    screen->row_height = ROW_HEIGHT;
    screen->cramped = screen->width < ROW_CELLS_LEAST * oled_reply_number(oled, "pixel_width", 1);
    if (screen->width >= LABEL_WIDTH + CHART_WIDTH_LEAST + VALUE_WIDTH)
        screen->chart_width = screen->width - LABEL_WIDTH - VALUE_WIDTH;
    if (height > ROW_COUNT * ROW_HEIGHT) {
        screen->history_height = height - ROW_COUNT * ROW_HEIGHT;
        return ROW_COUNT;
    }
    if (height < MAIN_ROWS * ROW_HEIGHT_LEAST)
        return height / ROW_HEIGHT;
    screen->row_height = height / MAIN_ROWS;
    return MAIN_ROWS;
}

/* The mode can change while this runs, so each update asks again. */
static int screen_update(struct oled *oled, const struct facts *facts, long page)
{
    char steps[4096] = "";
    const int result = oled_status(oled, 0);

    if (result < 0)
        return result;

    struct screen screen = {.steps = fmemopen(steps, sizeof(steps), "w")};
    const int rows = screen_plan(&screen, oled);

    if (!screen.steps)
        abort();
    screen_draw(&screen, facts, rows < MAIN_ROWS ? (int)(page * rows % MAIN_ROWS) : 0, rows);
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
        result = screen_update(oled, &facts, (done - 1) / UPDATES_A_PAGE);
        if (result < 0 || done == updates)
            break;
        nanosleep(&pause, NULL);
    }
    if (result < 0)
        fprintf(stderr, "%s\n", oled_error_message(oled));
    oled_disconnect(oled);
    return result < 0;
}
