# make deb              builds the Debian packages from the last commit, into $(BUILD)/deb
# make check-deb        runs lintian on them, then installs, uses and purges them
# make check-install    does the same with `make install` from a fresh clone
#
# Both checks install into a throw-away overlay of this system, which itself stays as it is.

.PHONY: deb check-deb check-install

deb:
	.ci/install build deb
	rm -rf $(BUILD)/deb
	git clone --quiet . $(BUILD)/deb/source
	cd $(BUILD)/deb/source && env -u MAKEFLAGS -u MAKELEVEL -u CFLAGS dpkg-buildpackage --no-sign

check-deb: deb
	.ci/install lintian package
	lintian --fail-on error,warning $(BUILD)/deb/*.changes
	tests/package/overlay.sh tests/package/from_deb.sh $(BUILD)/deb/*.deb

check-install:
	.ci/install build package
	rm -rf $(BUILD)/clone
	git clone --quiet . $(BUILD)/clone
	tests/package/overlay.sh tests/package/from_source.sh $(BUILD)/clone
