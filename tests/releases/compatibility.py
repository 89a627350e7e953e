"""Finds what a later interface takes away from a released one. Additions are allowed."""

from inspect import Parameter, signature

LOWER_BOUNDS = ("minimum", "minLength", "minItems", "minProperties")
UPPER_BOUNDS = ("maximum", "maxLength", "maxItems", "maxProperties")


def call_faults(released, value):
    """Why a call written for the `released` parameters would fail, or bind otherwise, now."""
    now = signature(value).parameters
    kinds = {each.kind for each in now.values()}
    by_place = [name for name, each in now.items() if each.kind <= Parameter.POSITIONAL_OR_KEYWORD]
    words = released.split()
    keyword_only = False
    for place, word in enumerate(words):
        name = word.strip("*?")
        if word.startswith("*"):
            keyword_only = True
            kind = Parameter.VAR_KEYWORD if word.startswith("**") else Parameter.VAR_POSITIONAL
            if name and kind not in kinds:
                yield f"{word} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif not keyword_only and by_place[place : place + 1] != [name]:
            yield f"{name} is no longer argument {place + 1}"
    for name, each in now.items():
        gathers = each.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
        if each.default is each.empty and not gathers and name not in words:
            yield f"{name} is now required"


def command_faults(released, now):
    for command, arguments in released.items():
        if command not in now:
            yield f"{command} is gone"
            continue
        for name, old in arguments.items():
            if name not in now[command]:
                yield f"{command}: {name} is gone"
            elif now[command][name]["takes_value"] != old["takes_value"]:
                yield f"{command}: {name} is given otherwise"
        for name, new in now[command].items():
            if new["required"] and not arguments.get(name, {}).get("required"):
                yield f"{command}: {name} is now required"


class OpenApiComparison:
    """Compares schemas by what they hold, so a component may be renamed."""

    def __init__(self, released, now):
        self.released, self.now = released, now
        self._compared = {}

    def faults(self):
        for path, operations in self.released["paths"].items():
            for method, old in operations.items():
                new = self.now["paths"].get(path, {}).get(method)
                faults = self._operation_faults(old, new) if new else ["is gone"]
                yield from (f"{method.upper()} {path} {fault}" for fault in faults)

    def _operation_faults(self, old, new):
        old_parameters, new_parameters = _parameters_as_object(old), _parameters_as_object(new)
        yield from self._schema_faults(old_parameters, new_parameters, sent=True)
        old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield "now needs a body"
        yield from self._content_faults("request", old_body, new_body, sent=True)
        for status, response in old["responses"].items():
            if status not in new["responses"]:
                yield f"{status} is gone"
                continue
            yield from self._content_faults(status, response, new["responses"][status], sent=False)

    def _content_faults(self, place, old, new, sent):
        for media, content in old.get("content", {}).items():
            if media not in new.get("content", {}):
                yield f"{place} {media} is gone"
                continue
            faults = self._schema_faults(content["schema"], new["content"][media]["schema"], sent)
            yield from (f"{place}{fault}" for fault in faults)

    def _schema_faults(self, old, new, sent):
        """`sent` is true of what a client sends, and false of what it reads."""
        key = (repr(old), repr(new), sent)
        if key not in self._compared:
            self._compared[key] = []  # Ends the walk through a schema that holds itself.
            old_forms, new_forms = _forms(old, self.released), _forms(new, self.now)
            faults = []
            for form in old_forms:
                tries = (list(self._form_faults(form, other, sent)) for other in new_forms)
                faults += min(tries, key=len)
            old_types = {form.get("type") for form in old_forms}
            if not sent and None not in old_types:
                added = {form.get("type") for form in new_forms} - old_types
                faults += [f" may now be {kind}" for kind in added]
            self._compared[key] = faults
        return self._compared[key]

    def _form_faults(self, old, new, sent):
        for word in ("type", "format"):
            if word in old and old[word] != new.get(word):
                yield f" was {old[word]}, and is {new.get(word)}"
                return
        if "enum" in new:
            lost = [value for value in old.get("enum", ()) if value not in new["enum"]]
            yield from (f" lost the value {value!r}" for value in lost)
        if sent:
            yield from _narrowings(old, new)
        for part in ("items", "additionalProperties"):
            if isinstance(old.get(part), dict) and isinstance(new.get(part), dict):
                yield from self._schema_faults(old[part], new[part], sent)
        yield from self._property_faults(old, new, sent)

    def _property_faults(self, old, new, sent):
        fields = new.get("properties", {})
        for name, schema in old.get("properties", {}).items():
            if name not in fields:
                yield f".{name} is gone"
                continue
            closed = "readOnly" if sent else "writeOnly"
            if schema.get(closed):
                continue
            if fields[name].get(closed):
                yield f".{name} is now {closed}"
            yield from (
                f".{name}{each}" for each in self._schema_faults(schema, fields[name], sent)
            )
        was_required, is_required = set(old.get("required", ())), set(new.get("required", ()))
        if sent:
            added = [
                name for name in is_required - was_required if not fields[name].get("readOnly")
            ]
            yield from (f".{name} is now required" for name in added)
        else:
            yield from (f".{name} may now be absent" for name in was_required - is_required)


def _parameters_as_object(operation):
    named = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _forms(schema, document):
    """The alternatives that a schema allows, with references followed and null as one of them."""
    if "$ref" in schema:
        forms = _forms(document["components"]["schemas"][schema["$ref"].split("/")[-1]], document)
    elif parts := schema.get("oneOf") or schema.get("anyOf") or schema.get("allOf"):
        forms = [form for part in parts for form in _forms(part, document)]
    elif isinstance(schema.get("type"), list):
        forms = [schema | {"type": kind} for kind in schema["type"]]
    elif "const" in schema:
        forms = [schema | {"enum": [schema["const"]]}]
    else:
        forms = [schema]
    return [*forms, {"type": "null"}] if schema.get("nullable") else forms


def _narrowings(old, new):
    if "enum" in new and "enum" not in old:
        yield " now takes only some values"
    for bound in LOWER_BOUNDS:
        if bound in new and (bound not in old or new[bound] > old[bound]):
            yield f" has a higher {bound}"
    for bound in UPPER_BOUNDS:
        if bound in new and (bound not in old or new[bound] < old[bound]):
            yield f" has a lower {bound}"
