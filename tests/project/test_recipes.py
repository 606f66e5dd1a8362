import tomllib
from pathlib import Path

import pytest

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.recipe import Recipe
from emgsynergy_gui.project.recipes import (
    default_recipe,
    delete_own_recipe,
    find_recipe,
    own_recipes,
    read_recipe,
    save_own_recipe,
    set_default_recipe,
    shipped_recipes,
    write_recipe,
)

FORMAT_1 = Path(__file__).with_name("recipe_formats") / "format-1.toml"
# What a format-1 file means by leaving a setting out. A change would silently alter such recipes.
FORMAT_1_DEFAULTS = {
    "filters": "auto before butterworth 20 400 4 off False 0 20",
    "smoothing": "butterworth 10 4 7 50 0",
    "events": "20 0 0 0.05",
    "cycles": "whole 101 100 100 0 0 0",
    "amplitude": "max_over visit 90 MVC",
    "factorization": "constant True hals 20 0 0 max_weights weights",
    "rank": "overall_and_muscles 4 vaf 0.9 0.75 0.8 0.7 0.05 0.0001 0.75 500",
}


def test_a_format_1_file_opens_with_every_value_and_the_same_defaults():
    recipe, written = read_recipe(FORMAT_1), tomllib.loads(FORMAT_1.read_text(encoding="utf-8"))
    assert recipe.name == "Prüfung 1"
    for section, defaults in FORMAT_1_DEFAULTS.items():
        for (key, value), default in zip(written[section].items(), defaults.split(), strict=True):
            assert getattr(getattr(recipe, section), key) == value
            assert str(getattr(getattr(Recipe(), section), key)).removesuffix(".0") == default


def test_six_recipes_ship_and_all_survive_writing(tmp_path):
    assert len(shipped_recipes()) == 8 and find_recipe("gait-each-muscle").same_choices(Recipe())
    for recipe in (*shipped_recipes(), read_recipe(FORMAT_1)):
        write_recipe(recipe, tmp_path / "copy.toml")
        assert find_recipe(str(tmp_path / "copy.toml")) == recipe


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_short_file_written_by_hand(tmp_path, encoding):
    (tmp_path / "mine.toml").write_text("[filters]\nnotch = 50\n", encoding=encoding)
    assert read_recipe(tmp_path / "mine.toml") == Recipe().with_choices(name="mine", filters={"notch": "50"})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "It is empty"),
        (b"[filters", "not valid TOML"),
        (b"\x89PNG\xff\x00", "not valid TOML"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (b"format = " + b"9" * 5000, "not valid TOML"),
        (b"#" * (2 << 20), "too large"),
        (b"format = 2\n[new]\nsetting = 1", "newer version"),
        (b"[filters]\nhighpass = 20", "filters.highpass: no such setting"),
        (b"filters = 3", "filters: "),
        (b"[filters]\nhigh_pass_hz = nan", "filters.high_pass_hz: .*finite"),
        (b"[filters]\nhigh_pass_hz = 1e-30", "at least 0.1 Hz"),
        (b"[filters]\nhigh_pass_hz = 500", r"\(400 Hz\) must be above"),
        (b"[filters]\nlow_pass_hz = 25\nagainst_heartbeat = true", r"\(30 Hz\)"),
        (b"[smoothing]\norder = 40", "above order 10"),
        (b"[rank]\noverall = 90", "rank.overall: .*less than 1"),
        (b"[rank]\nrule = 'elbow'", "rank.rule: .*'line_fit'"),
        (b"[amplitude]\nmethod = 'reference'\nreference_condition = ' '", "Name the condition"),
        (b"[cycles]\ntiming = 'natural'\n[factorization]\nstructure = 'varying'", "natural length"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_explained(tmp_path, content, words):
    (tmp_path / "bad.toml").write_bytes(content)
    with pytest.raises(InputError, match=words) as caught:
        read_recipe(tmp_path / "bad.toml")
    assert "bad.toml" in caught.value.headline and caught.value.remedy


def test_missing_files_and_unknown_names(tmp_path):
    with pytest.raises(InputError, match=r"gone\.toml could not be read"):
        find_recipe(str(tmp_path / "gone.toml"))
    with pytest.raises(InputError, match="one of: clinical-gait, oscari-2016"):
        find_recipe("gait")


def test_names_that_give_one_file_name_keep_their_own_files(home):
    names = ["../a", ".._a", "_a", "CON"]
    for name in names * 2:
        save_own_recipe(Recipe(name=name))
    (home / "recipes" / "damaged.toml").write_text("[", encoding="utf-8")
    assert sorted(recipe.name for recipe in own_recipes()) == sorted(names)
    delete_own_recipe("_a")
    assert find_recipe("../a").name == "../a" and len(own_recipes()) == 3


def test_the_default():
    assert (default_recipe().name, default_recipe(reaching=True).name) == ("clinical-gait", "oscari-2016")
    set_default_recipe(find_recipe("banks-2017"))
    assert default_recipe().name == default_recipe(reaching=True).name == "banks-2017"
    set_default_recipe(find_recipe("clinical-gait"))
    assert default_recipe(reaching=True).name == "oscari-2016"
