"""Reading MARC holdings: 852, patterns in 853-855 or 891, runs in 863, and statements in 866-868.

Nothing that the record calls lacking, unpublished, replaced or gone counts as held. A run whose notes speak of a gap
that cannot be placed is kept for review.
"""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain

import pymarc

from shoka.data.exchange.marc import own_notes
from shoka.data.exchange.marc.breaks import Break, coded_breaks, cut_volumes, weigh, worded_breaks
from shoka.data.exchange.marc.coded_runs import run_of
from shoka.data.exchange.marc.copies_in import absence_noted, koha_copy, koha_items, unknown_state
from shoka.data.exchange.marc.fields import OWN_SOURCE, control, in_full, is_holdings, link_of, text_of
from shoka.data.exchange.marc.holding_groups import owners_unknown
from shoka.data.rules.reading.combining import combine, details_among, disputed_in, gaps_under_summaries
from shoka.data.rules.reading.gap_notes import (
    casts_doubt,
    is_unknown_state,
    names_issues,
    says_not_here,
    says_only_gone,
    says_only_lacking,
    says_only_not_yet,
)
from shoka.data.rules.reading.reading import Reading
from shoka.data.rules.reading.run_statements import read_lacks, read_statement, speaks_of_gaps
from shoka.data.rules.serials import places
from shoka.data.rules.serials.coverage import only_real
from shoka.data.rules.serials.numbering import Numbering, Stretch
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.patterns.pattern import Pattern
from shoka.data.rules.serials.runs import DATED, HELD, LACKING, UNBOUND, VAGUE, Run
from shoka.data.rules.serials.statements import write_places
from shoka.data.rules.values.errors import BadInput
from shoka.data.rules.values.messages import _
from shoka.data.rules.values.spans import Spans
from shoka.data.serials.lots import spans_of

STATUS_CODES = {"3": "on-order", "4": "current", "5": "cancelled", "2": "ceased"}
METHOD_CODES = {"p": "purchase", "g": "gift", "e": "exchange"}
_NOT_PUBLISHED, _SEE_THE_TEXT = "4", "23"  # second indicators of 863
_SUMMARY_LEVEL = "3"  # its first
_NOT_ALL_KEPT, _INCOMPLETE = "234567", "23"  # 008/12 and 008/16


@dataclass
class MarcHolding:
    values: dict[str, str]
    reading: Reading = field(default_factory=Reading)
    patterns: list[tuple[int, Pattern, str]] = field(default_factory=list)  # sequence, pattern, first issue
    unread: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # which no statement counts
    warnings: list[str] = field(default_factory=list)
    is_own: bool = False  # Shoka wrote it
    prefers_whole: bool = False
    nii_code: str = ""  # of its location, as a form takes it
    never_published: list[tuple[int, Run]] = field(default_factory=list)  # each with its sequence
    no_gaps: dict[int, Spans] = field(default_factory=dict)  # by sequence: what is neither held nor wanted
    parts: dict[int, list[str]] = field(default_factory=dict)  # likewise: Shoka's notes, which name days


def pattern_of(marc_field: pymarc.Field, frequency: str) -> Pattern:
    """With the title's frequency, if the pattern states none."""
    tag = (marc_field.get("9") or "853") if marc_field.tag == "891" else marc_field.tag
    text = " ".join(
        f"${each.code} {each.value}" for each in marc_field.subfields if each.code not in "2368nt9"
    )
    text += f" $w {frequency}" if frequency and not marc_field.get("w") and tag == "853" else ""
    return read_pattern(text if tag == "853" else f"{tag} {text}")


def read_holding(marc: pymarc.Record, group: list[pymarc.Field], frequency: str) -> MarcHolding:
    return _Reader(marc, group, frequency).read()


