"""Describes the engine's methods in OpenAPI, from their own declarations."""

from typing import Any

from drf_spectacular.plumbing import ResolvedComponent
from pydantic import BaseModel

from apps.core.api.schema import Schema

from ..engine.registry import Method, get_method


class MethodSchema(Schema):
    def _method(self) -> Method:
        view: Any = self.view
        return get_method(view.method_name)

    def _register(self, model: type[BaseModel], mode: Any, suffix: str) -> dict[str, Any]:
        # Methods name their inner models freely, so each method's have a prefix of their own.
        prefix = f"{self._method().name.title().replace('-', '')}{suffix}"
        template = f"#/components/schemas/{prefix}.{{model}}"
        schema = model.model_json_schema(ref_template=template, mode=mode)
        for name, inner in schema.pop("$defs", {}).items():
            full_name = f"{prefix}.{name}"
            self.registry.register_on_missing(
                ResolvedComponent(full_name, ResolvedComponent.SCHEMA, inner, full_name)
            )
        return schema

    def get_description(self) -> str:  # type: ignore[override]
        return self._method().summary

    def get_request_serializer(self) -> Any:
        return {"application/json": self._register(self._method().input_type, "validation", "In")}

    def get_response_serializers(self) -> Any:
        return {200: self._register(self._method().result_type, "serialization", "Out")}
