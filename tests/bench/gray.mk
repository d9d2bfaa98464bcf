# The program with which gray.py, and the test of its figures, film the glass.

bench-programs e2e-programs: $(BUILD)/tests/bench/glass

$(BUILD)/tests/bench/glass: $(BUILD)/obj/tests/bench/glass.o \
		$(call archives,tests/support daemon sim proto common)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(DAEMON_LIBS) -lcmocka
