"""Comparing what Shoka says with what the model holds."""

import re
import shutil
from collections import defaultdict

import pymarc

from shoka.data import Library
from tests.data.exchange.seen import gaps, never_published, union_list
from tests.data.serials.histories.shelves import issues_of

OLD, NEW = "Alpha", "Beta"


def same(found, right, what):
    differing = {
        key: (found.get(key), right.get(key)) for key in {*found, *right} if found.get(key) != right.get(key)
    }
    assert not differing, f"{what}, as Shoka has it and as it should be: {differing}"


def title_of(model, issue):
    return NEW if model.cut and issue > model.cut else OLD


def by_holding(model, issues_at):
    found = defaultdict(set)
    for location in model.holdings:
        for issue in issues_at(location):
            found[title_of(model, issue), location].add(issue)
    return found


def read_label(model, label):
    """An issue of an old run may have no certain year."""
    volume, number, last, year = re.fullmatch(
        r"v\.(\d+) no\.(\d+)(?:/(\d+))?(?:.*(\d{4})\))?", label
    ).groups()
    numbering = int(bool(model.numbering and year and int(year) >= model.first_years[-1]))
    assert not year or model.year((numbering, int(volume))) == int(year), label
    return {(numbering, int(volume), each) for each in range(int(number), int(last or number) + 1)}


def compare_statements(model, library):
    def is_complete(found):
        return found >= model.in_volume(*min(found)[:2]) - model.never

    def is_wholly_lacking(found):
        return found == model.in_volume(*min(found)[:2])

    held, lacking = by_holding(model, model.held), by_holding(model, model.lacking)
    statements = {key: model.statement(issues, is_complete) for key, issues in held.items()}
    rows = library.report("holdings")
    assert len(rows) == len({(row["title"], row["location"]) for row in rows}), "two holdings at one location"
    same(said(rows, lambda row: row["statement"].removesuffix(" +")), statements, "held")
    lacks = {key: model.statement(issues, is_wholly_lacking) for key, issues in lacking.items()}
    same(said(rows, lambda row: row["lacks"]), lacks, "lacks")
    for row in rows:
        volumes = sorted({issue[:2] for issue in held[row["title"], row["location"]]})
        dated = {
            (int(volume), int(year))
            for volume, year in re.findall(r"(\d+)(?:\([-,\d]+\))?\((\d{4})\)", row["dated"])
        }
        assert dated <= {(volume[1], model.year(volume)) for volume in volumes}, row
        assert re.sub(r"\(\d{4}\)", "", row["dated"]) == row["statement"] and bool(dated) == bool(volumes), (
            row["dated"]
        )
    export = library.export_ulsp()
    assert export.exceptions == [], export.exceptions
    reported = {key: (years_of(model, held[key]), text.replace(" ", "")) for key, text in statements.items()}
    same(
        {(row.title, row.loc): (row.hlyr, row.hlv) for row in export.rows if row.hlv != "*"},
        reported,
        "union list",
    )
    current = {
        (NEW if model.cut else OLD, location) for location in model.holdings if model.expected(location)
    }
    assert {(row.title, row.loc) for row in export.rows if row.cont} == current, current


def compare_marc(model, library, path, empty_file):
    """The issues that the 863 fields name, at each location."""
    library.export("marcxml", path)
    found = defaultdict(set)
    for record in pymarc.parse_xml_to_array(str(path)):
        for field in (each for each in record.get_fields("863") if each.indicator2 != "4"):
            volumes, years = ([int(each) for each in field[code].split("-")] for code in "ai")
            numbering = int(model.numbering and years[0] >= model.first_years[-1])
            assert years[0] == model.year((numbering, volumes[0])), field
            numbers = [int(each) for each in field.get("b", "1-99").split("-")]
            for volume in range(volumes[0], volumes[-1] + 1):
                issues = model.in_volume(numbering, volume) - model.never
                found[record["852"]["b"]] |= {each for each in issues if numbers[0] <= each[2] <= numbers[-1]}
    same(found, {each: model.held(each) for each in model.holdings if model.held(each)}, "MARC")
    with Library.open(
        shutil.copy(empty_file, path.with_suffix(".other")), clock=library.desks.store.clock
    ) as other:
        other.desks.store.db.execute("PRAGMA synchronous = OFF")
        result = other.import_file("marc", path)
        assert (result.rejected, other.check()) == ([], [])
        for seen in (union_list, gaps, never_published):
            theirs, ours = seen(other), seen(library)
            if any(map(_holds_beyond_its_last_issue, library.desks.cards.all())):
                theirs, ours = (
                    {key: str(each).replace(" +", "").replace("+", "") for key, each in found.items()}
                    for found in (theirs, ours)
                )
            same(theirs, ours, f"{seen.__name__} read back")


