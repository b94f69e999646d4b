"""Real replies are held to the OpenAPI document that the server gives."""

from jsonschema_rs import Draft4Validator

from analysis.recompute import refresh
from tests.cast import USUAL_CELLS


def as_json_schema(part):
    """Convert an OpenAPI 3.0 schema to a JSON Schema that allows no undeclared key.

    OpenAPI 3.0 has `nullable` in place of a null type.
    """
    if isinstance(part, list):
        return [as_json_schema(inner) for inner in part]
    if not isinstance(part, dict):
        return part
    schema = {name: as_json_schema(inner) for name, inner in part.items()}
    if "properties" in schema:
        schema["additionalProperties"] = False
    if schema.get("nullable") is True and "type" in schema:
        schema["type"] = [schema["type"], "null"]
    return schema


def test_replies_fit_the_schema_and_a_wrong_one_does_not(api, season, demo):
    client = api("leader")
    document = as_json_schema(client.get("/api/schema/", {"format": "json"}).json())

    def misfits(route, body, status=200, method="get"):
        replies = document["paths"][f"/api/v1/seasons/{{slug}}/{route}/"][method]["responses"]
        schema = replies[str(status)]["content"]["application/json"]["schema"]
        validator = Draft4Validator(schema | {"components": document["components"]})
        return [(error.instance_path, error.message) for error in validator.iter_errors(body)]

    url = "/api/v1/seasons/chilkat-2022/"
    assert misfits("estimate", client.get(url + "estimate/").json()) == []
    assert misfits("estimate", client.get(url + "estimate/?as_of=2022-08-01").json(), 202) == []
    cells = USUAL_CELLS["captures"] | {"length_mm": "NE", "sex": "F"}
    created = client.post(url + "captures/", cells, format="json").json()
    assert misfits("captures", created, 201, "post") == []
    assert misfits("captures", client.get(url + "captures/").json()) == []

    for each in (season, demo("unuk-2006")):
        refresh(each.pk)
        result = client.get(f"/api/v1/seasons/{each.slug}/estimate/").json()
        assert misfits("estimate", result) == []
    result["classes"]["large"]["marked"] = "853"
    assert [path for path, _ in misfits("estimate", result)] == [["classes", "large", "marked"]]
