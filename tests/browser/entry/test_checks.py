"""The device's checks, against the same table of cases as the server's."""

import pytest
from django.templatetags.static import static

from fieldforms.api.devices import declarations
from fieldforms.checks import CHECKS
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Project, Season, forms_under
from fieldforms.protocol import read_protocol
from fieldforms.reading.cells.numbers import normalize_number
from tests.cast import CHILKAT
from tests.fieldforms.checks.cases import CASES, CELLS, TABLE, TODAY, rows_of


def declared(changes):
    settings = read_protocol(CHILKAT | changes).as_json()
    return declarations(
        Season(project=Project(name="Chilkat"), year=2022, settings=settings), "crew", "crew"
    )


def whole_rows(case):
    rows = enumerate(rows_of(case))
    forms = forms_under(read_protocol(CHILKAT | case.get("protocol", {})))
    return [dict.fromkeys(forms[row["table"]].columns) | row | {"id": str(n)} for n, row in rows]


@pytest.fixture
def run(visit):
    page = visit(None, "/accounts/login/")
    base = static("js/entry/app.js").removesuffix("entry/app.js")
    return lambda script, given: page.evaluate(script, {"base": base, **given})


@pytest.mark.slow
def test_the_device_flags_every_case(run):
    cases = [
        {"declarations": declared(case.get("protocol", {})), "rows": whole_rows(case)}
        for case in CASES
    ]
    answers, codes = run(
        """async ({ base, cases, today }) => {
            const { TESTS, doubtsAbout } = await import(`${base}checks/index.js`);
            const { SeasonRows } = await import(`${base}checks/lookup.js`);
            const { likelyReleases } = await import(`${base}checks/suggestions.js`);
            const answers = cases.map(({ declarations, rows }) => {
                const season = new SeasonRows(declarations, today);
                for (const row of rows) {
                    season.put(row);
                    doubtsAbout(row, season); // builds the indexes early, so they must be kept up
                }
                const last = rows.at(-1);
                const likely = last.tag_number ? likelyReleases(last, season) : [];
                const flags = doubtsAbout(last, season).map((doubt) => doubt.message);
                return { flags, likely: likely.map((release) => release.tag_number) };
            });
            return [answers, Object.keys(TESTS)];
        }""",
        {"cases": cases, "today": TODAY},
    )
    assert sorted(codes) == sorted(CHECKS)
    for case, answer in zip(CASES, answers, strict=True):
        assert sorted(answer["flags"]) == sorted(case["flags"]), case["name"]
        assert answer["likely"] == case.get("likely", answer["likely"]), case["name"]


def test_the_device_reads_every_cell_and_refuses_in_the_servers_words(run):
    protocol = read_protocol(CHILKAT)
    columns = [FORMS[case["table"]].columns[case["column"]] for case in CELLS]
    answers = run(
        """async ({ base, typed, protocol }) => {
            const { parseCell } = await import(`${base}entry/cells.js`);
            return typed.map(([column, text]) => {
                try {
                    return { cell: parseCell(column, text, protocol) };
                } catch (error) {
                    return { error: error.message };
                }
            });
        }""",
        {
            "typed": [
                [column.describe(), case["typed"]]
                for column, case in zip(columns, CELLS, strict=True)
            ],
            "protocol": protocol.as_json(),
        },
    )
    for case, column, answer in zip(CELLS, columns, answers, strict=True):
        if "cell" in case:
            assert answer == {"cell": case["cell"]}
        else:
            with pytest.raises(InputError) as refusal:
                column.parse(case["typed"], protocol)
            assert answer == {"error": str(refusal.value)}


def test_the_device_reads_a_number_as_the_importer_does_or_asks(run):
    protocol = read_protocol(CHILKAT)
    cases = [(FORMS[c["table"]].columns[c["column"]], c) for c in TABLE["numbers"]]
    answers = run(
        """async ({ base, typed }) => {
            const { parseCell } = await import(`${base}entry/cells.js`);
            const { plainNumber } = await import(`${base}entry/sheet/numbers.js`);
            return typed.map(([column, text]) => {
                try {
                    return parseCell(column, plainNumber(text, column));
                } catch (error) {
                    return error.message.includes(`"`) ? null : error.message;
                }
            });
        }""",
        {"typed": [[column.describe(), case["typed"]] for column, case in cases]},
    )
    assert answers == [case.get("cell") for _, case in cases]
    for column, case in cases:
        if "cell" in case:
            assert (
                column.parse(normalize_number(case["typed"], column, None), protocol)
                == case["cell"]
            )
