import csv
import hashlib
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader
from scipy.io import loadmat

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.project.people import with_visit
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.reports.export import exports, pdf
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, edited, write_walk

SHORT = frozenset({"envelopes", "reconstruction", "synergies", "comparison"})
MARKUP = '=1+1 #panic("x") *b* <i>$x$'


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.fixture(scope="module")
def person(tmp_path_factory):
    path = write_walk(tmp_path_factory.mktemp("Quimby_files") / "quimby_19840229.csv")
    project = Project(Study(recipe=QUICK.with_choices(factorization={"seed": 7}, smoothing={"cutoff_hz": 8})))
    (trial,) = import_files(project, [path]).trials
    trial = replace(
        trial, subject="Zelda Quimby", visit="2024-03-05", condition=MARKUP, recorded_on="2024-03-05"
    )
    trial = trial.with_channel("R_TA", verdict="bad", note="Zelda's husband Otto pulled it")
    study = with_imported(project.study, [trial])
    study = with_visit(study, "Zelda Quimby", "2024-03-05", comments="Otto says she is tired.")
    analyse_study(project := project.with_study(study))
    return project


def test_page_one_stands_alone_and_the_methods_are_those_that_ran(person, tmp_path):
    exports.write_report(person, tmp_path / "r.pdf", ReportOptions(lab_name="Gait & Co", paper="letter"))
    first, *rest = pages = pages_of(tmp_path / "r.pdf")
    expected = "Zelda Quimby", "2024-03-05", "Gait & Co", "15 of 16", "Tibialis anterior (right)"
    for words in (
        *expected,
        "Push-off",
        "tVAF1",
        "Otto says",
        "Signature",
        MARKUP,
    ):
        assert words in first
    assert all(
        f"Page {n} of {len(pages)}" in page and "no diagnosis" in page for n, page in enumerate(pages, 1)
    )
    source = person.study.trials[0].sources[0]
    with open(f"{source.folder}/{source.name}", "rb") as file:  # noqa: PTH123
        checksum = hashlib.sha256(file.read()).hexdigest()
    ending = " ".join(rest).replace("\u200b", "")
    for words in ("low-pass 8 Hz", "seed 7", "1000 Hz", "12 in all", "best of 3", source.name):
        assert words in ending
    assert checksum in ending.replace(" ", "")
    reader = PdfReader(tmp_path / "r.pdf")
    assert [float(length) for length in reader.pages[0].mediabox[2:]] == pytest.approx([612, 792])
    assert not any(page.images for page in reader.pages)


def test_the_formats_agree_and_a_formula_stays_text(person, tmp_path):
    exports.write_workbook(person, tmp_path / "w.xlsx")
    exports.write_tables(person, tmp_path)
    exports.write_matlab(person, tmp_path / "m.mat")
    header, *rows = openpyxl.load_workbook(tmp_path / "w.xlsx")["Weights"].iter_rows()
    condition = [cell.value for cell in header].index("condition")
    assert (rows[0][condition].value, rows[0][condition].data_type) == (MARKUP, "s")
    with (tmp_path / "weights.csv").open(encoding="utf-8-sig", newline="") as file:
        lines = list(csv.DictReader(file))
    assert lines[0]["condition"] == f"'{MARKUP}"
    left = loadmat(tmp_path / "m.mat", simplify_cells=True)["results"][0]
    weights = left["W"].T.ravel()
    assert [row[-1].value for row in rows[: weights.size]] == pytest.approx(weights)
    assert [float(line["weight"]) for line in lines[: weights.size]] == pytest.approx(weights)
    vaf = 1 - ((left["V"] - left["W"] @ left["H"]) ** 2).sum() / (left["V"] ** 2).sum()
    assert vaf == pytest.approx(current_results(person)[0].fit().vaf, abs=1e-4)


def test_figures_are_300_dpi_or_vector(person, tmp_path):
    for ending in ("png", "pdf"):
        exports.write_figures(person, tmp_path, ending, ReportOptions(left_out=SHORT))
    with Image.open(tmp_path / "01_summary.png") as picture:
        assert picture.width == pytest.approx(184 / 25.4 * 300, abs=2)  # with its margins
        assert np.asarray(picture.convert("L")).min() < 100
    assert "Push-off" in pages_of(tmp_path / "01_summary.pdf")[0]


@pytest.mark.parametrize("writer", ["write_report", "write_workbook", "write_tables", "write_matlab"])
def test_nothing_is_exported_from_results_that_are_out_of_date(person, tmp_path, writer):
    trial = person.study.trials[0]
    with pytest.raises(InputError, match="not up to date"):
        getattr(exports, writer)(edited(person, trial, events=trial.events[4:]), tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_a_failed_or_refused_write_leaves_the_old_report(person, tmp_path, monkeypatch):
    (path := tmp_path / "r.pdf").write_text("old", encoding="utf-8")
    options = ReportOptions(left_out=SHORT)
    with pytest.raises(InputError, match=r"The logo r\.pdf could not be read"):
        exports.write_report(person, path, replace(options, logo=path))
    path.chmod(0o444)
    with pytest.raises(InputError, match=r"r\.pdf could not be written.*read-only"):
        exports.write_report(person, path, options)
    path.chmod(0o644)
    monkeypatch.setattr(pdf, "typeset", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        exports.write_report(person, path, options)
    assert [(each.name, each.read_text(encoding="utf-8")) for each in tmp_path.iterdir()] == [
        ("r.pdf", "old")
    ]


def test_the_study_report_covers_everyone_and_says_that_they_are_simulated(clinic, tmp_path):
    exports.write_report(clinic, tmp_path / "r.pdf")
    pages = pages_of(tmp_path / "r.pdf")
    assert "Study report" in pages[0] and "Push-off (20 of 20 results)" in pages[0]
    assert all("Simulated data" in page for page in pages)
