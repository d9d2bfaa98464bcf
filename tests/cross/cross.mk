# make cross     builds for armhf and arm64 and runs the unit tests under qemu-user
# make gpiod2    builds oledd and the dashboard against libgpiod 2, and tries them on mocked lines

.PHONY: cross gpiod2

cross: cross-armhf cross-arm64

cross-%:
	.ci/install build $*
	+tests/cross/make.sh $* BUILD=$(BUILD)/$* all unit

GPIOD2_ROOT = $(shell tests/cross/sysroot.sh --suite trixie --alone $$(dpkg --print-architecture) \
	libgpiod-dev libgpiod3)

gpiod2:
	.ci/install build test
	$(MAKE) all $(BUILD)/gpiod2/oledd $(BUILD)/gpiod2/oled-dashboard \
		$(BUILD)/tests/e2e/fake_machine.so
	ln -sfn ../tests $(BUILD)/gpiod2/tests
	ln -sf ../oledctl $(BUILD)/gpiod2/oledctl
	OLEDD_BUILD=$(abspath $(BUILD)/gpiod2) $(PYTHON) -B -m pytest -q -p no:cacheprovider \
		tests/e2e/test_bus_gpio.py tests/e2e/test_recipes.py::test_buttons

# One file knows libgpiod. Named first, it keeps the linker from taking its twin in
# the archive.
link_gpiod2 = mkdir -p $(@D) && root=$(GPIOD2_ROOT) && $(COMPILE) -Werror -UGPIOD_MAJOR \
	-DGPIOD_MAJOR=2 -isystem $$root/usr/include -o $@ $^ $$root/usr/lib/*/libgpiod.a \
	$(filter-out -lgpiod,$(1))

$(BUILD)/gpiod2/oledd: common/gpiod_compat.c $(BUILD)/obj/daemon/main.o \
		$(call archives,daemon sim proto common)
	$(call link_gpiod2,$(DAEMON_LIBS))

$(BUILD)/gpiod2/oled-dashboard: common/gpiod_compat.c $(BUILD)/obj/tools/dashboard/main.o \
		$(call archives,tools/dashboard tools/image libclient proto common)
	$(call link_gpiod2,$(DASHBOARD_LIBS))
