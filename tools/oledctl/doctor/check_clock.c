/* How fast is the I2C bus, and will it stay so? */
#include <stdlib.h>
#include <string.h>

#include "common/i2c_adapter.h"
#include "proto/request.h"
#include "tools/oledctl/doctor/doctor.h"

#define RATED_HZ 400000u
#define USUAL_TOP_HZ 1000000u
/* Below this part of the asked clock, a measured one is no error of measurement. */
#define SLOW_PERCENT 75

void doctor_read_boot_config(struct doctor *doctor)
{
    struct boot_config *boot = &doctor->boot;
    FILE *file = fopen("/sys/firmware/devicetree/base/model", "re");
    char model[DOCTOR_VALUE_SIZE];

    if (!file || !fgets(model, sizeof(model), file))
        model[0] = '\0';
    if (file)
        fclose(file);
    system_locate("boot-config", boot->program);

    const int status = system_run(
        (const char *[]){boot->program, "--report", "--root", doctor->root, "--model", model, NULL},
        boot->report, sizeof(boot->report));

    if (status == 0)
        system_line_value(boot->report, "file=", boot->path);
    else if (status > 0)
        doctor_report(doctor, FINDING_HINT, "config.txt", "%.*s", (int)strcspn(boot->report, "\n"),
                      boot->report);
}

static void cure_by_boot_config(const struct doctor *doctor, const char *options)
{
    if (doctor->boot.path[0])
        doctor_cure("sudo %s%s && sudo reboot", doctor->boot.program, options);
}

static void check_rate(struct doctor *doctor, const struct i2c_sysfs *found, bool on_header)
{
    const char *whose = found->behind_mux ? ", behind a mux" : "";
    char wanted[DOCTOR_VALUE_SIZE];

    if (on_header && system_line_value(doctor->boot.report, "rate=", wanted) &&
        strtoul(wanted, NULL, 0) != found->hz) {
        doctor_report(doctor, FINDING_HINT, "clock", "%u kHz%s, though %s asks for %s Hz",
                      found->hz / 1000, whose, doctor->boot.path, wanted);
        doctor_cure("sudo reboot");
        return;
    }
    if (found->hz >= RATED_HZ && found->hz <= USUAL_TOP_HZ) {
        doctor_report(doctor, FINDING_OK, "clock", "%u kHz%s", found->hz / 1000, whose);
        return;
    }
    doctor_report(doctor, FINDING_HINT, "clock", "%u kHz%s; %s", found->hz / 1000, whose,
                  found->hz < RATED_HZ
                      ? "at 400 kHz pictures change faster and have more gray"
                      : "the chips are rated for 400 kHz, and may lose bytes above 1 MHz");
    if (on_header)
        cure_by_boot_config(doctor, " --400khz");
}

/* Before the Pi 5 the I2C clock is divided from the core's, which falls while that idles. */
static void check_core(struct doctor *doctor, uint32_t asked_hz)
{
    const struct boot_config *boot = &doctor->boot;
    const int slowest_hz = field_int(doctor->status, "bus_slowest_hz", 0);
    char line[DOCTOR_VALUE_SIZE];

    if (system_line_is(boot->report, "core=", "swings")) {
        doctor_report(doctor, FINDING_HINT, "clock",
                      "on this board it falls to about half while the processor idles, unless "
                      "core_freq_fixed=1 or core_freq_min= in config.txt pins the core");
        cure_by_boot_config(doctor, "");
    } else if (system_line_is(boot->report, "core=", "slowed")) {
        system_line_value(boot->report, "slowed_by=", line);
        doctor_report(
            doctor, FINDING_HINT, "clock",
            "it falls while the processor idles, because of %s; remove that, and then:", line);
        cure_by_boot_config(doctor, "");
    } else if (boot->path[0] && slowest_hz > 0 &&
               (uint32_t)slowest_hz < asked_hz / 100 * SLOW_PERCENT) {
        doctor_report(
            doctor, FINDING_HINT, "clock",
            "it has run at %d kHz, though config.txt holds it steady: a reboot is due, the "
            "firmware is too old for core_freq_fixed, or the Pi is hot or short of power",
            slowest_hz / 1000);
        doctor_cure("vcgencmd get_throttled");
    }
}

void doctor_check_clock(struct doctor *doctor, const char *adapter)
{
    const struct i2c_sysfs found = i2c_sysfs_read(adapter);

    if (found.software) {
        doctor_report(doctor, FINDING_HINT, "clock",
                      "this bus is driven in software (i2c-gpio), which is too costly for gray; "
                      "on a Pi, use GPIO 2 and 3");
        return;
    }
    if (found.hz == 0) {
        doctor_report(doctor, FINDING_HINT, "clock",
                      "the kernel doesn't tell it, so oledd times it; set bus-hz if you know it");
        return;
    }
    check_rate(doctor, &found, found.behind_mux || strcmp(adapter, "i2c-1") == 0);
    check_core(doctor, found.hz);
}