class _Reader:
    def __init__(self, marc: pymarc.Record, group: list[pymarc.Field], frequency: str) -> None:
        self._marc, self._group, self._frequency = marc, group, frequency
        self._shelf = next(iter(self._tagged("852")), pymarc.Field("852"))
        fixed = control(marc, "008") if is_holdings(marc) else ""
        self._fixed = fixed.ljust(17)
        self._is_own = control(marc, "003") == OWN_SOURCE
        self._holding = MarcHolding(self._values(), is_own=self._is_own)
        self._holding.prefers_whole = own_notes.WHOLE_NUMBERS in self._private
        self._holding.nii_code = "".join(own_notes.after(own_notes.NII_CODE, self._private)[:1])
        self._sequences: dict[str, int] = {}  # by link number
        self._patterns: dict[str, Pattern] = {}
        self._breaks: dict[int, list[Break]] = defaultdict(list)  # by sequence
        self._implied = Spans()  # gaps that no field names, and that one leaves out
        self._gap_notes: list[str] = []  # to be placed once the whole run is known

    def _tagged(self, *tags: str) -> list[pymarc.Field]:
        return [each for each in self._group if each.tag in tags]

    @property
    def _private(self) -> list[str]:
        return self._shelf.get_subfields("x")

    def _values(self) -> dict[str, str]:
        shelf = self._shelf
        notes = [note for note in shelf.get_subfields("x", "z") if not note.startswith(own_notes.IN_852)]
        values = {
            "location": text_of(shelf, "b") or text_of(shelf, "c") or text_of(shelf, "a"),
            "call_number": text_of(shelf, "khijm"),
            "check_in_note": " ".join((text_of(shelf, "c") if shelf.get("b") else "", *notes)),
            "status": STATUS_CODES.get(self._fixed[6], ""),
            "method": METHOD_CODES.get(self._fixed[7], ""),
            "next_issue": "".join(own_notes.after(own_notes.NEXT_ISSUE, self._private)[:1]),
            "last_issue": "".join(own_notes.after(own_notes.LAST_ISSUE, self._private)[:1]),
        }
        for item in koha_items(self._marc)[:1] if not shelf.subfields else ():
            values |= {name: koha_copy(item)[name] for name in ("branch", "location", "call_number")}
        return values

    def read(self) -> MarcHolding:
        holding = self._holding
        self._read_patterns()
        statements = [each for each in self._tagged("866") if not self._is_own]
        coded = [
            each for each in self._tagged("863") if not any(_replaces(text, each) for text in statements)
        ]
        branches = {item.get("a") for item in koha_items(self._marc)}
        if owners_unknown(self._marc) or (len(branches) > 1 and not self._shelf.subfields):
            holding.unread += filter(
                None, (*map(in_full, coded), *(text_of(each, "az") for each in statements))
            )
            coded, statements = [], []
        readings = self._read_coded(coded)
        worded = self._read_statements(statements, has_coded=bool(readings))
        summaries = {in_full(each) for each in coded if each.indicator1 == _SUMMARY_LEVEL}
        sources = [
            [each for text, each in readings if (text in summaries) == wanted] for wanted in (True, False)
        ]
        sources += [[each] for _text, each in worded] + [details_among([each for _text, each in worded])]
        readings += worded
        holding.reading, misfits = combine([each for each in readings if each[1].sequences])
        if len(holding.reading.sequences) == 1 and not misfits:
            self._compare_sources(sources)
        holding.unread += misfits
        holding.notes += filter(
            None, (text_of(each, "abcijkz") for each in self._tagged("864", "865", "867", "868"))
        )
        if self._is_own:
            self._read_own_notes()
        else:
            self._name_replaced(coded)
            self._heed(self._shelf)
            self._gap_notes += filter(says_only_gone, self._shelf.get_subfields("c"))
            self._heed_items(coded)
            self._place_gaps([text for text, _reading in readings if text not in misfits])
        return holding

    def _compare_sources(self, sources: list[list[Reading]]) -> None:
        """A summary fills no gap that the detail shows. Where the two merely differ, there is a warning."""
        runs, numbering = self._holding.reading.sequences[0], self._numbering(0)
        gaps = gaps_under_summaries(sources, numbering)
        self._implied |= spans_of(gaps, LACKING) - spans_of(runs, LACKING)
        runs += gaps
        if disputed := only_real(disputed_in(sources, runs), numbering):
            reason = _(
                "Its fields differ on {issues}. Compare it with the shelf.", issues=write_places(disputed)
            )
            self._holding.warnings.append(reason)

    def _name_replaced(self, kept: list[pymarc.Field]) -> None:
        """Those 863s that reach beyond the 866 which stands in their place."""
        stated = Spans(run.reach for run in chain(*self._holding.reading.sequences))
        for coded in self._tagged("863") if stated else ():
            run = None if any(coded is each for each in kept) else self._run_of(coded)
            if run and not stated.first <= run.first <= run.reach.last <= stated.last:
                reason = _("An 866 stands in place of '{text}', which is not counted.", text=in_full(coded))
                self._holding.warnings.append(reason)

    def _heed(self, noted: pymarc.Field) -> None:
        """Its notes that speak of gaps are placed later. Any other on a run may say so in words not known here."""
        for note in noted.get_subfields("z", "x"):
            if casts_doubt(note):
                self._gap_notes.append(note)
            elif names_issues(note) or (noted.tag != "852" and not self._is_own):
                self._holding.warnings.append(_("The note '{text}' was not taken for a gap.", text=note))

    def _items_of(self, coded: pymarc.Field) -> list[pymarc.Field]:
        def is_linked(item: pymarc.Field) -> bool:
            return any(item.get(code) and item.get(code) == coded.get(code) for code in "8p")

        return list(filter(is_linked, self._tagged("876")))

    def _heed_items(self, coded: list[pymarc.Field]) -> None:
        """An item that is not here leaves a gap, unless another copy of it is."""
        present = {text_of(each, "3") for each in self._tagged("876") if not _is_absent(each)}
        linked = [item for each in coded for item in self._items_of(each)]
        for item in self._tagged("876"):
            if not _is_absent(item):
                self._heed_present(item)
            elif text_of(item, "3") not in ("", *present):
                self._gap_notes.append(f"lacks {text_of(item, '3')}")
            elif not text_of(item, "3") and not any(item is each for each in linked):
                self._gap_notes.append(f"876 {text_of(item, 'pj')}")

    def _heed_present(self, item: pymarc.Field) -> None:
        named = text_of(item, "3p")
        if is_unknown_state(state := text_of(item, "j")):
            self._holding.warnings.append(unknown_state(named, state))
        for code, note in item.subfields:
            if code in "xz" and casts_doubt(note):
                self._gap_notes += [f"876 {named}", note]

    def _read_patterns(self) -> None:
        index, series = 0, None
        for each in self._tagged("853", "854", "855"):
            note = each.get("n") or ""
            if each.tag == "853":
                is_new_series = not self._is_own and series not in (None, _series_of(each))
                index += is_new_series or note.startswith(own_notes.NEW_NUMBERING.strip())
                series = _series_of(each)
                self._sequences[link_of(each)] = index
            if self._is_own and own_notes.USUAL_CAPTIONS in note:
                self._take_frequency(index, each.get("w") or "")
                continue
            if not self._is_own and _gives_only_volumes(each, self._frequency):
                self._holding.warnings.append(
                    _("Its 853 gives only volumes, so only its frequency is taken.")
                )
                self._take_frequency(index, each.get("w") or self._frequency)
                continue
            try:
                pattern = pattern_of(each, "" if self._is_own else self._frequency)
            except BadInput as error:
                self._holding.warnings.append(
                    _("Its {tag} is not used: {reason}", tag=each.tag, reason=error)
                )
                continue
            self._patterns |= {link_of(each): pattern} if each.tag == "853" else {}
            self._holding.patterns.append((index, pattern, note.partition(own_notes.APPLIES_FROM)[2]))

    def _take_frequency(self, sequence: int, frequency: str) -> None:
        if frequency:
            with suppress(BadInput):
                self._holding.patterns.append((sequence, read_pattern(f"$w {frequency}"), ""))

    @property
    def _captions(self) -> dict[str, pymarc.Field]:
        return {link_of(each): each for each in self._tagged("853")}

    def _run_of(self, coded: pymarc.Field) -> Run | None:
        link = link_of(coded)
        with suppress(ValueError):
            return run_of(coded, self._captions.get(link, pymarc.Field("853")), self._patterns.get(link))
        return None

    def _read_coded(self, fields: list[pymarc.Field]) -> list[tuple[str, Reading]]:
        captions = self._captions
        declared = Reading([[] for _sequence in range(max(self._sequences.values(), default=0) + 1)])
        kinds = []
        for each in fields:
            sequence = self._sequences.get(link_of(each), 0)
            if (run := self._run_of(each)) is None:
                self._holding.unread.append(in_full(each))
                continue
            if each.indicator2 == _NOT_PUBLISHED and run.last:
                self._holding.never_published.append((sequence, run))
                continue
            run = replace(run, kind=self._kind_of(each, run))
            kinds.append((each, run))
        readings = []
        for each, run in kinds:
            link = link_of(each)
            others = [
                other for field, other in kinds if other.kind == HELD and _is_of_another_copy(field, each)
            ]
            runs = _not_among(run, others) if run.kind == LACKING else [run]
            declared.sequences[self._sequences.get(link, 0)] += runs
            by_number = link in captions and (captions[link].get("a") or "").lower().startswith("no")
            readings += [(in_full(each), Reading([runs], by_number=by_number))] if runs else []
        return [("", declared)] if self._is_own or len(declared.sequences) > 1 else readings

    def _kind_of(self, coded: pymarc.Field, run: Run) -> str:
        """By its own notes, and by the state of the items that are linked to it."""
        notes = [note.lower().strip(" .") for note in coded.get_subfields("z", "x")]
        items = [each for each in self._items_of(coded) if not each.get("3")]
        absent = list(filter(_is_absent, items))
        volumes = places.volume_at(run.last or places.EVERYWHERE.last) - run.first_volume + 1
        if len(absent) == len(items) >= volumes or (run.last and any(map(_is_gone, notes))):
            return LACKING
        if volumes > 1:  # nothing says which of them
            self._gap_notes += [f"876 {text_of(item, 'pj')}" for item in absent]
        if own_notes.INCOMPLETE in notes and run.last:
            return VAGUE
        self._heed(coded)
        if not all(map(casts_doubt, coded.get_subfields("z"))):
            self._holding.notes.append(in_full(coded))
        return HELD

    def _heed_breaks(self) -> list[str]:
        """An 863's break stands even where an 866 replaces its run. Returns the doubts."""
        holding, doubts = self._holding, []
        for coded in self._tagged("863"):
            if run := self._run_of(coded):
                self._breaks[self._sequences.get(link_of(coded), 0)] += coded_breaks(coded, run)
        for index, runs in enumerate(holding.reading.sequences):
            weighed = weigh(self._breaks[index], runs, self._implied, self._numbering(index))
            holding.no_gaps |= {index: weighed.no_gaps} if weighed.no_gaps else {}
            doubts += ["a gap is said to follow" for _break in weighed.filled]
            holding.warnings += [
                _("A gap is said to follow '{text}', but nothing shows what it lacks.", text=each.text)
                for each in weighed.unseen
            ]
        return doubts

    def _numbering(self, sequence: int) -> Numbering:
        patterns = [each for link, each in self._patterns.items() if self._sequences.get(link) == sequence]
        return Numbering([Stretch(each) for each in patterns[-1:]], ())

    def _read_statements(self, fields: list[pymarc.Field], has_coded: bool) -> list[tuple[str, Reading]]:
        readings = []
        for each in fields:
            if not each.get("a") and each.get("z"):
                text = text_of(each, "z")
                self._gap_notes += filter(casts_doubt, each.get_subfields("x"))
            else:
                text = text_of(each, "a")
                self._heed(each)
                self._holding.notes += [note for note in each.get_subfields("z") if not casts_doubt(note)]
            try:
                reading = read_statement(text)
            except BadInput:
                (self._gap_notes if _only_names_gaps(text) else self._holding.unread).append(text)
                continue
            if len(reading.sequences) == 1:
                self._breaks[0] += worded_breaks(each)
                self._breaks[0] += cut_volumes(each, reading.sequences[0], self._numbering(0))
            if has_coded and link_of(each) == "0" and reading.sequences:
                gaps = _own_gaps(reading.sequences[-1])
                self._implied |= gaps - spans_of(reading.sequences[-1], LACKING)
                reading.sequences[-1] += [Run(LACKING, *span) for span in gaps]
            readings.append((text, reading))
        return readings

    def _place_gaps(self, texts: list[str]) -> None:
        """A run would overstate without them, so it goes to review with any that cannot be placed."""
        holding, doubts = self._holding, []
        for note in self._gap_notes:
            try:
                gaps = read_lacks(note, holding.reading)
            except BadInput:
                doubts.append(note)
            else:
                holding.reading.sequences[0] += gaps
        doubts += self._heed_breaks()
        doubts += self._doubts_in_008() if holding.reading.sequences else []
        if doubts:
            words = map(self._in_public, filter(None, (*texts, *self._gap_notes, *doubts)))
            holding.unread.append("; ".join(dict.fromkeys(words)))
            holding.reading = Reading()

    def _in_public(self, text: str) -> str:
        """What is kept for review is shown and exported, so a note for staff goes in the check-in note."""
        if not any(text in each.get_subfields("x") for each in self._group):
            return text
        values = self._holding.values
        if text not in values["check_in_note"]:
            values["check_in_note"] += f" {text}"
        return "$x: see the check-in note"

    def _doubts_in_008(self) -> list[str]:
        runs = [run for runs in self._holding.reading.sequences for run in runs]
        volumes = places.volumes_touched(Spans((run.first, run.last or run.first) for run in runs))
        names_gaps = len(list(volumes)) > 1 or any(
            run.kind != HELD or places.number_at(run.first) != places.FROM_START for run in runs
        )
        doubts = ["008/12: not all retained"] if self._fixed[12] in _NOT_ALL_KEPT else []
        return doubts + (["008/16: incomplete"] if self._fixed[16] in _INCOMPLETE and not names_gaps else [])

    def _read_own_notes(self) -> None:
        """Shoka writes its coded holdings out in words too. Only its notes on them say anything more."""
        holding = self._holding
        holding.unread += [
            text_of(each, "a") for each in self._tagged("866") if own_notes.UNREAD in each.get_subfields("x")
        ]
        if not any(own_notes.after(own_notes.YEARS, each.get_subfields("x")) for each in self._tagged("866")):
            return  # an export of format 1 says only what is held
        for index, runs in enumerate(holding.reading.sequences):
            linked = (each for each in self._tagged("866") if self._sequences.get(link_of(each)) == index)
            notes = [note for each in linked for note in each.get_subfields("x", "z")]
            lacking = own_notes.places_in(own_notes.LACKS, notes)
            runs[:] = _with_named_issues(runs, own_notes.places_in(own_notes.HELD, notes))
            runs += [Run(LACKING, *span) for span in lacking] + own_notes.years_in(notes)
            runs += [
                Run(DATED, *span, is_fiscal=True) for span in own_notes.places_in(own_notes.FISCAL, notes)
            ]
            runs += [Run(UNBOUND, *span) for span in own_notes.places_in(own_notes.UNBOUND, notes)]
            holding.no_gaps[index], holding.parts[index] = places.EVERYWHERE - lacking, notes


