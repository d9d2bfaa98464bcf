# make install also installs the Python package, if there is a Python, into PYTHONDIR.

# The folder under PREFIX that this Python searches; Debian's have names of their own.
PYTHONDIR_SCRIPT := import os, site, sys, sysconfig; \
	prefix = os.path.abspath(sys.argv[1]); \
	plain = sysconfig.get_path("purelib", "posix_prefix", {"base": prefix}); \
	print(next((path for path in site.getsitepackages() if path.startswith(f"{prefix}/lib/")), plain))
PYTHONDIR ?= $(if $(shell command -v $(PYTHON)),$(shell $(PYTHON) -c '$(PYTHONDIR_SCRIPT)' "$(PREFIX)"))
PYTHON_PACKAGE = "$(DESTDIR)$(PYTHONDIR)/oledd"

.PHONY: install-python uninstall-python
install: install-python
uninstall: uninstall-python

install-python:
	$(if $(PYTHONDIR),install -D -m 644 -t $(PYTHON_PACKAGE) libclient/python/oledd/*.py \
		libclient/python/oledd/py.typed,@echo 'The Python package is left out')

# The folder goes too: Python would import even an empty one.
uninstall-python:
	$(if $(PYTHONDIR),rm -rf $(PYTHON_PACKAGE))
