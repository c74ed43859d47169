"""Ways to check a warning or a note without pinning its wording."""

import re

_MENTION = re.compile(r"“([^”]*)”|`([^`]*)`|(\d[\d,]*(?:\.\d+)?)")


def by_code(notes):
    """The figures of each note, by its code."""
    return {note.code: note.figures for note in notes}


def codes(notes):
    return [note.code for note in notes]


def mentions(text):
    """The quoted names and the numbers in a note that has no code, in order."""
    return [
        float(figure.replace(",", "")) if figure else quoted or name
        for quoted, name, figure in _MENTION.findall(text)
    ]


def all_mentions(texts):
    return [mentions(text) for text in texts]


def mentioned(elements):
    """The `mentions` in each of a page's errors, warnings or toasts."""
    return all_mentions(each.value.replace("\\", "") for each in elements)


def is_mentioned(text, *figures):
    """Whether some line of a page's text has these names and numbers, one after another."""
    lines = all_mentions(text.splitlines())
    return any(line[at : at + len(figures)] == list(figures) for line in lines for at in range(len(line)))
