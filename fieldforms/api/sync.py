"""The route to which a device pushes a batch of changes."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.access import Permission
from fieldforms.api.base import SeasonAPIView
from fieldforms.models import Device, Role
from fieldforms.sync import Sender, Status
from fieldforms.sync.batch_format import MAX_CHANGES, ChangeSerializer, record_json_batch


class ReadinessSerializer(serializers.Serializer[Any]):
    opens_offline = serializers.BooleanField()
    storage_persistent = serializers.BooleanField()
    has_season = serializers.BooleanField()
    clock_right = serializers.BooleanField()


class DeviceSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    name = serializers.CharField(max_length=100)
    clock = serializers.DateTimeField(required=False, help_text="Its own time, as it sends.")
    waiting = serializers.IntegerField(min_value=0, max_value=10**9, default=0)
    readiness = ReadinessSerializer(required=False)


class BatchSerializer(serializers.Serializer[Any]):
    # Each change is validated later and by itself, so that a bad one cannot hold up the rest.
    changes = serializers.ListField(max_length=MAX_CHANGES)
    device = DeviceSerializer(required=False)


class ResultSerializer(serializers.Serializer[Any]):
    change_id = serializers.CharField(allow_null=True)
    status = serializers.ChoiceField([status.value for status in Status])
    revision = serializers.IntegerField(allow_null=True, help_text="The row's, now.")
    flags = serializers.ListField(
        child=serializers.DictField(), help_text="The row's open flags: code, field, message."
    )
    errors = serializers.DictField(required=False, help_text="If rejected: messages by field.")  # type: ignore[assignment]
    conflicts = serializers.DictField(required=False, help_text="The stored values that stand.")


class SyncView(SeasonAPIView):
    permission = Permission.ENTER

    @extend_schema(
        operation_id="sync",
        tags=["sync"],
        request=inline_serializer(
            "Batch",
            {"changes": ChangeSerializer(many=True), "device": DeviceSerializer(required=False)},
        ),
        responses=inline_serializer("Results", {"results": ResultSerializer(many=True)}),
    )
    def post(self, request: Request, slug: str) -> Response:
        """Take a batch of changes. The reply is sent after the commit, and a resend is safe."""
        batch = BatchSerializer(data=request.data)
        batch.is_valid(raise_exception=True)
        device = batch.validated_data.get("device")
        source = device["name"] if device else "REST API"
        now = timezone.now()
        sender = Sender(
            name=self.user.username,
            source=source,
            leads=self.role == Role.LEADER,
            clock_ahead=(device or {}).get("clock", now) - now,
        )
        results = record_json_batch(
            season=self.season, changes=batch.validated_data["changes"], sender=sender
        )
        if device:
            rejected = sum(result["status"] == Status.REJECTED for result in results)
            Device.objects.update_or_create(
                season=self.season,
                device_id=device["id"],
                defaults={
                    "name": device["name"],
                    "user": self.user.username,
                    "session_key": request.session.session_key or "",
                    "waiting": device["waiting"] + rejected,
                    "readiness": device.get("readiness", {}),
                    "reported_at": timezone.now(),
                },
            )
        return Response({"results": results})
