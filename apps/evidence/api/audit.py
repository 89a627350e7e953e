"""What the auditor's page counts, audit notes, and documents on file."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.sites.access import find
from apps.sites.api.reading import act, routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Adds
from apps.sites.models import Role, Site
from apps.tanks.models import Status

from ..audit_topics import TOPICS
from ..filters import DocumentFilter, NoteFilter
from ..models import AuditNote, Document
from ..services import documents, notes
from ..services.punctuality import punctuality


class PunctualitySerializer(serializers.Serializer):
    inspections = serializers.CharField(source="label")
    on_time = serializers.IntegerField()
    made = serializers.IntegerField()


class OnFileSerializer(serializers.Serializer):
    kind = serializers.CharField()
    on_file = serializers.IntegerField()
    wanted = serializers.IntegerField()


class AuditSerializer(serializers.Serializer):
    counts = serializers.DictField(child=serializers.IntegerField(), help_text=", ".join(TOPICS))
    punctuality = PunctualitySerializer(many=True)
    documents = OnFileSerializer(many=True)


@extend_schema(responses=AuditSerializer)
@api_view(["GET"])
def audit(request: Request, pk: int) -> Response:
    """The figures of the auditor's page."""
    site = find(request, Site, pk)
    tank_ids = set(site.tanks.exclude(status=Status.RETIRED).values_list("pk", flat=True))
    figures = {
        "counts": {key: topic.rows(site).count() for key, topic in TOPICS.items()},
        "punctuality": punctuality(site),
        "documents": documents.checklist(site, tank_ids),
    }
    return Response(AuditSerializer(figures).data)


class AuditNoteSerializer(RowSerializer):
    class Meta:
        model = AuditNote
        fields = [
            "id", "revision", "subject", "text", "state", "raised_at", "answer", "answered_at",
            "closed_at", "site", "tank", "raised_by", "answered_by", "closed_by",
        ]  # fmt: skip
        read_only_fields = ["answer"]


class ReplySerializer(Strict):
    answer = serializers.CharField(max_length=5000)
    close = serializers.BooleanField(default=False)


class AuditNoteViewSet(Adds):
    """Points that an auditor raises, and that the operator answers and closes."""

    queryset = AuditNote.objects.all()
    serializer_class = AuditNoteSerializer
    filterset_class = NoteFilter
    adder = Role.AUDITOR

    def add(self, data: Any) -> Any:
        if not self.actor.memberships.exclude(role=Role.OPERATOR).exists():
            raise PermissionDenied(notes.NO_NOTES)
        return super().add(data)

    def save(self, record: AuditNote, **extras: Any) -> AuditNote:
        return notes.raise_note(self.actor, record.site, record.subject, record.text, record.tank)

    @act(ReplySerializer)
    def answer(self, request: Request, pk: str) -> Response:
        note = self.get_object()
        return self.shown(notes.answer_note(self.actor, note, **read(ReplySerializer, request)))


class DocumentSerializer(RowSerializer):
    upload = serializers.FileField(write_only=True, required=False)

    class Meta:
        model = Document
        fields = [
            "id", "upload", "revision", "kind", "title", "kept_at", "file_sha256", "filed_at",
            "withdrawn_at", "site", "tank", "file",
        ]  # fmt: skip


class DocumentViewSet(Adds):
    """Documents on file: each is uploaded, or says where it is kept."""

    queryset = Document.objects.all()
    serializer_class = DocumentSerializer
    filterset_class = DocumentFilter

    def save(self, record: Document, **extras: Any) -> Document:
        return documents.file_document(self.actor, record, extras.get("upload"))

    @act()
    def withdraw(self, request: Request, pk: str) -> Response:
        return self.shown(documents.withdraw_document(self.actor, self.get_object()))


urlpatterns = [
    path("sites/<int:pk>/audit/", audit, name="audit"),
    *routes(audit_notes=AuditNoteViewSet, documents=DocumentViewSet),
]
