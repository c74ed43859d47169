import ast
import re
import sys
from functools import cache
from graphlib import TopologicalSorter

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


@cache
def nodes(file):
    return list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))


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


LAYERS = ("core", "supplier_terms", "catalog", "analysis", "product", "data/tables", "data/sales", "data/fits", "data/lists", "data/shop", "data", "figures", "sharing", "classroom", "cli")  # fmt: skip


def layer(path):
    """The place in LAYERS of a file or a module. The package's own top comes last."""
    inside = path.relative_to(ROOT / "models").as_posix() + "/"
    return next((at for at, name in enumerate(LAYERS) if inside.startswith(f"{name}/")), len(LAYERS))


def test_a_folder_of_the_library_imports_only_from_those_before_it():
    reached = set()
    for file in (ROOT / "models").rglob("*.py"):
        assert layer(file) < len(LAYERS) or file.parent == ROOT / "models", f"Give {file} a place in LAYERS."
        for node in nodes(file):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                for target in (module / alias.name for alias in node.names):
                    assert layer(target) <= layer(file), (file, ast.unparse(node))
                    reached.add(layer(target))
    assert reached >= set(range(len(LAYERS)))


def imported_files(file):
    """Every module that a file imports, also inside a function or under TYPE_CHECKING."""
    for node in nodes(file):
        if isinstance(node, ast.ImportFrom):
            start = file.parents[node.level - 1] if node.level else ROOT
            module = start.joinpath(*(node.module or "").split("."))
            for alias in node.names:
                places = ((module / alias.name).with_suffix(".py"), module / alias.name / "__init__.py")
                places += (module.with_suffix(".py"), module / "__init__.py")
                yield from [place for place in places if place.exists()][:1]


PAGE_LAYERS = ("runtime", "widgets/text", "widgets/downloads", "navigation", "page_state", "widgets", "scenarios", "classroom", "model_page", "live", "shop")  # fmt: skip


def test_a_folder_of_the_components_imports_only_from_those_before_it():
    def place(file):
        inside = file.relative_to(ROOT / "components").as_posix()
        return next((at for at, name in enumerate(PAGE_LAYERS) if inside.startswith(name)), len(PAGE_LAYERS))

    for file in (ROOT / "components").rglob("*.py"):
        for target in imported_files(file):
            assert not target.is_relative_to(ROOT / "components") or place(target) <= place(file), (
                file,
                target,
            )


def test_no_modules_import_each_other_in_a_cycle():
    imported = {file: set(imported_files(file)) - {file} for file in SOURCES}
    assert ROOT / "models/core/engine.py" in imported[ROOT / "models/core/input_mapping.py"]
    TopologicalSorter(imported).prepare()  # raises `CycleError`, which lists the cycle


def test_only_the_model_probes_for_a_price():
    for file in SOURCES:
        probes = re.findall(
            r'"price" (?:not )?in [\w.]*(?:inputs|outcomes|quantities)\b', file.read_text("utf-8")
        )
        assert not probes or file.name in ("problem.py", "scenario.py"), file


def test_every_download_goes_through_one_module():
    for file in SOURCES:
        assert not any(getattr(node, "attr", "") == "download_button" for node in nodes(file)), file
        mounts = 'mount("download"' in file.read_text("utf-8")
        assert mounts == (file == ROOT / "components/widgets/downloads.py"), file
    for script in (ROOT / "components").rglob("*.js"):
        saves = re.search(r"\bdownload\s*[:=]|createObjectURL|downloadImage", script.read_text("utf-8"))
        assert bool(saves) == (script.name == "download.js"), script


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
