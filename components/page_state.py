"""One visitor's state for one model's page. Widgets show it and change it; they do not own it."""

import secrets
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, NoReturn

import streamlit as st

from models import MODELS, InputError, Model, Result
from models.core.declarations import Inputs
from models.core.memo import solve_again
from models.core.wording import Wording
from models.product import Appraisal, Scenario
from models.product.advice import advise
from models.product.plans import has_today, todays_plan
from models.product.presets import keeping_parameters
from models.product.scenario import differing, example_scenario
from models.sharing.drafts import read_draft, read_form, write_draft
from models.sharing.links import Link, read_link, write_link

from .navigation import just_arrived, model_page
from .runtime.address import read_query, write_query
from .runtime.browser_storage import keep_text, stored, take_text

ASKED = "ask_"
"""The start of every view option that is a number in a question."""

_LATEST_PRODUCT = "latest-product"


class Replaced(NamedTuple):
    """The visitor's work as it was before something took its place."""

    scenario: Scenario
    view: dict[str, str]
    held_at_start: Mapping[str, float]


class PageState:
    """`anchors` holds the inputs that the sliders' ranges are built around, `view` the page's options, which
    the address keeps, and `draft` a product that still lacks facts, or that is about to take the page's place."""

    def __init__(self, model: Model, link: Link | None = None) -> None:
        self.model = model
        self.draft: Scenario | None = None
        self.described = ""
        self._addresses: deque[dict[str, str]] = deque(maxlen=20)
        self._solved: tuple[Inputs, Result] | None = None
        self._advice: Appraisal | None = None
        self._start: tuple[Scenario, Result | None] | None = None
        self.replaced: Replaced | None = None
        self._show(link or read_link(model, {}))
        self._view_shown = dict(self.view)
        self.begin_new_work()

    def begin_new_work(self) -> None:
        """From now on, changes go to another entry of the recent work."""
        self.work_id = secrets.token_hex(4)

    @property
    def shows_example(self) -> bool:
        """Whether the scenario is an example as it comes, in any currency."""
        examples = (example_scenario(self.model, each) for each in self.model.examples)
        return any(replace(each, currency=self.scenario.currency) == self.scenario for each in examples)

    @property
    def is_work(self) -> bool:
        """Whether the scenario is the visitor's, and not an example or a lesson's step."""
        in_lesson = "step" in self._view_shown and self.scenario.origin == self._lessons_origin
        return not (in_lesson or self.shows_example)

    @property
    def _lessons_origin(self) -> str:
        return example_scenario(self.model, self.model.examples[0]).origin

    def undo(self) -> None:
        if replaced := self.replaced:
            self._show(Link(replaced.scenario, replaced.view))
            self._held_at_start, self._view_shown = replaced.held_at_start, dict(replaced.view)
            self.replaced = None
            self.begin_new_work()

    def _open(self, link: Link, undoable: bool = False) -> None:
        if (undoable or self.is_work) and link.scenario != self.scenario:
            self.replaced = Replaced(self.scenario, self._view_shown, self._held_at_start)
        elif self.replaced and self.replaced.scenario == link.scenario:
            self.replaced = None
        self._show(link)
        self._view_shown = dict(self.view)

    def _show(self, link: Link) -> None:
        self.scenario, self.view = link.scenario, dict(link.view)
        self.anchors, self._held_at_start = dict(link.scenario.inputs), link.scenario.held
        self.problems = link.problems

    def start_from(self, scenario: Scenario, *, undoable: bool = False) -> None:
        """Replace the scenario. The prices, targets and plans that were asked about belong to the old one.

        Undo brings back the visitor's work, and with `undoable` an example too.
        """
        view = {name: text for name, text in self.view.items() if not name.startswith(ASKED)}
        self._open(Link(scenario, view), undoable)
        self.begin_new_work()

    def update(self, **fields: Any) -> None:
        """Change fields of the scenario, such as `held` or `current`."""
        self.move_to(replace(self.scenario, **fields))

    def move_to(self, scenario: Scenario, *, by_slider: bool = False) -> None:
        """A slider keeps its range while it is dragged. Any other change builds it around the new value."""
        if not by_slider:
            self.anchors |= differing(scenario.inputs, self.scenario.inputs)
        self.scenario, self.problems = scenario, ()

    def set_inputs(self, changes: Inputs, *, by_slider: bool = False) -> None:
        """Try other inputs. Today stays as it is."""
        self.move_to(self.scenario.trying(keeping_parameters(self.scenario, changes)), by_slider=by_slider)

    def describe(self, product: Scenario) -> None:
        """Take what the form now says. The page's own product is edited in place, for as long as it has inputs."""
        if self.draft or not self.scenario.is_own or not product.is_complete:
            self.draft = product
        elif self.described == self.work_id:
            self.move_to(product)
        else:  # The product as it was stays among the recent work, and Undo brings it back.
            self.start_from(product)
            self.described = self.work_id

    def reset(self) -> None:
        self._open(Link(replace(self.scenario.back_to_today(), held=self._held_at_start), self.view))

    @property
    def baseline(self) -> Inputs:
        """Today's inputs, which the cards compare with and Reset returns to."""
        return self.scenario.todays_inputs

    def key(self, *parts: str) -> str:
        """A widget key that no other model's page uses."""
        return "-".join((self.model.id, *parts))

    @property
    def wording(self) -> Wording:
        return self.scenario.wording

    @property
    def best(self) -> Result:
        """The best plan with the held decisions. Raises `InputError` if there is none."""
        given = self.scenario.given
        if self._solved is None or self._solved[0] != given:
            self._solved = given, solve_again(self.model, given)
        return self._solved[1]

    @property
    def advice(self) -> Appraisal:
        if self._advice is None or self._advice.scenario is not self.scenario:
            self._advice = advise(self.scenario, self.best)
        return self._advice

    @property
    def plan(self) -> Result:
        """The plan that the page is about: the user's own if they have one, and else the one that is advised."""
        return self.advice.plan

    @property
    def plan_at_start(self) -> Result | None:
        """What the cards compare with: today's plan, or else the answer before anything was changed."""
        start = replace(self.scenario.back_to_today(), held=self._held_at_start)
        try:
            if has_today(self.scenario) and self.advice.today:
                return self.advice.today
            if start == self.scenario:
                return self.plan
            if self._start is None or self._start[0] != start:
                self._start = start, todays_plan(start) if has_today(start) else advise(start).plan
        except InputError:
            return None
        return self._start[1]

    def read_address(self) -> None:
        """Open the address, unless we wrote or opened it: a quick visitor's browser can send one that is stale."""
        parameters = read_query()
        ours = list(self._addresses)[-1:] if just_arrived() else self._addresses
        if parameters and parameters not in ours:
            self._open(read_link(self.model, parameters))
            self._addresses.append(parameters)
            self.begin_new_work()
        if (text := take_text(self.key("draft"))) and not self.draft:
            self.draft = read_draft(self.model, text)
        if typed := take_text(self.key("form")):
            self.draft = read_form(self.draft or self.scenario, typed) or self.draft
            keep_text(self.key("form"), lambda: None)
        keep_text(self.key("draft"), lambda: write_draft(self.draft) if self.draft else None)

    @property
    def parameters(self) -> dict[str, str]:
        return write_link(Link(self.scenario, self.view))

    def write_address(self) -> None:
        parameters = self.parameters
        if self.scenario.product:
            stored(_LATEST_PRODUCT)["model"] = self.model.id
        stored(self.key("page"))["link"] = parameters
        self._view_shown = dict(self.view)
        write_query(parameters)
        if not self._addresses or parameters != self._addresses[-1]:
            self._addresses.append(parameters)


