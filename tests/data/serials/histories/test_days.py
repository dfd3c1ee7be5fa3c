"""Random histories of a weekly that has only dates, compared after each step with plain sets of days.

SHOKA_HISTORIES=500 runs that many, from the seed in SHOKA_SEED.
"""

import os
import re
from collections import Counter
from copy import deepcopy
from datetime import datetime
from random import Random

import pytest

from shoka.data import Library
from shoka.data.rules.values.messages import JournalLine
from tests.data.serials.histories.comparing import NEW, OLD, same
from tests.data.serials.histories.days import MONDAYS, TODAY, WEEK, Copy, Days, between, in_month, month_of
from tests.data.serials.histories.shelves import ranges
from tests.data.serials.histories.steps import DoesNotApply, Steps
from tests.support import Clock

STEPS = {
    "receive": 14, "receive_late": 4, "never_published": 2, "take_back": 2, "move": 7, "lose": 4, "discard": 2,
    "find": 3, "bind": 3, "unbind": 2, "cancel": 2, "resume": 3, "change_title": 2, "merge_back": 2, "undo": 2,
}  # fmt: skip
FIRST_SEED, COUNT = int(os.environ.get("SHOKA_SEED", 1)), int(os.environ.get("SHOKA_HISTORIES", 6))
_DAY = r"\d+ [A-Z][a-z]{2} \d{4}"


def written(day):
    return f"{day.day} {day:%b %Y}"


def read_day(text):
    return datetime.strptime(text, "%d %b %Y").date()


def days_in(statement):
    """2025, 2026(1-2), 2 Mar 2026-16 Mar 2026 as a set."""
    found = set()
    for first, last in re.findall(f"({_DAY})(?:-({_DAY}))?", statement):
        found |= between(read_day(first), read_day(last or first))
    for year, numbers in re.findall(r"(\d{4})(?:\(([-,\d]+)\))?", re.sub(_DAY, "", statement)):
        for low, high in re.findall(r"(\d+)(?:-(\d+))?", numbers or "1-12"):
            found |= {
                each
                for each in MONDAYS
                if each.year == int(year) and int(low) <= each.month <= int(high or low)
            }
    return found


def by_months(months):
    entries = []
    for year in sorted({year for year, _month in months}):
        numbers = ",".join(text for _first, text in ranges(month for own, month in months if own == year))
        entries.append(str(year) if numbers == "1-12" else f"{year}({numbers})")
    return ",".join(entries)


