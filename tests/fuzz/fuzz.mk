# make fuzz [FUZZ=name] [FUZZ_SECONDS=n]    runs each tests/fuzz/fuzz_*.c under libFuzzer
#
# The corpus grows under $(BUILD)/fuzz/corpus, and an input that fails is kept beside it.
# FUZZ_FLAGS goes to libFuzzer.

FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FUZZ_SECONDS ?= 60

.PHONY: fuzz

fuzz:
	.ci/install build fuzz
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g -fsanitize=fuzzer-no-link' \
		SANITIZE=address,undefined $(FUZZ:%=$(BUILD)/fuzz/%.fuzz)

$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(call archives,daemon $(CTL_FOLDERS) libclient sim proto common)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(DAEMON_LIBS) $(CTL_LIBS)

# libFuzzer's declaration of its entry point is in no C header.
$(BUILD)/obj/tests/fuzz/%.o: WARNINGS += -Wno-missing-prototypes

$(BUILD)/%.fuzz: $(BUILD)/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=25 -close_fd_mask=3 $(FUZZ_FLAGS) \
		-artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*) \
		>$(BUILD)/$*.log 2>&1 || { tail -n 80 $(BUILD)/$*.log; exit 1; }
	@echo "fuzz_$*: $$(grep DONE $(BUILD)/$*.log)"
