"""Named families of (g, B). Each one's docstring names the fault that it hunts."""

from trustprops.cases.families import edge, extreme, textbook
from trustprops.cases.families.family import Family

FAMILIES = [
    member
    for level in (textbook, edge, extreme)
    for member in vars(level).values()
    if isinstance(member, Family)
]