class History(Steps):
    def __init__(self, library, seed):
        self.library, self.desks, self.chance = library, library.desks, Random(seed)
        self.told, self.earlier = [], []
        first, shape = self.chance.choice(MONDAYS[7:17]), self.chance.choice(["open", "open", "none"])
        self.model = Days(first, shape == "open")
        self.say("subscribe", first, shape)
        library.add_serial(
            title=OLD,
            location="A",
            frequency="weekly",
            holdings="Nov 2025-" if shape == "open" else "",
            unbound="all" if shape == "open" else "",
            next_issue=written(first),
            claim_after_days=0,
            binding_unit="13 issues",
        )

    def title_of(self, day):
        return NEW if self.model.cut and day > self.model.cut else OLD

    def step(self):
        while True:
            [name] = self.chance.choices(list(STEPS), list(STEPS.values()))
            before, line = deepcopy(self.model), self.desks.journal.newest()
            try:
                getattr(self, name)()
            except DoesNotApply:
                continue
            if name != "undo" and self.desks.journal.newest() > line:
                self.earlier.append(before)
            return name

    # Check-in.

    def check_in(self, day, location):
        self.require(month_of(day) not in self.model.ended and day < MONDAYS[45])
        self.holding_id(self.title_of(day), location)
        self.say("receive", day, location)
        self.library.receive(self.title_of(day), written(day), location=location)
        self.model.copies.append(Copy(day, location, self.newest("pieces")))

    def receive(self):
        self.check_in(self.pick(sorted(self.model.to_come())[: self.chance.choice([1, 1, 1, 3, 7])]), "A")

    def receive_late(self):
        location = self.pick("AB")
        self.check_in(self.pick(self.model.lacking(location) or self.model.held(location)), location)

    def never_published(self):
        model = self.model
        day = self.pick(model.gaps() | set(sorted(model.to_come())[:2]))
        self.require(
            not in_month(month_of(day)) & model.never and day not in (model.start, model.last, model.first)
        )
        self.require(not model.cut or abs(day - model.cut) > WEEK)
        self.holding_id(self.title_of(day), "A")
        self.say("never", day)
        self.library.receive(self.title_of(day), f"{written(day)} never", location="A")
        model.never.add(day)

    def take_back(self):
        model = self.model
        loose = [
            each for each in model.copies if each.piece > model.settled and not (each.volume or each.removal)
        ]
        copy = self.pick(loose, key=lambda each: each.piece)
        self.require(not any(max(in_month(each)) >= copy.day for each in (*model.ended, *model.gaps_at)))
        self.say("take back", copy.day)
        self.desks.checkin.take_back(copy.piece)
        model.copies.remove(copy)

    # Corrections.

    def correct(self, name, action):
        """Names a day or some months. Gives the copies that go and the months that are placed, or None if refused."""
        model, location = self.model, self.pick("AB")
        day = self.pick(model.held(location))
        title, is_day = self.title_of(day), self.chance.random() < 0.3
        until = min(12, day.month + self.chance.choice([0, 0, 1, 3]))
        days = (
            {day}
            if is_day
            else set().union(*(in_month((day.year, each)) for each in range(day.month, until + 1)))
        )
        days = {each for each in days if self.title_of(each) == title}
        text = (
            written(day)
            if is_day
            else f"{day.year}({day.month}-{until})"
            if until > day.month
            else f"{day:%b %Y}"
        )
        going = [each for each in model.present(location) if each.day in days]
        months = set() if is_day else model.placed_months(location, days)
        self.say(name, title, text, location)
        lost = [
            each for each in model.copies if each.at == location and each.removal and model.is_wanted(each)
        ]
        placed = months | {month_of(each.day) for each in lost if each.day in days and name == "discarded"}
        if because := self.refusal(going, days, placed, is_day, name):
            with self.refused(because):
                action(title, text, location)
            return None
        action(title, text, location)
        if is_day:
            return location, [each for each in going if each.piece and not each.volume], set(), set()
        return location, going, months, days

    def refusal(self, going, days, months, is_day, name):
        model = self.model
        if is_day:
            return (
                "" if all(each.piece and not each.volume for each in going) else "not checked in|bound volume"
            )
        if model.to_come() and month_of(min(model.to_come())) in months:
            return "still to come"
        volumes = {each.volume for each in going if each.volume}
        if any(each.day not in days for each in model.copies if each.volume in volumes):
            return "part of the bound volume"
        return "at the bindery" if name != "move" and volumes & set(model.orders) else ""

    def move(self):
        model, other = self.model, {"A": "B", "B": "A"}
        done = self.correct(
            "move", lambda title, text, at: self.library.move_issues(title, text, other[at], at)
        )
        if done:
            location, going, months, days = done
            for copy in [each for each in model.copies if each.at == location and each.removal]:
                unit = (
                    [each for each in model.copies if each.volume == copy.volume] if copy.volume else [copy]
                )
                going += [copy] if all(each.day in days and model.is_wanted(each) for each in unit) else []
            bound = {
                month_of(each.day)
                for each in model.copies
                if each.volume and not each.piece and each not in going
            }
            model.gaps_at |= dict.fromkeys(months - bound, other[location])
            for copy in going:
                copy.at = other[location]

    def lose(self, reason="lost"):
        model = self.model
        done = self.correct(
            reason, lambda title, text, at: self.library.withdraw_issues(title, text, reason, at)
        )
        if done:
            (location, going, months, days), removal = done, self.newest("removals")
            if reason == "discarded":
                lost = {
                    month_of(each.day)
                    for each in model.copies
                    if each.at == location and each.removal and each.day in days and model.is_wanted(each)
                }
                months |= {
                    each for each in lost if not any(model.placed_months(at, in_month(each)) for at in "AB")
                } - set(model.ended)
                model.discards.add(removal)
                model.ended |= dict.fromkeys(months, removal)
                model.gaps_at |= dict.fromkeys(months, location)
            for copy in going:
                copy.removal = removal

    def discard(self):
        self.lose("discarded")

    def find(self):
        model = self.model
        removal = self.pick({each.removal for each in model.copies if each.removal})
        self.say("find", removal)
        self.desks.removals.restore(removal)
        for copy in model.copies:
            copy.removal = 0 if copy.removal == removal else copy.removal
        model.ended = {month: each for month, each in model.ended.items() if each != removal}

    # Binding.

    def to_bind(self, location, days):
        """The first copy of each of those days, unless that is bound."""
        firsts = {}
        for copy in sorted(self.model.present(location), key=lambda each: (not each.volume, each.piece)):
            firsts.setdefault(copy.day, copy)
        return [copy for day, copy in firsts.items() if day in days and not copy.volume]

    def units(self):
        for row in self.library.report("binding-work", year=2100):
            first, last = (datetime.strptime(row[end], "%b %Y").date() for end in ("first", "last"))
            days = between(first, max(in_month(month_of(last))))
            yield (
                row,
                self.to_bind(row["location"], {each for each in days if self.title_of(each) == row["title"]}),
            )

    def bind(self):
        desks, units = self.desks, list(self.units())
        index = self.pick(range(len(units)))
        (row, copies), is_back = units[index], self.chance.random() < 0.6
        in_run = {each.day for each in self.model.copies if not each.piece}
        self.require(
            not any(each.piece and each.day in in_run for each in copies)
        )  # a run's month is loose as a whole
        self.say("bind", row["title"], row["location"], row["unit"], is_back)
        with desks.store.operation(JournalLine("")):
            [unit] = desks.work_list.afresh([desks.work_list.listed({"year": 2100})[index]])
            desks.shelf_work.bind_incomplete([unit])
            order, volume = desks.bindery.dispatch([unit], {"binder": "Kita"}), self.newest("volumes")
            desks.bindery.accept(volume) if is_back else self.model.orders.update({volume: order.id})
        for copy in copies:
            copy.volume = volume

    def unbind(self):
        volume = self.pick(self.model.orders)
        self.say("unbind", volume)
        self.desks.bindery.cancel(self.model.orders.pop(volume))
        for copy in self.model.copies:
            copy.volume = 0 if copy.volume == volume else copy.volume

    # The subscription and the title.

    def cancel(self):
        model = self.model
        self.require(model.is_current and not model.cut)
        last = self.pick(sorted(model.to_come())[:7]) if self.chance.random() < 0.6 else None
        self.say("cancel", last)
        self.desks.title_changes.end(self.holding_id(OLD, "A"), {"last_issue": written(last) if last else ""})
        model.is_current, model.last = False, last

    def resume(self):
        model = self.model
        self.require(not model.is_current and model.had)
        first = max(model.had | model.never | {model.start, model.last or model.start}) + WEEK * self.pick(
            [1, 2, 6]
        )
        self.require(first < MONDAYS[40] and month_of(first) not in {*model.ended, *model.gaps_at})
        self.say("resume", first)
        self.desks.title_changes.resume(self.holding_id(OLD, "A"), {"next_issue": written(first)})
        model.paid |= model.owed() | model.to_come()
        model.start, model.last, model.is_current, model.settled = first, None, True, self.newest("pieces")

    def change_title(self):
        model = self.model
        self.require(model.is_current and not model.cut and model.had)
        last = self.pick(
            {max(in_month(month_of(each))) for each in between(model.first, min(model.to_come()))}
        )
        self.require(last < min(model.to_come()) and not {last, last + WEEK} & model.never)
        self.require(not any(each.volume for each in model.copies if abs(each.day - last) < 15 * WEEK))
        self.say("change title", last)
        self.library.change_title(OLD, NEW, written(last))
        model.cut, model.settled = last, self.newest("pieces")

    def merge_back(self):
        self.require(self.model.cut)
        self.say("merge back")
        self.library.merge_serials(NEW, OLD)
        self.model.cut, self.model.settled = None, self.newest("pieces")

    def undo(self):
        self.require(self.earlier)
        self.say("undo")
        self.library.undo()
        self.model = self.earlier.pop()

    # Comparing.

    def by_holding(self, days_at):
        found = {
            (title, location): {each for each in days_at(location) if self.title_of(each) == title}
            for title in (OLD, NEW)
            for location in "AB"
        }
        return {key: days for key, days in found.items() if days}

    def listed(self, rows, column):
        found = {}
        for row in rows:
            found.setdefault((row["title"], row["location"]), set()).update(
                days_in(row[column]) - self.model.never
            )
        return {key: days for key, days in found.items() if days}

    def compare(self):
        model, library = self.model, self.library
        rows, held = library.report("holdings"), self.by_holding(model.held)
        same(self.listed(rows, "dated"), held, "held")
        same(self.listed(rows, "dated_lacks"), self.by_holding(model.lacking), "lacks")
        loose = self.by_holding(lambda at: {each.day for each in self.to_bind(at, set(MONDAYS))})
        same(self.listed(rows, "loose"), loose, "loose")
        claims = self.by_holding(lambda at: model.claims() if at == "A" else set())
        same(self.listed(library.report("claims"), "issue"), claims, "claims")
        months = {key: by_months(model.whole_months(days)) for key, days in held.items()}
        reported = {(row.title, row.loc): row.hlv for row in library.export_ulsp().rows if row.hlv != "*"}
        same(reported, {key: text for key, text in months.items() if text}, "union list")
        pieces = Counter()
        for row, copies in self.units():
            assert row["pieces"] == len(copies), row
            pieces[row["title"], row["location"]] += row["pieces"]
        same(pieces, {key: len(days) for key, days in loose.items()}, "units")
        for day in self.chance.sample(sorted(between(MONDAYS[4], max(model.had | {TODAY}) + 2 * WEEK)), 3):
            for row in library.search(f"{self.title_of(day)} {written(day)}"):
                if row["title"] == self.title_of(day):
                    assert row["answer"].split(":")[0] in self.answers_for(day, row["location"]), (day, row)

    def compare_marc(self, folder):
        self.library.export("marcxml", folder / "a.xml")
        with Library.create(folder / "other.db", clock=Clock(str(TODAY))) as other:
            assert (other.import_file("marc", folder / "a.xml").rejected, other.check()) == ([], [])
            rows = other.report("holdings")
        same(self.listed(rows, "dated"), self.by_holding(self.model.held), "held, read back")
        same(self.listed(rows, "dated_lacks"), self.by_holding(self.model.lacking), "lacks, read back")

    def answers_for(self, day, location):
        model = self.model
        if day in model.never:
            return ["No, never published"]
        if day in model.held(location):
            return ["Yes"]
        if day in model.lacking(location):
            return ["No, lacking"]
        return ["Not yet", "Not yet, late"] if location == "A" and day in model.to_come() else ["No"]


@pytest.mark.parametrize("seed", range(FIRST_SEED * COUNT, (FIRST_SEED + 1) * COUNT))
def test_random_histories_of_a_weekly_agree_with_plain_sets(tmp_path, seed):
    with Library.create(tmp_path / "a.db", clock=Clock(str(TODAY))) as library:
        library.desks.store.db.execute("PRAGMA synchronous = OFF")
        history = History(library, seed)
        try:
            for _step in range(30):
                history.step()
                history.compare()
            assert library.check() == []
            history.compare_marc(tmp_path)
        except Exception as error:
            raise AssertionError("\n".join([*history.told, repr(error)])) from error
