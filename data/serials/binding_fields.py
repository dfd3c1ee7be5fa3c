"""A holding's binding instructions, between a form or a row and its columns."""

from shoka.data.rules.serials.binding_instructions import (
    TREATMENTS,
    Instructions,
    is_for_good,
    read_months,
    read_unit_size,
    split_treatment,
)
from shoka.data.rules.serials.run_text import write_unbound
from shoka.data.rules.values.entry import Entry
from shoka.data.rules.values.messages import _, ngettext
from shoka.data.serials.card import Card


def binding_columns(entry: Entry) -> dict[str, object]:
    usual = Instructions()
    treatment, retention = split_treatment(entry.text("binding"))
    kept_as = entry.read("binding", lambda _text: TREATMENTS.read(treatment)) or usual.treatment
    if retention:
        months = entry.read("binding", lambda _text: read_months(retention))
    elif is_for_good(entry.text("retention")) and kept_as != "discard":
        months = None
    else:
        months = entry.read("retention", read_months)
    if entry.lenient and months is not None and not treatment:
        kept_as = "discard"
        entry.examples["retention"] = _("A title that is kept for a stated time is to be discarded after it.")
    return {
        "treatment": kept_as,
        "binding_unit": str(entry.read("binding_unit", read_unit_size) or usual.unit),
        "retention_months": usual.retention_months if months is None else months,
        "colour": entry.text("cover_colour"),
        "lettering": entry.text("lettering"),
        "title_page": entry.choice("title_page", usual.title_page),
    }


def binding_values(card: Card) -> dict[str, str]:
    instructions = card.holding.instructions
    has_retention = (
        instructions.treatment == "discard"
        or instructions.retention_months != Instructions().retention_months
    )
    return {
        "binding": instructions.treatment,
        "binding_unit": instructions.unit.label,
        "retention": ngettext("{count} month", "{count} months", count=instructions.retention_months)
        if has_retention
        else "",
        "cover_colour": instructions.colour,
        "lettering": instructions.lettering,
        "title_page": instructions.title_page,
        "unbound": write_unbound([sequence.own.runs for sequence in card.sequences]),
    }
