# liboled. One set of objects serves the shared library, the static one and oledctl.

LIBOLED_SONAME := liboled.so.0
LIBOLED_LIBS := $(shell $(PKG_CONFIG) --libs libcjson)

all: $(BUILD)/liboled.so $(BUILD)/liboled.a

$(BUILD)/obj/libclient/%.o: OWN_CPPFLAGS += -fPIC -fvisibility=hidden

# A sanitizer's runtime belongs to the program, so an instrumented library has undefined symbols.
$(BUILD)/$(LIBOLED_SONAME): $(call objects,libclient) libclient/liboled.map
	$(LINK) -shared -Wl,-soname,$(LIBOLED_SONAME) -Wl,--version-script,libclient/liboled.map \
		$(if $(SANITIZE),,-z defs) -o $@ $(filter %.o,$^) $(LIBOLED_LIBS)

$(BUILD)/liboled.so: $(BUILD)/$(LIBOLED_SONAME)
	ln -sf $(LIBOLED_SONAME) $@

$(BUILD)/liboled.a: $(call archives,libclient)
	cp $< $@
