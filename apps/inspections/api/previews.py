"""What every preview gives: faults, questions, warnings, and the effect on the tank."""

from rest_framework import serializers


class ChoiceSerializer(serializers.Serializer):
    value = serializers.CharField(allow_blank=True)
    label = serializers.CharField()  # type: ignore[assignment]


class FileFaultSerializer(serializers.Serializer):
    message = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True, allow_blank=True)


class QuestionSerializer(FileFaultSerializer):
    option = serializers.CharField(help_text="The option that answers it")
    choices = ChoiceSerializer(many=True)


class PreviewColumnSerializer(serializers.Serializer):
    name = serializers.CharField(allow_blank=True)
    role = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_null=True)
    quantity = serializers.CharField(allow_null=True)


class NoticeSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()


class DateEffectSerializer(serializers.Serializer):
    kind = serializers.CharField()
    before_on = serializers.DateField(allow_null=True)
    before_reason = serializers.CharField(allow_blank=True)
    after_on = serializers.DateField()
    after_reason = serializers.CharField()
    needs_approval = serializers.BooleanField(help_text="It is in force only once approved")


class ImportEffectSerializer(serializers.Serializer):
    inspected_on = serializers.DateField(help_text="The day for which it was tried")
    dates = DateEffectSerializer(many=True)
    fit_before = serializers.BooleanField(allow_null=True)
    fit_after = serializers.BooleanField(allow_null=True)
    unfit_reasons = serializers.ListField(child=serializers.CharField())
    closes_nothing = serializers.BooleanField(help_text="It counts as no inspection that is due")
    unknown = serializers.CharField(allow_blank=True, help_text="Why there are no figures")
