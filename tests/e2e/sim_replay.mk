e2e-programs: $(BUILD)/tests/e2e/sim_replay

$(BUILD)/tests/e2e/sim_replay: $(BUILD)/obj/tests/e2e/sim_replay.o $(call archives,sim proto common)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lm
