"""A page's text on its way to the page generator."""

import re
from dataclasses import dataclass, field


@dataclass
class Text:
    """Markdown, and the HTML that takes the place of comments in it once it has been converted."""

    markdown: str = ""
    inserts: dict[str, str] = field(default_factory=dict)

    def add(self, markdown: str) -> None:
        self.markdown += markdown + "\n\n"

    def add_code(self, code: str, language: str) -> None:
        fence = "`" * max(3, *(len(run) + 1 for run in re.findall("`*", code)))
        self.add(f"{fence}{language}\n{code}\n{fence}")

    def add_html(self, html: str) -> None:
        comment = f"<!--teachkit {len(self.inserts)}-->"
        self.inserts[comment] = html
        self.add(comment)
