"""The dashboard run without a browser."""

import json
from pathlib import Path

from streamlit.testing.v1 import AppTest

APP = Path(__file__).resolve().parents[2] / "app.py"


def open_page(page, **parameters):
    app = AppTest.from_file(APP, default_timeout=120)
    app.run()
    # As when the browser has reported.
    app.session_state["browser-storage"].heard = 1
    del app.session_state["address-waiting"]
    app.switch_page(f"pages/{page}.py")
    app.query_params = {name: str(value) for name, value in parameters.items()}
    return ran(app)


def ran(change):
    """Run after a change to a widget, and fail on a traceback."""
    app = change.run()
    assert not app.exception, app.exception[0].value + "\n".join(app.exception[0].stack_trace)
    return app


def press(app, label):
    """Click the first button whose label starts so, or else has it anywhere."""
    having = [each for each in app.button if label in each.label]
    return ran(min(having, key=lambda each: not each.label.startswith(label)).click())


def scenario(app, model_id="promotion"):
    return app.session_state[f"bench-{model_id}"].scenario


def box(app, key):
    """The number box that was given this key. Its value is text."""
    return app.text_input(f"number-{key}")


def type_in(app, key, value):
    """Type a number or a text into a number box, and run. None empties the box."""
    return ran(box(app, key).set_value("" if value is None else str(value)))


def charts(app):
    """The figures on the page, by key."""
    sent = [json.loads(each.proto.json) for each in app.get("bidi_component") if each.proto.json]
    return {data["name"]: json.loads(data["figure"]) for data in sent if "figure" in data}


def downloaded(app):
    """The files that were asked for, by name. AppTest runs a page alone, so nothing else makes them."""
    asked = app.session_state["downloads"].asked
    return {file.name: file.contents() for file in map(asked.pop, list(asked))}


def words(app):
    """What the page says, without Markdown's escapes."""
    kinds = ("title", "header", "subheader", "markdown", "caption", "error", "warning", "info", "success")
    texts = [each.value for kind in kinds for each in getattr(app, kind)]
    texts += [f"{card.label} {card.value} {card.delta}" for card in app.metric]
    return "\n".join(texts).replace("\\", "").replace("\u2060", "")
