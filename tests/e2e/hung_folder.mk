e2e-programs: $(BUILD)/tests/e2e/hung_folder.so

$(BUILD)/tests/e2e/hung_folder.so: tests/e2e/hung_folder.c
	@mkdir -p $(@D)
	$(CC) -std=c11 $(OWN_CPPFLAGS) $(WARNINGS) $(CFLAGS) -shared -fPIC -o $@ $<
