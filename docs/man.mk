# make man    the manual pages. Options are written once, in the programs' --help.

MAN_PAGES := $(addprefix $(BUILD)/man/,oledd.8 oledctl.1 oled-dashboard.1) docs/man/liboled.3

.PHONY: man

man: $(MAN_PAGES)

$(BUILD)/man/oled-dashboard.1: docs/reference/dashboard.md
$(BUILD)/man/%: docs/man/%.in $(BUILD)/$$(basename $$*) docs/man/expand.sh docs/man/help.awk
	@mkdir -p $(@D)
	docs/man/expand.sh $(RUNNER) $(BUILD)/$(basename $*) <$< >$@
