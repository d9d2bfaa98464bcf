# make lint      every check below; with -j, clang-tidy takes several files at once
# make format    rewrites the C sources as clang-format wants them

find_sources = $(sort $(patsubst ./%,%,$(shell find . \( -name .git -o -name build -o -name seeds \
	-o -path './$(BUILD)' -o -path './debian/*/*' \) -prune -o -type f \( $(1) \) -print)))
LINT_C = $(call find_sources,-name '*.[ch]')
LINT_PYTHON = $(call find_sources,-name '*.py')
LINT_SHELL = $(call find_sources,-name '*.sh' -o -name '*.bash' -o -name '*.post*' -o -path './.ci/*')
# How many states clang's analyzer explores in a function; this is its own default.
TIDY_NODES ?= 225000
LINT_CHECKS := lint-format lint-layout lint-shell lint-python lint-warnings lint-tidy

.PHONY: lint format $(LINT_CHECKS)

lint:
	.ci/install build lint tidy
	$(MAKE) --keep-going $(LINT_CHECKS)

format:
	clang-format -i $(LINT_C)

lint-format:
	@clang-format --dry-run --Werror $(LINT_C)

lint-layout:
	@$(PYTHON) -B tests/lint/layout.py $(filter-out tests/%,$(LINT_C))

lint-shell:
	shellcheck --external-sources $(LINT_SHELL)

lint-python:
	flake8 --max-line-length 100 $(LINT_PYTHON)
	$(if $(filter-out tests/%,$(LINT_PYTHON)),mypy --strict --cache-dir $(BUILD)/mypy \
		$(filter-out tests/%,$(LINT_PYTHON)))

# Some warnings need the optimiser, so this compiles for real.
LINT_BUILD = $(if $(WERROR),$(BUILD),$(BUILD)/werror)
lint-warnings:
	@$(MAKE) --silent WERROR=1 BUILD=$(LINT_BUILD) \
		$(patsubst %.c,$(LINT_BUILD)/obj/%.o,$(filter %.c,$(LINT_C)))

lint-tidy:
	@$(MAKE) --silent $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(LINT_C)))

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(wildcard */*.h */*/*.h */*/*/*.h)
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- -std=c11 $(OWN_CPPFLAGS) $(CPPFLAGS) \
		-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES) >$@.log 2>&1 || \
		{ grep -v ' generated\.$$' $@.log; exit 1; }
	@mv $@.log $@
