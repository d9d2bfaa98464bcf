# make registers    rewrites docs/reference/registers.md after a change to proto/commands/

.PHONY: registers

registers: $(BUILD)/oledctl
	docs/registers.sh $< >$(BUILD)/registers.md
	cp $(BUILD)/registers.md docs/reference/