def page_state_of(model: Model) -> PageState:
    """The visitor's page for a model, as this tab last left it."""
    key = f"bench-{model.id}"
    if key not in st.session_state:
        left = stored(f"{model.id}-page").get("link")
        link = read_link(model, {k: str(x) for k, x in left.items()}) if isinstance(left, dict) else None
        st.session_state[key] = PageState(model, link)
    return st.session_state[key]


def latest_product() -> Scenario | None:
    """The user's own product that was last on screen, if its page still holds it."""
    model = str(stored(_LATEST_PRODUCT).get("model"))
    scenario = page_state_of(MODELS[model]).scenario if model in MODELS else None
    return scenario if scenario and scenario.product else None


def open_scenario(scenario: Scenario, **view: str) -> NoReturn:
    """Go to a scenario's page, with these view options. Not for use in a callback."""
    state = page_state_of(MODELS[scenario.model])
    state.view = view
    state.start_from(scenario)
    st.switch_page(model_page(scenario.model))


def open_draft(draft: Scenario) -> NoReturn:
    """Go to the product's form with what is known filled in. Not for use in a callback."""
    state = page_state_of(MODELS[draft.model])
    state.draft, state.view = draft, {"tab": "what_if", "question": "describe"}
    st.switch_page(model_page(draft.model))
