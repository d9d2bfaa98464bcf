# make schema    writes the JSON Schema and the manual's request page from the request tables

.PHONY: schema

schema: $(BUILD)/describe-protocol
	$< schema >$(BUILD)/oled.schema.json
	$< reference >$(BUILD)/requests.md
	cp $(BUILD)/oled.schema.json proto/
	cp $(BUILD)/requests.md docs/reference/

$(BUILD)/describe-protocol: $(BUILD)/obj/proto/schema/main.o $(call archives,proto common)
	$(LINK) -o $@ $^ $(CTL_LIBS)

# A test checks that both files are current.
e2e-programs: $(BUILD)/describe-protocol
