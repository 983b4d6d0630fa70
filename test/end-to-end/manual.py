"""What the manual's pages hold: links, examples and commands."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@dataclass
class Excerpt:
    page: Path
    text: str

    def __str__(self):
        return f"{self.page.relative_to(ROOT)}: {self.text.splitlines()[0][:100]}"


@dataclass
class Command(Excerpt):
    """A command line, what the page shows of its output, and the lines that make its input."""

    shown: str = ""
    preparation: tuple[str, ...] = ()

    @property
    def line(self):
        return self.text.partition("  #")[0].rstrip()

    @property
    def status(self):
        """As stated in a comment, `# exit status 1`, or by a verdict of FAILED in the output."""
        stated = re.search(r"  #.*exit status (\d)", self.text)
        return int(stated[1]) if stated else int("FAILED" in self.shown)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.M)}


def links(page):
    """Those within the repository."""
    targets = re.findall(r"\]\((?!https?:)([^)\s]+)\)", re.sub("`.*?`", "", prose(page)))
    return [Excerpt(page, target) for target in dict.fromkeys(targets)]


def examples(page):
    """The `yaml` blocks. One that starts with `source:` shows an alternative on each line."""
    return [Excerpt(page, text) for block in blocks(page, "yaml")
            for text in (block.splitlines() if block.startswith("source:") else [block])]


def session(page):
    """The commands of the `console` blocks. Each may read what an earlier `sdnsim init` wrote."""
    commands = []
    for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)",
                                  "".join(blocks(page, "console")), re.M):
        preparation = tuple(one.line for one in commands if one.line.startswith("sdnsim init"))
        commands.append(Command(page, line, shown, preparation))
    return commands


def commands_on_shipped_files(page):
    joined = re.sub(r"\\\n *", "", prose(page))
    return [Command(page, line)
            for line in re.findall(r"^    (sdnsim \w+ (?:scenarios/|Abilene).*)", joined, re.M)]
