#!/bin/bash
# Prints docs/reference/registers.md from the command tables:  registers.sh OLEDCTL
set -euo pipefail

cat <<'END'
<!-- Generated from proto/commands/ by `make registers`. -->
# Registers

One table for each chip drives pokes, `oledctl regs`, [the trace decoder](traces.md) and this page.

    oledctl regs --chip sh1106      # a chip's table; --json for scripts
    oledctl regs 0x9a               # one register, by opcode or by name
    oledctl poke contrast 64        # write it, by name or as bytes

Numbers are hex where they name an opcode or an argument. A range of opcodes is one register whose
value is in the opcode.

| Source | Meaning |
|---|---|
| datasheet | The chip's datasheet has the command |
| glass | It is in no datasheet of this chip. The effect is what [GoergPflug's survey](https://github.com/GoergPflug/ssd1306-undocumented-grayscale-mode) saw on two panels, and yours may differ |

A **hazard** can crash the chip or ruin the panel. A poke of one, or of an opcode that is not listed,
is refused unless root or the daemon's user forces it.
END
for chip in $("$1" regs --help | sed -n 's/^  --chip //p' | tr '|' ' '); do
    printf '\n## %s\n\n' "${chip^^}"
    "$1" regs --chip "$chip" --markdown
done