def _gives_only_volumes(captions: pymarc.Field, frequency: str) -> bool:
    """Of a title with several issues a year. As a pattern, it would make each of them a volume."""
    is_by_volume = re.match(r"v|bd|band|jahrg|jg|t\b|tom|巻|卷|\(year\)", text_of(captions, "ai").lower())
    has_several = (captions.get("w") or frequency) not in ("", "a", "g", "h", "x", "1")
    return (
        captions.tag == "853" and bool(is_by_volume) and has_several and not captions.get_subfields("b", "j")
    )


def _replaces(statement: pymarc.Field, coded: pymarc.Field) -> bool:
    """An 866 stands in place of the 863s that have its $8, as 1 or as 1.2, or that point to it."""
    links = [link.strip().partition("\\")[0] for link in statement.get_subfields("8")]
    is_pointed_to = coded.indicator2 in _SEE_THE_TEXT and set(links) <= {"0"}
    own = {link_of(coded), (coded.get("8") or "").strip().partition("\\")[0]}
    is_replaced = bool(own & set(links)) and link_of(coded) != "0"
    return bool(statement.get("a")) and coded.indicator2 != _NOT_PUBLISHED and (is_replaced or is_pointed_to)


def _own_gaps(runs: list[Run]) -> Spans:
    """A statement with the link number 0 is of the whole holding, so no 863 can fill its gaps."""
    stated = spans_of(runs, HELD) | spans_of(runs, VAGUE)
    return stated and places.whole_volumes(
        places.volumes_filled(Spans.between(stated.first, stated.last) - stated)
    )


