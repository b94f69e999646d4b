import re

from hypothesis import given
from hypothesis import strategies as st

from analysis.exhibits.drawing.chart import Axis, Chart, Line
from analysis.exhibits.drawing.svg import plot
from analysis.exhibits.drawing.table import Table
from analysis.formatting import chance, duration
from analysis.templatetags.exhibits import table


@given(
    kind=st.sampled_from(["count", "number", "year"]),
    values=st.lists(st.integers(0, 10**9).map(lambda n: n / 100), min_size=1, max_size=5),
)
def test_an_axis_holds_every_value_and_has_a_few_distinct_ticks(kind, values):
    scale = Axis("Fish", kind).scale(values)
    assert all(-1e-6 <= scale.share(value) <= 1 + 1e-6 for value in [*values, *scale.ticks])
    assert 1 <= len(set(scale.ticks.values())) == len(scale.ticks) <= 8


def test_a_line_is_drawn_to_scale_and_breaks_at_a_gap():
    line = Line("Catch", [0, 10, 20, 40, 50], [0, 50, None, 100, 25])
    drawn = plot(Chart("Catch", Axis("Day", "number"), Axis("Fish"), [line], Table("", [])))
    path = re.search(r'class="line solid" d="([^"]*)"', drawn)[1]
    assert path == "M0 1000L0 1000L200 500M800 0L800 0L1000 750"


def test_names_from_the_field_are_shown_as_text():
    sites = Table("Fish <b>", ["<i>", "Fish"], notes=["<u>"])
    sites.add("Creek <1 km> & pool", "5")
    shown = table(sites)
    assert "Creek &lt;1 km&gt; &amp; pool" in shown
    assert not re.search("<[biu]>", shown)


def test_a_share_of_replicates_is_never_rounded_to_certainty():
    assert list(map(chance, [0, 0.0004, 0.5, 0.9996, 1])) == [
        "0%",
        "under 1%",
        "50%",
        "over 99%",
        "100%",
    ]


def test_a_delay_is_written_as_the_unuk_report_writes_it():
    assert (duration((6 * 24 + 8) * 60 + 42), duration(6)) == ("6 d 8 h 42 min", "6 min")
