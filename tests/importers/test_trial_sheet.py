import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.importers.registry import classify
from emgsynergy_gui.importers.trial_sheet import SheetRow, read_trial_sheet

SHEET = "file,subject,group,visit,order\na.c3d,José,Stroke,2024-03-13,1\nb.c3d,007,Stroke,2024-03-14,2\n"


@pytest.mark.parametrize(
    "content",
    [
        SHEET.encode("cp1252"),
        SHEET.replace(",", "\t").encode("utf-16"),
        "Study 4\n\n" + SHEET.replace(",", ";").replace("\n", ";\r\n") + ";;;;;\n",
        SHEET.replace("file,subject,group,visit,order", "File name,Participant ID,Cohort,Session,Trial no"),
        SHEET.replace("007,Stroke", "007, stroke."),
        SHEET.replace("2024-03-13", "13/03/2024").replace("2024-03-14", "14/03/2024"),
        SHEET.replace("2024-03-13", "45364").replace("2024-03-14", "45365"),
        SHEET.replace("order", "order,cycles").replace(",1\n", ",1.0,12\n").replace(",2\n", ",2,9\n"),
    ],
    ids=range(8),
)
def test_every_form_gives_the_same_rows(write, content):
    assert classify(path := write(content)) == "sheet"
    assert read_trial_sheet(path) == (
        SheetRow(path.parent / "a.c3d", "José", "Stroke", "2024-03-13", order=1),
        SheetRow(path.parent / "b.c3d", "007", "Stroke", "2024-03-14", order=2),
    )


def test_files_are_found_despite_slashes_case_and_a_missing_suffix(write, tmp_path):
    (tmp_path / "data").mkdir()
    files = [write("", f"data/{name}") for name in ("Walk.C3D", "steps.csv", "grf.mot")]
    (row,) = read_trial_sheet(
        write("file;events;forces;offset\ndata\\walk.c3d;data/steps;data/GRF.mot;-0,25\n")
    )
    assert [row.file, row.events, row.forces, row.offset_s] == [*files, -0.25]


def test_dates_that_may_be_read_two_ways_stay_as_typed(write):
    assert read_trial_sheet(write("file,visit\na.c3d,03/04/2024\n"))[0].visit == "03/04/2024"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("b.c3d", "", "Line 3 .* names no file"),
        (",2\n", ",2nd try\n", "Line 3 .* order"),
        ("file", "x", "no column of file"),
    ],
)
def test_a_bad_cell_is_named(write, old, new, message):
    with pytest.raises(InputError, match=message):
        read_trial_sheet(write(SHEET.replace(old, new)))


@pytest.mark.parametrize(
    ("heading", "cell", "side"),
    [
        ("affected side", "Left", "left"),
        ("Affected_Side", "R", "right"),
        ("AffectedSide", "right leg", "right"),
        ("Paretic side (L/R)", "l", "left"),
        ("Betroffene Seite", "beidseits", "both"),
        ("More affected", "L+R", "both"),
        ("affected", "none", "none"),
        ("affected side", "n/a", ""),
    ],
)
def test_the_affected_side_is_read_in_its_usual_spellings(write, heading, cell, side):
    assert read_trial_sheet(write(f"file,subject,{heading}\na.c3d,Ann,{cell}\n"))[0].affected_side == side


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a.c3d,Ann,,1", "Line 2 .* “1” as its affected side"),
        ("a.c3d,Ann,,L\nb.c3d,Ann,,R", "gives Ann two affected sides"),
        ("a.c3d,Ann,30/02/2024,", "Line 2 .* as its date"),
        ("a.c3d,Ann,03/04/2024,", "may be 2024-04-03 or 2024-03-04"),
    ],
)
def test_a_doubtful_side_or_date_is_never_guessed(write, rows, message):
    with pytest.raises(InputError, match=message):
        read_trial_sheet(write(f"file,subject,date,affected side\n{rows}\n"))


def test_one_clear_date_settles_its_column(write):
    rows = read_trial_sheet(write("file,date\na.c3d,03/04/2024\nb.c3d,04/25/2024\n"))
    assert [row.date for row in rows] == ["2024-03-04", "2024-04-25"]


def test_a_year_of_birth_is_taken_from_a_year_or_a_date(write):
    cells = ["1958", "1.958", "１９５８", "03.04.1958", "1958-04-03", "03/04/58"]
    rows = read_trial_sheet(write("\n".join(["file;born;subject", *(f"a.c3d;{cell};Ann" for cell in cells)])))
    assert [row.birth_year for row in rows] == [1958] * 5 + [None]
