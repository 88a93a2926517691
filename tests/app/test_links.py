import pytest

from yearclass.server.app import create_app
from yearclass.view.changes import apply_changes
from yearclass.view.links import parse_query, read_view
from yearclass.view.values import join_list, split_list

EVERYTHING = (
    "?data=michigan-alewife&predictors=PRED,TP&from=1965&to=1994&without=1980,1981&model=PRED"
    "&axis=linear&zeros=0.5&criterion=bic&averaging=supported&open=models,residuals"
)


def test_a_link_holds_the_whole_view():
    view, problems = read_view(parse_query(EVERYTHING))
    assert (view.query, problems) == (EVERYTHING, [])
    assert (view.selection.leave_out, view.selection.zeros, view.model) == ((1980, 1981), 0.5, ("PRED",))


def test_no_predictors_differs_from_the_default_ones():
    assert read_view(parse_query("?predictors="))[0].predictors == ()
    assert read_view({})[0].predictors == ("PRED", "SUMMER", "WINTER", "TP")


def test_names_with_commas_survive_a_list():
    names = ("Ice, maximum", "50%2C", "a&b=c")
    assert split_list(join_list(names)) == names


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("data=../../etc&predictors=ICE", "../../etc"),
        ("predictors=PRED,ICE", "ICE"),
        ("from=19x0", "19x0"),
        ("to=" + "9" * 5000, "999"),
        ("from=1990&to=1970", "swapped"),
        ("without=1995", "1995"),
        ("predictors=PRED&model=TP", "model"),
        ("criterion=best", "aicc, bic or aicc-arithmetic"),
        ("zeros=inf", "above zero"),
        ("unit=MI3", "MI3"),
        ("colour=red", "colour"),
    ],
)
def test_a_faulty_link_gives_a_valid_view_and_one_message(query, named):
    view, problems = read_view(parse_query(query))
    assert len(problems) == 1
    assert named in problems[0]
    assert read_view(parse_query(view.query))[1] == []


def test_changing_predictors_returns_to_the_average():
    view, _ = read_view(parse_query(EVERYTHING))
    assert "model" not in apply_changes(view, {"predictors": "TP"})
    assert apply_changes(view, {"axis": "log"})["model"] == "PRED"


def test_a_download_never_stands_in_for_other_data():
    client = create_app().server.test_client()
    assert len(client.get("/download/drivers/models.csv?predictors=PRED,TP").text.splitlines()) == 5
    assert client.get("/download/drivers/models.csv?data=gone").status_code == 404
    assert client.get("/download/drivers/models.csv?from=1996").status_code == 422
