import ast
import sys

import pytest

from models import MODELS

from .copies import ROOT, run

SOURCES = [
    ROOT / "app.py",
    *(file for top in ("pages", "components", "models") for file in (ROOT / top).rglob("*.py")),
]
FORBIDDEN = {
    "app.py": {"shelflab", "tests"},
    "pages": {"app", "pages", "shelflab", "tests"},
    "components": {"app", "pages", "shelflab", "tests"},
    "models": {"app", "pages", "components", "models", "shelflab", "streamlit", "tests"},
}


def nodes(file):
    return ast.walk(ast.parse(file.read_text(encoding="utf-8")))


def imports(file):
    for node in nodes(file):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way_and_reach_nothing_private():
    for file in SOURCES:
        for name in imports(file):
            assert name.split(".")[0] not in FORBIDDEN[file.relative_to(ROOT).parts[0]], (file, name)
            assert "._" not in name, (file, name)


def test_solving_imports_no_interface_library():
    program = "import sys, models; [m.solve() for m in models.MODELS.values()]; print(*sys.modules)"
    loaded = set(run(sys.executable, "-c", program, cwd=ROOT).split())
    assert "numpy" in loaded
    assert not loaded & {"streamlit", "plotly", "pandas", "statsmodels"}


@pytest.mark.parametrize("model_id", MODELS)
def test_no_shared_code_names_a_model(model_id):
    # A model's id may also be the plain name of a decision, a column or a kind of promotion.
    plain_word = any(model_id in model.fields for model in MODELS.values()) or model_id == "display"
    for file in SOURCES:
        if "catalog" in file.parts or file == ROOT / "pages" / f"{model_id}.py":
            continue
        for node in nodes(file):
            if isinstance(node, ast.Constant) and not plain_word:
                assert node.value != model_id, file
            if isinstance(node, ast.Compare | ast.Subscript) and repr(model_id) in (
                text := ast.unparse(node)
            ):
                assert "MODELS" not in text and ".id" not in text and ".model " not in text, file
