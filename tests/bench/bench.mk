# make bench    measures oledd beside luma.oled and cyclictest; docs/internals/figures.md has the method.
#
# BENCH="frames idle" runs only those parts; `instructions` is slow, and runs only when named.
# The tables are also left in $(BUILD)/bench.md.

BENCH_PROGRAMS := $(addprefix $(BUILD)/tests/bench/,push relay timed_bus.so)

.PHONY: bench bench-programs

bench:
	@.ci/install build test bench >&2
	@$(MAKE) --silent --no-print-directory bench-programs >&2
	@PYTHONPATH=tests/e2e $(PYTHON) -B tests/bench/bench.py $(BUILD) $(BENCH)

bench-programs: all $(BUILD)/tests/e2e/fake_machine.so $(BENCH_PROGRAMS) $(BUILD)/examples/scene
e2e-programs: $(BUILD)/tests/bench/push

$(BUILD)/tests/bench/push $(BUILD)/tests/bench/relay: $(BUILD)/tests/bench/%: \
		$(BUILD)/obj/tests/bench/%.o $(call archives,libclient)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lcjson -lm

$(BUILD)/tests/bench/timed_bus.so: tests/bench/timed_bus.c common/util.h
	@mkdir -p $(@D)
	$(COMPILE) -shared -fPIC $(LDFLAGS) -o $@ $<
