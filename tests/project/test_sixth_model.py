"""A new model is one package, one page file and one line, as docs/architecture.md says."""

import json
import re
import shutil
import sys

import pytest

from .copies import ROOT, copy_project, run


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = copy_project(tmp_path_factory.mktemp("sixth") / "project")
    shutil.copytree(ROOT / "tests/sixth_model/eoq", project / "models/catalog/eoq")
    (project / "pages/eoq.py").write_text(
        (project / "pages/promotion.py").read_text().replace("promotion", "eoq")
    )
    registry = project / "models/catalog/__init__.py"
    registry.write_text(registry.read_text().replace('    "display",\n', '    "display",\n    "eoq",\n'))
    return project


def test_it_inherits_the_contract_and_every_tab(project):
    inherited = [
        "tests/catalog/test_contract.py",
        "tests/supplier_terms",
        "tests/analysis",
        "tests/classroom",
        "tests/components",
        "tests/sharing",
    ]
    summary = run(sys.executable, "-m", "pytest", "-q", "-k", "eoq", *inherited, cwd=project)
    assert int(re.search(r"(\d+) passed", summary)[1]) > 25


def test_it_has_every_command(project):
    def shelflab(*words):
        return run(sys.executable, "-m", "models.cli", *words, cwd=project)

    assert json.loads(shelflab("solve", "eoq", "--json"))["decisions"] == {
        "order_quantity": pytest.approx(304.04678)
    }

    (project / "list.csv").write_text("sku,price,unit_cost,demand_rate\nA,10,6,1300\n")
    assert "304.0467" in shelflab("batch", "eoq", "list.csv", "order_cost=8", "holding_cost=0.225")
