"""The model's lesson, and the ways into a challenge and a class."""

from ... import challenge
from ...bench import Bench
from ...classroom import teach
from ...widgets import choose
from . import lesson

_VIEWS = {
    "lesson": ("Lesson", lesson.show),
    "challenge": ("Challenge", challenge.show_setup),
    "teach": ("Teach a class", teach.show),
}


def show(bench: Bench) -> None:
    labels = {
        name: label
        for name, (label, _) in _VIEWS.items()
        if name != "lesson" or bench.model.presentation.lesson
    }
    _VIEWS[choose(bench, "learn", "View", labels, buttons=True, label_visibility="collapsed")][1](bench)
