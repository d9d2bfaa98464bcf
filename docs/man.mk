# make man    the manual pages. Options are written once, in the programs' --help.

MAN_PAGES := $(BUILD)/man/oledd.8 $(BUILD)/man/oledctl.1 docs/man/liboled.3

.PHONY: man

man: $(MAN_PAGES)

$(BUILD)/man/%: docs/man/%.in $(BUILD)/$$(basename $$*) docs/man/expand.sh docs/man/help.awk
	@mkdir -p $(@D)
	docs/man/expand.sh $(RUNNER) $(BUILD)/$(basename $*) <$< >$@
