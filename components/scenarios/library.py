"""One visitor's saved scenarios, and what can be done to them."""

import secrets
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import streamlit as st

from models import InputError
from models.core.wording import count
from models.product.comparison import Solved, Unsolved, solve_scenario
from models.product.names import check_name, free_name, stem
from models.sharing import Scenario, read_scenarios, write_scenarios

from ..runtime.browser_storage import Changes, change_scenarios, is_blocked, scenario_texts
from ..widgets.downloads import File, ask_for, file_stem
from ..widgets.text import plain

_MOST_NAMED = 5
_FAILURES = {
    "full": "Nothing was saved: this browser's storage is full. Export your scenarios, then delete some.",
    "refused": "Nothing was changed: this browser refuses to store anything for this site. "
    "Allow site data in its settings, or keep your scenario as a file.",
    "changed": "Nothing was changed: that scenario was changed or deleted in another tab. Check it and try again.",
}
_BLOCKED = (
    "This browser blocks storage for this site, so scenarios last only until you reload or close this tab. "
    "Keep them as a file."
)
_TEMPORARY = (
    "This browser deletes saved scenarios after seven days without a visit, so a copy was downloaded. "
    "You can import it on the Scenarios page."
)


@dataclass(frozen=True)
class Entry:
    """`text` is what the browser holds under `key`."""

    key: str
    text: str


@dataclass(frozen=True)
class Saved(Entry):
    scenario: Scenario

    @cached_property
    def outcome(self) -> Solved | Unsolved:
        return solve_scenario(self.scenario)


@dataclass(frozen=True)
class Unreadable(Entry):
    """Damaged, or from a newer release. It stays as it is unless the user deletes it."""

    problem: str


class Library:
    """No change is called done until the browser has said so."""

    def __init__(self) -> None:
        self._news: tuple[bool, str] | None = None
        self._news_seen = False
        self._read: dict[str, Entry] = {}

    def _entries(self) -> list[Entry]:
        """Oldest first. Only what has changed is read, and so solved, again."""
        self._read = {
            key: known if (known := self._read.get(key)) and known.text == text else _entry(key, text)
            for key, text in sorted(scenario_texts().items())
        }
        return list(self._read.values())

    def saved(self, model: str | None = None) -> list[Saved]:
        return [x for x in self._entries() if isinstance(x, Saved) and model in (None, x.scenario.model)]

    def unreadable(self) -> list[Unreadable]:
        return [each for each in self._entries() if isinstance(each, Unreadable)]

    def by_name(self, model: str) -> dict[str, Saved]:
        return {each.scenario.name: each for each in self.saved(model)}

    def add(self, scenario: Scenario, *, with_copy: bool = False) -> None:
        """Under a numbered name, if its own is taken. `with_copy` downloads it if the browser may delete it."""
        scenario = replace(scenario, name=free_name(scenario.name, self.by_name(scenario.model)))
        self._put(_new_key(), None, scenario, with_copy)

    def overwrite(self, old: Saved, scenario: Scenario, *, with_copy: bool = False) -> None:
        self._put(old.key, old.text, scenario, with_copy)

    def _put(self, key: str, was: str | None, scenario: Scenario, with_copy: bool) -> None:
        changes = {key: (was, write_scenarios([scenario]))}
        self._change(changes, f"Saved “{scenario.name}”.", scenario_file(scenario) if with_copy else None)

    def rename(self, old: Saved, name: str) -> None:
        name = check_name(name)
        if name != old.scenario.name and name in self.by_name(old.scenario.model):
            raise InputError(f"You have a scenario called “{name}” already. Choose another name.")
        self.overwrite(old, replace(old.scenario, name=name))

    def delete(self, old: Entry, what: str) -> None:
        self._change({old.key: (old.text, None)}, f"Deleted {what}.")

    def take_in(self, scenarios: Sequence[Scenario]) -> None:
        """Import beside what is here, never over it, and say what became of each."""
        before = [each.scenario for each in self.saved()]
        here = {_likeness(each) for each in before}
        taken = {model: set(self.by_name(model)) for model in {each.model for each in scenarios}}
        changes, renamed = {}, []
        for at, scenario in enumerate(scenarios):
            name = free_name(scenario.name, taken[scenario.model])
            if name != scenario.name:
                if _likeness(scenario) in here:
                    continue
                renamed.append(f"“{scenario.name}” came in as “{name}”")
            taken[scenario.model].add(name)
            changes[_new_key(at)] = None, write_scenarios([replace(scenario, name=name)])
        self._change(changes, _imported(len(changes), len(scenarios) - len(changes), renamed))

    def _change(self, changes: Changes, success: str, copy: File | None = None) -> None:
        def answered(answer: str) -> None:
            self.tell(_FAILURES.get(answer, success), good=answer not in _FAILURES)
            if answer == "temporary" and copy:
                ask_for("scenario", copy._replace(note=_TEMPORARY))

        self.clear_news()
        change_scenarios(changes, answered)

    def tell(self, text: str, *, good: bool) -> None:
        self._news, self._news_seen = (good, text), False

    def clear_news(self) -> None:
        self._news = None

    def show_news(self) -> None:
        """How the last change went."""
        with st.container(key="storage_news"):
            if is_blocked():
                st.warning(_BLOCKED)
            if self._news:
                good, text = self._news
                (st.success if good else st.error)(plain(text))
        self._news_seen = True

    def toast_unseen_news(self) -> None:
        if self._news and not self._news_seen:
            good, text = self._news
            st.toast(plain(text), duration="short" if good else "infinite")
        self._news_seen = True


def scenario_file(scenario: Scenario) -> File:
    return File(f"shelflab-{file_stem(scenario.name)}.json", lambda: write_scenarios([scenario]).encode())


def library() -> Library:
    if "library" not in st.session_state:
        st.session_state["library"] = Library()
    return st.session_state["library"]


def _entry(key: str, text: str) -> Entry:
    try:
        found = read_scenarios(text)
    except InputError as error:
        return Unreadable(key, text, str(error))
    if len(found) != 1:
        return Unreadable(key, text, f"It holds {len(found)} scenarios in place of one.")
    return Saved(key, text, found[0])


def _new_key(place: int = 0) -> str:
    """Keys sort by age, then by place in an import, and no two tabs make the same one."""
    return f"{time.time_ns() // 10**6:014d}-{place:05d}-{secrets.token_hex(4)}"


def _likeness(scenario: Scenario) -> str:
    """The same for a scenario and for the copy that an earlier import numbered."""
    return write_scenarios([replace(scenario, name=stem(scenario.name))])


def _imported(added: int, skipped: int, renamed: list[str]) -> str:
    text = f"Imported {count(added, 'scenario')}."
    if skipped:
        text += f" {skipped:,} {'was' if skipped == 1 else 'were'} here already."
    if renamed:
        more = f", and {len(renamed) - _MOST_NAMED:,} more" if len(renamed) > _MOST_NAMED else ""
        text += f" Yours were kept where a name was taken: {', '.join(renamed[:_MOST_NAMED])}{more}."
    return text
