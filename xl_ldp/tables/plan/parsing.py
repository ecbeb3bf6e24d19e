"""A plan from a TOML file, a mapping or the flags. Everything is checked here, at the door."""

import difflib
import re
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from xl_ldp.estimation.errors import InputError
from xl_ldp.tables.plan.plan import (
    KEYS,
    LABEL_KEYS,
    REGISTER_KEYS,
    ROLES,
    TABLE_KEYS,
    Plan,
    label_key,
    lists,
)

OPTIONS = ("columns", "month", "until", "records", "default_grades", "date_order", "first_year")


def plan_from_toml(content: str, name: str = "The plan") -> Plan:
    try:
        mapping = tomllib.loads(content)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        lines = content.rstrip().split("\n")
        number = re.search(r"at line (\d+)", str(error))
        shown = lines[min(int(number[1]), len(lines)) - 1 if number else -1].strip()
        raise InputError(
            f"{name} is not TOML: {error}, in {shown!r:.80}. Give each key once, with its texts "
            'in quotes, as in withdrawn = ["WO"].'
        ) from None
    places = {key: f"{name}, line {line}: {key}" for key, line in _line_numbers(content).items()}
    return plan_from_mapping(mapping, places)


def plan_from_options(**options: Any) -> Plan:
    """From the flags, or the keywords of the same names. None leaves one unset."""
    if unknown := options.keys() - {*OPTIONS}:
        raise InputError(f"{unknown.pop()!r} is no reading option. Give {', '.join(OPTIONS)}.")
    given = {key: value for key, value in options.items() if value is not None}
    grades = given.get("default_grades")
    if isinstance(grades, Collection) and not len(grades):
        del given["default_grades"]
    places = {key: "--" + key.replace("_", "-") for key in given}
    places["default_grades"] = "--default-grade"
    if isinstance(given.get("columns"), Mapping):
        places |= {f"columns.{role}": f"--column {role}" for role in given["columns"]}
    plan = plan_from_mapping(given, places)
    return replace(plan, places={key: places[key] for key in plan.entries()})


def plan_from_mapping(mapping: Mapping[str, Any], places: Mapping[str, str] | None = None) -> Plan:
    """`places` says by dotted key how a message names an entry, with its line or cell."""
    plan, values = Plan(places=places or {}), dict[str, Any]()

    for key, value in mapping.items():
        from xl_ldp.tables.plan.checking import checked

        _require_known(plan.where(key), key, KEYS, "key of a plan")
        if value is None:
            continue
        values[key] = checked(value, plan.where(key), key)
        for name, each in values[key].items() if key in TABLE_KEYS else ():
            place = plan.where(f"{key}.{name}")
            if key == "columns":
                _require_known(place, name, ROLES, "role of a column")
            if key == "register":
                _require_known(place, name, REGISTER_KEYS, "key of the register")
            values[key][name] = checked(each, place, key, name)
    plan = replace(plan, **values)
    _require_one_meaning(plan)
    _require_whole_register(plan)
    return plan


def _require_known(place: str, key: object, known: Collection[str], what: str) -> None:
    if key not in known:
        near = difflib.get_close_matches(str(key), known, 1)
        advice = f"Did you mean {near[0]}?" if near else f"Give one of: {', '.join(known)}."
        if key in KEYS:
            advice = "Move that line above the first [table]."
        raise InputError(f"{place}: {key!r:.60} is not a {what}. {advice}")


def _require_one_meaning(plan: Plan) -> None:
    labels = {key: getattr(plan, key) or () for key in LABEL_KEYS}
    labels["default_grades"] = [*{label_key(x): x for x in labels["default_grades"]}.values()]
    flags = {"missing": plan.missing or (), "default_flags": plan.default_flags or ()}
    headings = {f"columns.{role}": texts for role, texts in plan.claimed_headings.items()}
    for meanings in (labels, flags, headings | {"ignore": plan.ignore or ()}):
        first: dict[str, str] = {}
        for key, texts in meanings.items():
            for text in texts:
                if label_key(text) in first:
                    raise InputError(
                        f"{plan.where(key)} has {text!r:.60}, which {first[label_key(text)]} has "
                        "already. Give each label one meaning, and each role its own heading."
                    )
                first[label_key(text)] = key
    for heading, values in plan.drop.items():
        kept = [v for name, texts in plan.keep.items() if lists([heading], name) for v in texts]
        if both := [value for value in values if lists(kept, value)]:
            raise InputError(
                f"{plan.where(f'drop.{heading}')} has {both[0]!r:.60}, which keep has too. "
                "Remove it from one of them."
            )
    if len({*map(label_key, plan.rename)}) < len(plan.rename):
        raise InputError(f"{plan.where('rename')} has a grade twice. Give each one new name.")


def _require_whole_register(plan: Plan) -> None:
    given = {key for key, texts in plan.register.items() if texts}
    if given and not (given & {"sheet", "file"} and {"obligor", "default_date"} <= given):
        raise InputError(
            f"{plan.where(f'register.{min(given)}')} is not enough for a register. Give its sheet "
            "or file, and the headings of its obligor and its default_date."
        )


def _line_numbers(text: str) -> dict[str, int]:
    """By dotted key. tomllib keeps no positions, so each line's key is parsed on its own."""
    numbers: dict[str, int] = {}
    table: list[str] = []
    for number, line in enumerate(text.split("\n"), start=1):
        header = re.match(r"\s*\[\[?([\w\s.\"'-]+)\]\]?\s*(#|$)", line)
        key = re.match(r"""((?:"[^"]*"|'[^']*'|[^=#"'])+)=""", line)
        if not (found := header or key):
            continue
        with suppress(tomllib.TOMLDecodeError):
            nested: Any = tomllib.loads(f"{found[1]} = 0")
            path = [] if header else [*table]
            while isinstance(nested, dict):
                ((name, nested),) = nested.items()
                path.append(name)
                numbers.setdefault(".".join(path), number)
            table = path if header else table
    return numbers
