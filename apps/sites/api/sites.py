"""Sites, their policy, members, files and change log."""

from typing import Any

from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, parsers, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import StoredJsonField, Strict, read
from apps.core.views import public_url

from .. import services
from ..access import find
from ..attachments import attach, attachable, withdraw_attachment
from ..files import file_response
from ..filters import MemberFilter, SiteFilter
from ..invitations import issue_link
from ..models import Attachment, Change, Membership, Policy, Role, Site, StoredFile
from .reading import GatedViewSet, SiteView, act, routes
from .serializers import MAX_ID, GatedId, ReasonSerializer, RowSerializer
from .writing import Adds, Edits, OwnRecordView, Removes


class SiteSerializer(RowSerializer):
    currency = serializers.CharField(source="policy.currency", read_only=True)

    class Meta:
        model = Site
        fields = ["id", "name", "description", "units", "currency", "revision"]


class SiteViewSet(Adds, Edits):
    """The sites of which you are a member. Whoever adds one becomes its manager."""

    queryset = Site.objects.select_related("policy")
    serializer_class = SiteSerializer
    filterset_class = SiteFilter
    writer = Role.MANAGER

    def save(self, record: Site, **extras: Any) -> Site:
        return (services.save_site if record.pk else services.create_site)(self.actor, record)


class PolicySerializer(RowSerializer):
    class Meta:
        model = Policy
        fields = [
            "revision", "adopted_at", "basis", "climate", "critical_zone_rule", "forecast_limit",
            "forecast_caps_date", "allow_self_approval", "risk_edition", "risk_target_per_year",
            "risk_cap_lifted", "shell_damage_model", "atmosphere", "management_score",
            "frequency_scale_factor", "liner_factor", "printed_c37", "sensitivity", "leaves_dike",
            "stays_on_site", "stays_on_land", "currency", "cost_factor", "outage_cost_per_day",
            "fines_per_leak", "fire_and_injury_cost", "leak_repair_cost", "leak_outage_days",
            "subsoil_cleanup_per_m3", "groundwater_cleanup_per_m3", "lining_cost",
            "double_bottom_cost_per_m2", "leak_detection_cost", "new_detection_days",
            "storage_value_per_m3",
            "new_floor_cost_per_m2", "patch_cost", "cathodic_protection_cost", "site", "adopted_by",
            "longest_internal_years", "longest_external_thickness_years",
            "longest_external_visual_years", "longest_interval_source", "shortest_run_years",
            "detectable_loss_m3", "detection_days", "detection_reason", "people_per_hectare",
            "cost_per_injury", "equipment_cost_per_m2", "fire_protection", "fire_reading",
            "wind_km_per_h",
        ]  # fmt: skip
        read_only_fields = ["site"]


class PolicyView(OwnRecordView):
    """The site's policy. A manager's edit, even an empty one, adopts it."""

    owner, serializer_class, writer = Site, PolicySerializer, Role.MANAGER
    store = services.adopt_policy

    @staticmethod
    def load(site: Site) -> Policy:
        return Policy.objects.get(site=site)


class MemberSerializer(RowSerializer):
    class Meta:
        model = Membership
        fields = ["id", "revision", "role", "site", "user"]
        read_only_fields = ["site", "user"]


class InvitationSerializer(Strict):
    site = GatedId(queryset=Site.objects.all())
    username = serializers.CharField(max_length=150)
    email = serializers.EmailField(default="", max_length=254)
    role = serializers.ChoiceField(Role.choices)
    same_person = serializers.BooleanField(
        default=False,
        help_text="Gives the role to the account of that name though its address differs, "
        "which otherwise gets 409",
    )


class SignInLinkSerializer(serializers.Serializer):
    sign_in_link = serializers.URLField(read_only=True, help_text="It is shown once")


class NewMemberSerializer(MemberSerializer):
    sign_in_link = serializers.URLField(
        read_only=True, allow_null=True, help_text="For a new account. It is shown once"
    )

    class Meta(MemberSerializer.Meta):
        fields = [*MemberSerializer.Meta.fields, "sign_in_link"]


