"""Markdown tables, and the tally of targets."""

from dataclasses import dataclass, field


@dataclass
class Report:
    lines: list = field(default_factory=list)
    targets: list = field(default_factory=list)

    def say(self, *lines):
        self.lines += [*lines, ""]
        print(*lines, "", sep="\n", flush=True)

    def table(self, title, caption, header, rows):
        cells = [[str(cell) for cell in row] for row in [header, *rows]]
        widths = [max(map(len, column)) for column in zip(*cells)]
        cells.insert(1, ["-" * width for width in widths])
        self.say(f"### {title}", "", caption, "",
                 *(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells))

    def target(self, wanted, measured, met):
        self.targets.append((wanted, measured, "met" if met else "**MISSED**"))
