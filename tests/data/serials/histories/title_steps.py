"""Changes to the subscription, the numbering and the title; and undo."""

from shoka.data.rules.values.messages import JournalLine
from tests.data.serials.histories.comparing import NEW, OLD
from tests.data.serials.histories.shelves import Copy, Subscription, issues_of
from tests.data.serials.histories.steps import FREQUENCIES, Steps


class TitleSteps(Steps):
    def cancel(self):
        model = self.model
        location = self.pick([each for each, terms in model.holdings.items() if terms.is_current])
        coming = sorted(
            model.to_come(location) - issues_of(copy for copy in model.copies if len(copy.issues) > 1)
        )
        last = self.pick(coming[:3]) if self.chance.random() < 0.6 else None
        self.require(last or not model.cut)
        self.say("cancel", location, last)
        values = {"status": "cancelled", "last_issue": self.cover(last) if last else ""}
        self.desks.title_changes.end(self.holding_id(self.title, location), values)
        model.holdings[location].is_current, model.holdings[location].last = False, last

    def resume(self):
        model = self.model
        location = self.pick([each for each, terms in model.holdings.items() if not terms.is_current])
        self.require(not model.cut)
        numbering, volume = self.horizon()
        first, terms = (numbering, volume + 1, self.chance.choice([1, 2])), model.holdings[location]
        self.say("resume", location, first)
        self.desks.title_changes.resume(self.holding_id(OLD, location), {"next_issue": self.cover(first)})
        model.end_subscription(location, with_coming=True)
        had = {each[0] for each in model.extent(location)}
        if numbering and had == {0}:
            terms.kept |= model.between((1, 1, 1), first) - {first}
        terms.start, terms.next, terms.last, terms.is_current = first, first, None, True
        self.terms_change()

    def change_numbering(self, change, first, size):
        location = self.pick([each for each, terms in self.model.holdings.items() if terms.is_current])
        holding_id = self.holding_id(self.title, location)
        self.say(change, first, size)
        year = self.model.year(self.horizon()) + 1
        values = {
            "change": change,
            "frequency": FREQUENCIES[size],
            "next_issue": f"v.{first[1]} no.1 (Jan {year})",
        }
        self.desks.sequences.save(holding_id, values)
        self.model.sizes[first[:2]] = size
        return year

    def new_pattern(self):
        numbering, volume = self.horizon()
        self.change_numbering("change", (numbering, volume + 1, 1), self.pick(FREQUENCIES))

    def new_numbering(self):
        model = self.model
        self.require(not model.numbering and not model.cut)
        year = self.change_numbering("restart", (1, 1, 1), self.pick(FREQUENCIES))
        for location, terms in model.holdings.items():
            late = {each for each in model.to_come(location, 20) if model.year(each) < year}
            if terms.is_current or terms.last:
                model.end_subscription(location, with_coming=True)
            terms.paid, terms.kept = terms.paid | late, terms.kept | late
            if terms.last and max(model.extent(location), default=terms.last) > terms.last:
                terms.start = model.after(
                    max(model.extent(location))
                )  # the gaps before a stray issue are not owed
            terms.last = None
            if terms.is_current:
                terms.start = terms.next = (1, 1, 1)
        model.first_years.append(year)
        self.terms_change()

    def change_title(self):
        model = self.model
        self.require(not model.cut)
        coming = [model.expected(each) for each in model.holdings if model.expected(each)]
        self.require(coming)
        known = issues_of(model.copies).union(*map(model.due, model.holdings))
        last = self.pick(
            {each for each in known if each[0] == model.numbering and each < min(coming)} - model.never
        )
        self.require(model.after(last) not in model.never)
        self.say("change title", last)
        across = [copy.issues for copy in model.copies] + [
            copy.volume.names for copy in model.copies if copy.volume
        ]
        if any(min(each) <= last < max(each) for each in across):
            with self.refused("one piece|both titles"):
                self.library.change_title(OLD, NEW, self.cover(last))
            return
        self.library.change_title(OLD, NEW, self.cover(last))
        model.change_title(last)
        model.cut = last
        self.terms_change()

    def merge_back(self):
        self.require(self.model.cut)
        self.say("merge back")
        self.library.merge_serials(NEW, OLD)
        self.model.cut = None
        self.terms_change()

    def merge_duplicate(self):
        model = self.model
        self.require("D" not in model.holdings and not model.cut and len(model.sizes) == 1)
        issues, size = model.between((0, 1, 1), (0, 3, 1)), model.size(0, 1)
        self.require(not issues & model.never)
        self.say("merge duplicate")
        with self.desks.store.operation(JournalLine("")):
            run = "1(2011)-2(2012), v.3 no.1(2013)"
            self.library.add_serial(
                title="Alfa",
                location="D",
                frequency=FREQUENCIES[size],
                holdings=run,
                unbound="all",
                claim_after_days=0,
            )
            self.library.merge_serials("Alfa", OLD)
        model.holdings["D"] = Subscription()
        model.copies += [Copy({each}, "D", "D", "run") for each in issues]

    def undo(self):
        self.require(self.earlier)
        self.say("undo")
        self.library.undo()
        self.model = self.earlier.pop()
