"""A site's open questions and their answers, and how many assessments are waiting."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import ObjectField, Strict, read
from apps.sites.access import find
from apps.sites.api.reading import SiteView
from apps.sites.api.serializers import MAX_ID
from apps.sites.models import Role, Site
from apps.tanks.models import Product

from ..completion.answers import Answer, answer_questions
from ..completion.forms import TICK_BOXES, AnswerForm
from ..completion.questions import questions_of
from ..completion.ranking import OpenQuestion, dates_needing_data, open_questions
from ..completion.records import Question, site_records
from ..services.queue import waiting_assessments

MAX_ANSWERS = 100


class AnswerFieldSerializer(serializers.Serializer):
    name = serializers.CharField()
    choices = serializers.ListField(child=serializers.JSONField(), help_text="Empty: any value")


class OpenQuestionSerializer(serializers.Serializer):
    question = serializers.CharField()
    fact = serializers.CharField()
    title = serializers.CharField()
    text = serializers.CharField()
    dates = serializers.IntegerField(help_text="How many wait on it")
    tanks = serializers.ListField(child=serializers.IntegerField())
    takes = AnswerFieldSerializer(many=True, help_text="None if it is entered tank by tank")


class OpenQuestionsSerializer(serializers.Serializer):
    dates_needing_data = serializers.IntegerField()
    questions = OpenQuestionSerializer(many=True)


class OwnAnswerSerializer(Strict):
    tank = serializers.IntegerField(min_value=1, max_value=MAX_ID)
    values = ObjectField(help_text="Empty leaves it open for this tank")


class SiteAnswerSerializer(Strict):
    question = serializers.CharField(max_length=60)
    values = ObjectField(default=dict, help_text="For every tank that lacks them, in SI")
    tanks = OwnAnswerSerializer(many=True, default=list, help_text="Those that differ")
    remember = serializers.BooleanField(default=True, help_text="As the default for new tanks")


class SiteAnswersSerializer(Strict):
    answers = SiteAnswerSerializer(many=True, min_length=1, max_length=MAX_ANSWERS)  # type: ignore[call-arg]


class AnsweredSerializer(serializers.Serializer):
    tank_count = serializers.IntegerField()
    record_count = serializers.IntegerField()
    left_open = serializers.ListField(child=serializers.CharField())
    unreached = serializers.IntegerField(help_text="Tanks past the limit: send it again for them")


class QueueSerializer(serializers.Serializer):
    waiting = serializers.IntegerField()


def _choices(field: Any) -> list[Any]:
    as_sent = getattr(field, "coerce", str)
    return [as_sent(value) for value, _label in getattr(field, "choices", ()) if value]


def _plain(asked: OpenQuestion) -> dict[str, Any]:
    fields = AnswerForm(question=asked.question).fields if asked.question else {}
    return {
        "question": asked.key,
        "fact": asked.fact,
        "title": str(asked.title),
        "text": str(asked.text),
        "dates": asked.date_count,
        "tanks": [each.tank.pk for each in asked.tanks],
        "takes": [{"name": name, "choices": _choices(field)} for name, field in fields.items()],
    }


def _values(question: Question, given: dict[str, Any], place: str) -> dict[str, Any]:
    for name, value in given.items():
        if name not in question.fields:
            raise exceptions.ValidationError({f"{place}.{name}": _("There is no such field.")})
        is_flag = name in (*TICK_BOXES, "release_barrier")
        if value is not None and (
            isinstance(value, dict | list) or isinstance(value, bool) != is_flag
        ):
            raise exceptions.ValidationError({f"{place}.{name}": _("This is of the wrong type.")})
    form = AnswerForm(given, question=question)
    if not form.is_valid():
        raise exceptions.ValidationError({place: dict(form.errors)})
    return form.values()


def _answers(site: Site, sent: list[dict[str, Any]]) -> list[Answer]:
    tanks = site_records(site)
    tank_ids = {records.tank.pk for records in tanks}
    questions = {question.key: question for question in questions_of(tanks)}
    answers = []
    for index, given in enumerate(sent):
        place = f"answers.{index}"
        if (question := questions.pop(given["question"], None)) is None:
            fault = _("There is no such question, or it is answered twice.")
            raise exceptions.ValidationError({f"{place}.question": fault})
        own = {}
        for number, one in enumerate(given["tanks"]):
            if one["tank"] not in tank_ids or question.model is Product:
                fault = _("This question takes no answer for that tank.")
                raise exceptions.ValidationError({f"{place}.tanks.{number}.tank": fault})
            own[one["tank"]] = _values(question, one["values"], f"{place}.tanks.{number}.values")
        values = _values(question, given["values"], f"{place}.values")
        answers.append(Answer(question.key, values, own, given["remember"]))
    return answers


class QuestionsView(SiteView):
    @extend_schema(responses=OpenQuestionsSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The facts that the site's assessments had to assume; first those that most dates need."""
        site = find(request, Site, pk)
        questions = [_plain(asked) for asked in open_questions(site)]
        return Response({"dates_needing_data": dates_needing_data(site), "questions": questions})

    @extend_schema(request=SiteAnswersSerializer, responses=AnsweredSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Fills only what is unknown, with all the answers or none, and queues the assessments."""
        site = find(request, Site, pk, Role.ENGINEER)
        answers = _answers(site, read(SiteAnswersSerializer, request)["answers"])
        return Response(AnsweredSerializer(answer_questions(self.actor, site, answers)).data)


class QueueView(SiteView):
    @extend_schema(responses=QueueSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How many of the site's tanks wait to be assessed."""
        return Response({"waiting": waiting_assessments(find(request, Site, pk))})


urlpatterns = [
    path("sites/<int:pk>/questions/", QuestionsView.as_view(), name="site-questions"),
    path("sites/<int:pk>/assessment-queue/", QueueView.as_view(), name="assessment-queue"),
]
