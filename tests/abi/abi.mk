# make abi             fails if liboled would break a program built against tests/abi/liboled.abi
# make abi-baseline    accepts the present ABI; after a break, raise the soname first

.PHONY: abi abi-baseline

abi abi-baseline:
	.ci/install build abi
	+tests/abi/check.sh $@ $(BUILD)/abi
