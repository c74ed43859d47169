"""Only one module uses Streamlit's private parts, so only it must be checked on a new version."""

import ast
import re
from types import ModuleType

import pytest
import streamlit as st

from .copies import ROOT
from .test_structure import SOURCES

# Types that the public commands return, and the documented way to run a script of our own.
PUBLIC = (
    "streamlit.delta_generator.DeltaGenerator",
    "streamlit.navigation.page.StreamlitPage",
    "streamlit.components.v2",
)
NOT_STREAMLITS = {"self", "cls", "os", "loop"}
NAMED_TUPLES = {"_replace", "_asdict", "_fields", "_make"}


def is_private(path):
    """Whether a dotted name leads to anything in Streamlit other than a command of `st`."""
    package, *rest = re.split(r"[(\[]", path)[0].split(".")
    if package != "streamlit" or not rest or any(f"{each}.".startswith(f"{path}.") for each in PUBLIC):
        return False
    is_module = isinstance(getattr(st, rest[0], st), ModuleType) and rest[0] != "column_config"
    is_module = is_module or (rest[0] == "navigation" and len(rest) > 1)  # both a command and a package
    return any(part.startswith("_") for part in rest) or (is_module and not path.startswith(PUBLIC))


def private_uses(source):
    """Imports, attributes and names in strings that reach inside Streamlit."""
    nodes, paths, aliases = list(ast.walk(ast.parse(source))), set(), {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            for each in node.names:
                path = f"{node.module}.{each.name}" if isinstance(node, ast.ImportFrom) else each.name
                aliases[each.asname or each.name] = path
                paths.add(path)
    found = set()
    for node in nodes:
        if isinstance(node, ast.Constant) and str(node.value).startswith("streamlit."):
            paths.add(node.value)
        match node:
            case ast.Attribute(owner, name) | ast.Call(
                ast.Name("getattr" | "setattr"), [owner, ast.Constant(name), *_]
            ):
                first, dot, rest = ast.unparse(owner).partition(".")
                paths.add(f"{aliases.get(first, first)}{dot}{rest}.{name}")
                # What a command returned may be in any variable, so no other object's private name is read.
                is_hidden = name.startswith("_") and not name.endswith("__") and name not in NAMED_TUPLES
                if is_hidden and "streamlit" in source and ast.unparse(owner) not in NOT_STREAMLITS:
                    found.add(ast.unparse(node))
    return found | set(filter(is_private, paths))


@pytest.mark.parametrize(
    "line",
    [
        "import streamlit.runtime",
        "import streamlit.elements.lib.utils as utils",
        "from streamlit import config",
        "from streamlit import _main as main",
        "from streamlit.proto.Slider_pb2 import Slider",
        "from streamlit.delta_generator import _maybe_print_use_warning",
        "def late():\n    from streamlit.web import cli",
        "from streamlit.navigation.page import calc_hash",
        "st._main.write(1)",
        "st.runtime.exists()",
        "st.runtime.scriptrunner.get_script_run_ctx()",
        "st.components.v1.custom_component",
        "import streamlit as lit\nlit.config.get_option('a')",
        "st.session_state._state",
        "box = st.container()\nbox._cursor",
        "getattr(st, 'runtime')",
        "getattr(st.context, '_cookies')",
        "importlib.import_module('streamlit.runtime')",
        "sys.modules['streamlit.config']",
    ],
)
def test_a_private_use_is_detected(line):
    assert private_uses(f"import streamlit as st\n{line}")


@pytest.mark.parametrize(
    "line",
    [
        "st.navigation([st.Page('a.py')]).run()",
        "st.session_state['_page'] = st.context.url",
        "st.column_config.NumberColumn()",
        "st.components.v2.component('a')",
        "from streamlit.delta_generator import DeltaGenerator",
        "from .runtime import address",
        "self._news = file._replace(name='a')",
    ],
)
def test_a_public_use_is_not(line):
    assert not private_uses(f"import streamlit as st\n{line}")


def test_one_module_uses_streamlits_private_parts():
    uses = {file.relative_to(ROOT).as_posix(): private_uses(file.read_text("utf-8")) for file in SOURCES}
    assert uses.pop("components/runtime/streamlit_internals.py")
    assert {file: found for file, found in uses.items() if found} == {}