def _holds_beyond_its_last_issue(card):
    """The manual says that such a subscription comes back as ended."""
    stock, last = card.current.stock, card.holding.last_issue
    return (
        last
        and card.expected
        and any(each and each.last >= last.places.last for each in (stock.held, stock.lacking))
    )


def said(rows, text):
    return {(row["title"], row["location"]): text(row) for row in rows if text(row)}


def years_of(model, issues):
    years = [[model.year(each) for each in issues if each[0] == numbering] for numbering in (0, 1)]
    return ";".join(f"{min(each)}-{max(each)}" for each in years if each)


def compare_claims(model, library):
    claimed = defaultdict(set)
    for row in library.report("claims"):
        claimed[row["title"], row["location"]] |= read_label(model, row["issue"])
    same(claimed, by_holding(model, model.claims), "claims")


def compare_answers(model, library, issue):
    title, volume = title_of(model, issue), model.in_volume(*issue[:2])
    for row in library.search(f"{title} v.{issue[1]} no.{issue[2]} ({model.year(issue)})"):
        if row["title"] == title:
            assert row["answer"].split(":")[0] in answers_for(model, row["location"], issue), (issue, row)
    for row in library.search(f"{title} {model.year(issue)}"):
        held = {
            each for each in model.held(row["location"]) & volume if title_of(model, each) == row["title"]
        }
        some = held or issues_of(copy for copy in model.present(row["location"], volume) if copy.part)
        verdict = row["answer"].split(":")[0]
        if held == volume - model.never or (len({title_of(model, each) for each in volume}) == 1 and held):
            assert verdict == ("Yes" if held == volume - model.never else "In part"), (issue, row)
        elif not some:
            assert verdict in ("No", "No, lacking", "Not yet"), (issue, row)


def answers_for(model, location, issue):
    if issue in model.never:
        return ["No, never published"]
    if issue in model.held(location):
        return ["Yes"]
    if model.present(location, {issue}):
        return ["In part"]
    if issue in model.lacking(location):
        return ["No, lacking"]
    return ["Not yet", "Not yet, late"] if issue in model.to_come(location, 20) else ["No"]


def units(model, library):
    """Each with its title, location, the issues that it has and those that it lacks."""
    for row in library.report("binding-work", year=2100):
        first, last = (read_label(model, row[end]) for end in ("first", "last"))
        extent, lacks = model.between(min(first), max(last)) - model.never, set()
        if ", " in row["unit"]:  # it names each unbroken part
            named = re.findall(r"no\.(\d+)(?:-(\d+))?", row["unit"])
            extent = {
                each for each in extent for low, high in named if int(low) <= each[2] <= int(high or low)
            }
        for volume, numbers in re.findall(r"(\d+)\(([-,\d]+)\)", row["lacks"]):
            for low, high in re.findall(r"(\d+)(?:-(\d+))?", numbers):
                lacks |= {
                    (min(first)[0], int(volume), each) for each in range(int(low), int(high or low) + 1)
                }
        present = extent - lacks
        parts = [copy for copy in model.present(row["location"], extent) if copy.part]
        if row["pieces"] - len(parts) < len(present):  # a double issue, or a unit's ends kept around a hole
            present &= model.loose(row["location"])
        yield row["title"], row["location"], present, lacks


def compare_units(model, library):
    in_units = defaultdict(set)
    for title, location, present, lacks in units(model, library):
        assert len({issue[:2] for issue in present | lacks}) == 1 and not present & in_units[title, location]
        in_units[title, location] |= present
        awaited = model.lacking(location) | model.to_come(location, 20)
        parts = issues_of(copy for copy in model.at(location) if copy.part)
        assert lacks <= awaited | parts, (location, present, lacks)
        volume = {
            each for each in model.in_volume(*min(present | lacks)[:2]) if title_of(model, each) == title
        }
        is_untouched = all(
            copy.is_unbound and not copy.volume for copy in model.at(location) if copy.issues & volume
        )
        if (
            is_untouched
            and not volume & model.planned
            and volume - model.never <= awaited | model.held(location)
        ):
            assert lacks == volume & awaited - model.loose(location), (location, present, lacks)
    same({key: issues for key, issues in in_units.items() if issues}, by_holding(model, model.loose), "units")
