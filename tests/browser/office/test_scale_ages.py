"""The device joins the lab's ages to fish as the server does."""

from django.templatetags.static import static

from fieldforms.api.devices import declarations
from fieldforms.models import FORMS
from tests.fieldforms.scales.cases import CASES, CHECKED, flags_of

FLAGS = """async ({ base, declared, cases }) => {
    const { doubtsAbout } = await import(`${base}checks/index.js`);
    const { SeasonRows } = await import(`${base}checks/lookup.js`);
    return cases.map((rows) => {
        const season = new SeasonRows(declared, "2022-08-31");
        for (const row of rows) season.put(row);
        return rows.map((row) => doubtsAbout(row, season).map((doubt) => doubt.code));
    });
}"""


def test_the_device_flags_every_case(visit, season):
    cases = {name: [*fish, *readings] for name, (fish, readings) in CASES.items()}
    whole = [
        [
            dict.fromkeys(FORMS[row.cells["table"]].columns) | row.cells | {"id": str(n)}
            for n, row in enumerate(rows)
        ]
        for rows in cases.values()
    ]
    base = static("js/entry/app.js").removesuffix("entry/app.js")
    given = {"base": base, "declared": declarations(season, "crew", "crew"), "cases": whole}
    answers = visit(None, "/accounts/login/").evaluate(FLAGS, given)
    for (name, rows), answer in zip(cases.items(), answers, strict=True):
        flagged = [[code for code in CHECKED if code in codes] for codes in answer]
        assert flagged == [flags_of(row) for row in rows], name
