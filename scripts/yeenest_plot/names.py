"""The names that a user chose: as they were typed, and as names of files."""
import itertools
import re
import unicodedata

MOST_BYTES = 255


def as_typed(cell: str) -> str:
    """A cell of sweep.csv, without the apostrophes that keep a spreadsheet from taking it for a formula."""
    return re.sub(r"""(?:^|(?<=[;\t]))'(?=['" \t]*[-=+@])""", "", cell)


def literal(text: str) -> str:
    """Kept from being read as mathematics."""
    return text.replace("$", r"\$")


class FileNames:
    """Gives each output a file of its own, also where the file system ignores letter case or the form of accents."""

    def __init__(self) -> None:
        self.taken: set[str] = set()

    def claim(self, stem: str, ending: str) -> str:
        """The stem is cut if the name would be too long, and gets ~2, ~3 and so on if the name is taken."""
        for number in itertools.count(1):
            mark = f"~{number}" * (number > 1)
            room = MOST_BYTES - len((mark + ending).encode())
            name = stem.encode()[:room].decode(errors="ignore") + mark + ending
            if (plain := unicodedata.normalize("NFD", name).casefold()) not in self.taken:
                break
        self.taken.add(plain)
        return name
