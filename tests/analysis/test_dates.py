import pytest

from emgsynergy_gui.analysis.dates import date_readings, in_time_order


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-05",
        "20240305",
        "05-Mar-24",
        "5. März 2024",
        "March 5th, 2024",
        "5.3.2024",
        "5 de marzo de 2024",
    ],
)
def test_a_date_is_read_however_it_is_written(text):
    assert date_readings(text) == date_readings(f"walk {text} barefoot") == ("2024-03-05",)


def test_a_day_and_month_that_could_be_swapped_give_both_readings():
    assert date_readings("03/04/2024") == ("2024-04-03", "2024-03-04")
    assert date_readings("03/04/2024", day_first=False) == ("2024-03-04",)
    assert date_readings("13/04/2024", day_first=False) == date_readings("04/13/2024") == ("2024-04-13",)
    assert date_readings("31/02/2024") == date_readings("Visit 2") == ()


@pytest.mark.parametrize(
    "names",
    [
        ["Pre", "Post", "Follow-up"],
        ["Baseline", "6 weeks", "3 months", "1 year"],
        ["preop", "postop"],
        ["Visit 2", "Visit 10"],
        ["T0", "T1"],
        ["vorher", "nachher"],
        ["first", "second", "third"],
    ],
)
def test_names_are_put_in_the_order_of_time(names):
    assert in_time_order(reversed(names)) == in_time_order(sorted(names)) == names
