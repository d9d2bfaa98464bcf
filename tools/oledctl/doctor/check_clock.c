/* How fast is the I2C bus, and will it stay so? */
#include <stdlib.h>
#include <string.h>

#include "common/i2c_adapter.h"
#include "tools/oledctl/doctor/doctor.h"

#define RATED_HZ 400000u
#define USUAL_TOP_HZ 1000000u

/* On these boards the I2C clock is divided from the core clock, which falls when they idle. */
static bool clock_follows_core(void)
{
    static const char *const boards[] = {"Pi 3", "Pi 4", "Pi Zero", "Module 3", "Module 4", NULL};
    FILE *file = fopen("/sys/firmware/devicetree/base/model", "re");
    char model[DOCTOR_VALUE_SIZE] = "";
    bool found = false;

    if (!file)
        return false;
    if (fgets(model, sizeof(model), file) && strstr(model, "Raspberry"))
        for (const char *const *board = boards; *board; board++)
            found |= strstr(model, *board) != NULL;
    fclose(file);
    return found;
}

static bool core_is_pinned(const struct doctor *doctor)
{
    char value[DOCTOR_VALUE_SIZE];

    return boot_config_value(doctor, "core_freq_min", value) ||
           (boot_config_value(doctor, "force_turbo", value) && strcmp(value, "1") == 0);
}

/* The lines go under [all], because the file may end in a section for another model. */
static void cure_by_line(const struct doctor *doctor, const char *line)
{
    if (boot_config_path(doctor))
        doctor_cure("printf \"\\n[all]\\n%s\\n\" | sudo tee -a %s && sudo reboot", line,
                    boot_config_path(doctor));
}

static void check_rate(struct doctor *doctor, const struct i2c_sysfs *found, bool on_header)
{
    const char *whose = found->behind_mux ? ", behind a mux" : "";
    char wanted[DOCTOR_VALUE_SIZE];

    if (on_header && boot_config_value(doctor, "i2c_arm_baudrate", wanted) &&
        strtoul(wanted, NULL, 0) != found->hz) {
        doctor_report(doctor, FINDING_HINT, "clock", "%u kHz%s, though %s asks for %s Hz",
                      found->hz / 1000, whose, boot_config_path(doctor), wanted);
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
        cure_by_line(doctor, "dtparam=i2c_arm_baudrate=400000");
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
    if (clock_follows_core() && !core_is_pinned(doctor)) {
        doctor_report(doctor, FINDING_HINT, "clock",
                      "on this board it falls to about half while the processor idles");
        cure_by_line(doctor, "core_freq_min=$(vcgencmd get_config core_freq | cut -d= -f2)");
    }
}