class MemberViewSet(Edits, Removes):
    """Who has which role."""

    queryset = Membership.objects.all()
    serializer_class = MemberSerializer
    filterset_class = MemberFilter
    writer = Role.MANAGER

    @extend_schema(request=InvitationSerializer, responses={201: NewMemberSerializer})
    def create(self, request: Request) -> Response:
        given = read(InvitationSerializer, request)
        link = services.add_member(self.actor, **given)
        member = given["site"].memberships.get(user=services.account_named(given["username"]))
        response = self.shown(member, status.HTTP_201_CREATED)
        response.data["sign_in_link"] = link and public_url(request, link)
        return response

    @act(None, {201: SignInLinkSerializer})
    def sign_in_link(self, request: Request, pk: str) -> Response:
        """Replaces the member's links, if you manage all of their sites. No mail is sent."""
        link = issue_link(self.actor, self.get_object())
        return Response({"sign_in_link": public_url(request, link)}, status.HTTP_201_CREATED)

    def save(self, record: Membership, **extras: Any) -> None:
        services.save_member(self.actor, record)

    def remove(self, record: Membership) -> None:
        services.remove_member(self.actor, record)


class FileSerializer(RowSerializer):
    class Meta:
        model = StoredFile
        fields = ["id", "name", "size_bytes", "sha256", "stored_at", "site", "stored_by"]


class FileViewSet(GatedViewSet):
    """Uploads and reports."""

    queryset = StoredFile.objects.all()
    serializer_class = FileSerializer
    filter_by = ["sha256"]

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @decorators.action(["GET"], True)
    def content(self, request: Request, pk: str) -> HttpResponseBase:
        return file_response(self.get_object())


class AttachmentSerializer(RowSerializer):
    class Meta:
        model = Attachment
        fields = ["id", "revision", "model", "object_id", "file_sha256", "title", "site", "file"]


class AttachSerializer(Strict):
    model = serializers.ChoiceField(list(attachable()))
    object_id = serializers.IntegerField(min_value=1, max_value=MAX_ID)
    file = serializers.FileField()
    title = serializers.CharField(max_length=200, default="")


class AttachmentViewSet(GatedViewSet):
    """Photos and documents that support other records."""

    queryset = Attachment.objects.all()
    serializer_class = AttachmentSerializer
    filter_by = ["model", "object_id"]
    parser_classes = [parsers.MultiPartParser]
    writer = Role.OPERATOR

    @extend_schema(request=AttachSerializer, responses={201: AttachmentSerializer})
    def create(self, request: Request) -> Response:
        given = read(AttachSerializer, request)
        record = find(request, attachable()[given.pop("model")], given.pop("object_id"))
        return self.shown(attach(self.actor, record, **given), status.HTTP_201_CREATED)

    @act(
        ReasonSerializer, {204: None}, writer=Role.ENGINEER, parser_classes=SiteView.parser_classes
    )
    def withdraw(self, request: Request, pk: str) -> Response:
        """Takes a wrong file off its record, and off this list. The change log keeps it."""
        attachment = self.get_object()
        withdraw_attachment(self.actor, attachment, read(ReasonSerializer, request)["reason"])
        return Response(status=status.HTTP_204_NO_CONTENT)


class ChangeSerializer(RowSerializer):
    before = StoredJsonField(allow_null=True)
    after = StoredJsonField(allow_null=True)

    class Meta:
        model = Change
        fields = [
            "id", "before", "after", "sequence", "recorded_at", "actor_name", "action", "model",
            "object_id", "object_name", "tank_id", "previous_sha256", "sha256", "site",
        ]  # fmt: skip


class ChangeViewSet(GatedViewSet):
    """The change log: who wrote what, and when."""

    queryset = Change.objects.all()
    serializer_class = ChangeSerializer
    filter_by = ["model", "object_id", "tank_id"]


urlpatterns = [
    path("sites/<int:pk>/policy/", PolicyView.as_view(), name="policy"),
    *routes(
        sites=SiteViewSet,
        members=MemberViewSet,
        files=FileViewSet,
        attachments=AttachmentViewSet,
        changes=ChangeViewSet,
    ),
]
