"""The account of how one input was read: its errors, its warnings and its one-line summary."""

import logging
from dataclasses import dataclass, field

from nx_hypercom.utils.errors import check_choice, warn

THOUSANDS = (",", ".", " ", "'")


class FileWarning(UserWarning):
    """A reader guessed something, or left part of a file or a frame out."""


@dataclass(eq=False)
class Reading:
    name: str
    facts: list[str] = field(default_factory=list)  # the format, the roles, what was left out
    summary: str = ""
    skips_gaps: bool | None = None  # None where the user has no such keyword
    thousands: str | None = None

    def set_options(self, missing: str, thousands: str | None = None) -> None:
        """From the user's keywords."""
        self.skips_gaps = check_choice("missing", missing, ("error", "skip")) == "skip"
        if thousands is not None:
            self.thousands = check_choice("thousands", thousands, THOUSANDS)

    def error(self, message: str, line: int | None = None) -> ValueError:
        return ValueError(f"{self.name}{'' if line is None else f', line {line}'}: {message}")

    def warn(self, fact: str, advice: str = "") -> None:
        self.facts.append(fact)
        warn(f"{self.name}: {fact}{advice and '; '}{advice}", FileWarning)

    def finish(self, counts: str) -> None:
        """Make the summary, which also goes to the logger "nx_hypercom"."""
        self.summary = " ".join(f"{self.name}: {'; '.join([*self.facts, counts])}".splitlines())
        logging.getLogger("nx_hypercom").info("%s", self.summary)
