# The script that reads and edits a Pi's config.txt. `oledctl doctor` looks for it beside itself.

all: $(BUILD)/boot-config

$(BUILD)/boot-config: tools/boot-config/boot-config.sh
	install -D -m 755 $< $@
