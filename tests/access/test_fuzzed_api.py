"""Schemathesis makes requests from our own OpenAPI. None may get a 500."""

import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error

from analysis.recompute import refresh
from fieldforms.models import Token
from tests.cast import enter

# The routes of the other tables are made by the same code as that of spawning_ground.
EXAMPLES = {"sync": 150, "changes": 30, "spawning_ground": 30, "add_to_spawning_ground": 20}
FEWEST_EXAMPLES = 5


@pytest.mark.slow
@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
def test_no_generated_request_gets_a_server_error(transactional_db, people, season, mode):
    enter(season, length_mm=815)
    refresh(season.pk)
    headers = {"Authorization": f"Token {Token.issue(people.leader, 'fuzzing')}"}
    schema = schemathesis.openapi.from_wsgi(
        "/api/schema/?format=json", get_wsgi_application(), headers=headers
    )
    statuses = set()

    def fuzz(operation):
        name = operation.definition.raw["operationId"]
        if name.startswith("add_to_") and name not in EXAMPLES:
            return
        examples = EXAMPLES.get(name, FEWEST_EXAMPLES)
        known = {"slug": season.slug} if "{slug}" in operation.path else None
        has_input = operation.query or operation.body
        generation = mode if has_input else schemathesis.GenerationMode.POSITIVE

        @settings(
            max_examples=examples, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
        )
        @given(operation.as_strategy(generation_mode=generation, path_parameters=known))
        def send(case):
            response = case.call(headers=headers)
            statuses.add(response.status_code)
            case.validate_response(response, checks=[not_a_server_error])

        send()

    for operation in schema.get_all_operations():
        fuzz(operation.ok())
    assert 200 in statuses
    assert not statuses & {401, 403}  # or the requests never reached the views