def _with_named_issues(runs: list[Run], held: Spans) -> list[Run]:
    """An 863 can only call a volume incomplete where its gap is known and its size is not."""
    named, found = places.whole_volumes(places.volumes_touched(held)), []
    for run in runs:
        where = spans_of([run], VAGUE)
        found += [Run(VAGUE, *span) for span in where - named] if where & named else [run]
    return sorted(found + [Run(HELD, *span) for span in held], key=lambda run: run.first) if held else runs


def _is_of_another_copy(one: pymarc.Field, other: pymarc.Field) -> bool:
    return link_of(one) == link_of(other) and any(
        one.get(code) and other.get(code) and one.get(code) != other.get(code) for code in "pt"
    )


def _not_among(lost: Run, held: list[Run]) -> list[Run]:
    """A lost copy leaves no gap where another copy is here."""
    where = spans_of([lost], LACKING)
    left = where - Spans(run.reach for run in held)
    return [lost] if left == where else [Run(LACKING, *span) for span in left]


def _series_of(captions: pymarc.Field) -> str:
    """The new ser. of new ser.:v."""
    series, colon, _caption = (captions.get("a") or "").rpartition(":")
    return series.lower() if colon else ""


def _is_absent(item: pymarc.Field) -> bool:
    return says_not_here(text_of(item, "j")) or bool(absence_noted(item.get_subfields("x", "z")))


def _is_gone(note: str) -> bool:
    """Of all that the field names. A year in it may be that of a part."""
    is_plain = says_only_gone(note) and not any(map(str.isdigit, note))
    return is_plain or says_only_not_yet(note) or says_only_lacking(note)


def _only_names_gaps(text: str) -> bool:
    """lacks v.5, as a statement of its own."""
    with suppress(IndexError):
        return speaks_of_gaps(text.split()[0].rstrip("0123456789"))
    return False
