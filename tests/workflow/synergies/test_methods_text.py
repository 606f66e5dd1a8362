from typing import get_args

import pytest

from emgsynergy_gui.analysis.recipe import Recipe
from emgsynergy_gui.project.recipes import find_recipe
from emgsynergy_gui.workflow.synergies.methods_text import methods_paragraph
from emgsynergy_gui.workflow.synergies.running import prepare_envelopes
from tests.studies import walking_project

WORDS = {
    "clinical-gait": [
        "demeaned, band-pass filtered at 20–400 Hz",
        "101 points",
        "above 2.5 times",
        "each condition of a visit",
        "VAF reached 90 %.",
    ],
    "gait-each-muscle": ["90 % overall and 75 % in every muscle", "each visit"],
    "oscari-2016": [
        "high-pass filtered at 30 Hz",
        "low-pass at 4 Hz",
        "90 ms moving mean",
        "80 % in every cycle",
    ],
    "banks-2017": ["7 divided by the mean cycle duration", "low-passed at 10 Hz, above 20 N"],
    "cheung-2009": ["FIR filter of order 50", "integrated over 10 ms", "natural length", "500 resamples"],
    "jacobs-2018": [
        "5 % of body weight",
        "1.5 SD",
        "first 40 clean cycles",
        "For each trial",
        "exceeded 0.9",
    ],
    "santuz-2017": ["The first cycle of each trial", "100 points of stance", "best of 5", "at most 0.0001"],
}


@pytest.mark.parametrize("name", WORDS)
def test_each_recipes_numbers_are_stated(name):
    text = methods_paragraph(find_recipe(name)).replace("\u00a0", " ")
    assert [words for words in WORDS[name] if words not in text] == []
    assert text.endswith(f"the recipe “{name}”.")


def test_no_two_options_read_alike():
    base = Recipe().with_choices(name="mine")
    for section, choices in base:
        for key, info in getattr(type(choices), "model_fields", {}).items():
            options = get_args(info.annotation) if key != "signal" else ("raw", "envelope")
            context = {"match_on": {"structure": "varying"}, "measure": {"rule": "gain"}}.get(key, {})
            context |= {"order": 10} if section in ("filters", "smoothing") else {}
            texts = {methods_paragraph(base.with_choices(**{section: {**context, key: o}})) for o in options}
            assert len(texts) == len(options), key


def test_steps_that_do_not_run_are_not_claimed():
    text = methods_paragraph(Recipe().with_choices(filters={"signal": "envelope", "notch": "50"}))
    assert "Hz" not in text and "rectified" not in text


def test_a_changed_recipe_does_not_pass_for_the_published_one():
    changed = find_recipe("banks-2017").with_choices(rank={"rule": "fixed"})
    assert methods_paragraph(changed).endswith("“banks-2017”, changed as described.")


@pytest.mark.parametrize(("strides", "claimed"), [(6, False), (12, True)])
def test_outlier_rejection_is_claimed_only_where_it_could_run(strides, claimed):
    recipe = find_recipe("jacobs-2018")
    text = methods_paragraph(recipe, prepare_envelopes(walking_project(recipe=recipe, strides=strides)))
    assert ("1.5 SD" in text, "No outliers were looked for" in text) == (claimed, not claimed)
