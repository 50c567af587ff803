"""What clients may rely on, taken from the OpenAPI description.

After an addition to the API, record it: `python -m tests.api.contract`.
"""

import os
from pathlib import Path

SNAPSHOT = Path(__file__).with_name("contract.txt")
_LIMITS = ("minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems", "pattern")
DEMANDS = "demands"


def contract(description):
    """One fact a line. Clients break if a promise goes, or if a demand comes."""
    facts, bodies = set(), _bodies(description)
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            name = operation["operationId"]
            facts.add(f"{name} is {method.upper()} {path}")
            for parameter in operation.get("parameters", []):
                facts |= _taken(name, parameter["name"], parameter["schema"], parameter)
            body = operation.get("requestBody", {})
            for content in body.get("content", {}).values():
                facts |= _taken(name, "body", content["schema"], body)
            for status, response in operation["responses"].items():
                for media, content in response.get("content", {}).items():
                    kinds = _kinds(content["schema"]) if status == "200" else ["an error"]
                    facts |= {f"{name} gives {status} {media}: {kind}" for kind in kinds}
    for name, schema in description["components"]["schemas"].items():
        for key, inner in schema.get("properties", {}).items():
            required = key in schema.get("required", [])
            if name in bodies:
                facts |= _taken(name, key, inner, {"required": required})
                continue
            facts |= {f"{name} has {key}: {kind}" for kind in _kinds(inner)}
            facts |= {f"{name} always has {key}"} if required else set()
            facts |= set() if inner.get("nullable") else {f"{name} never has a null {key}"}
        facts |= {
            f"{name} may be {kind}" for part in schema.get("oneOf", []) for kind in _kinds(part)
        }
    return facts


def breaches(recorded, current):
    known = {fact.split()[0] for fact in recorded}
    gone = {fact for fact in recorded - current if fact.split()[1] != DEMANDS}
    new = {fact for fact in current - recorded if fact.split()[1] == DEMANDS}
    return sorted(gone | {fact for fact in new if fact.split()[0] in known})


def _taken(owner, name, schema, holder):
    facts = {f"{owner} takes {name}: {kind}" for kind in _kinds(schema)}
    facts |= {f"{owner} takes {name}={value}" for value in schema.get("enum", [])}
    facts |= (
        {f"{owner} takes {name} as {schema['default']} by default"}
        if "default" in schema
        else set()
    )
    demands = [f"{limit} {schema[limit]}" for limit in _LIMITS if limit in schema]
    demands += ["listed"] * ("enum" in schema) + ["present"] * bool(holder.get("required"))
    return facts | {f"{owner} {DEMANDS} {name} {demand}" for demand in demands}


def _kinds(schema):
    if "$ref" in schema:
        return [schema["$ref"].rpartition("/")[2]]
    if "allOf" in schema:
        return [kind for part in schema["allOf"] for kind in _kinds(part)]
    inner = schema.get("items") or schema.get("additionalProperties")
    own = schema.get("format") or schema.get("type", "any")
    return [f"{own} of {kind}" for kind in _kinds(inner)] if inner else [own]


def _bodies(description):
    """The schemas that requests are made of."""
    schemas = description["components"]["schemas"]
    pending = [
        op.get("requestBody") for ops in description["paths"].values() for op in ops.values()
    ]
    found = set()
    for part in pending:
        named = {name for name in schemas if f"/schemas/{name}'" in str(part)} - found
        found |= named
        pending += [schemas[name] for name in named]
    return found


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from portal.api.docs import description

    SNAPSHOT.write_text("".join(f"{fact}\n" for fact in sorted(contract(description()))))
