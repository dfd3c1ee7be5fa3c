"""What every kind of step uses. Each does one thing to the library, and the same to the model."""

from contextlib import contextmanager

import pytest

from shoka.data import ShokaError
from tests.data.serials.histories.comparing import NEW, OLD, title_of
from tests.data.serials.histories.shelves import issues_of

FREQUENCIES = {2: "semiannual", 3: "3", 4: "quarterly", 6: "bimonthly", 12: "monthly"}


class DoesNotApply(Exception):
    pass


class Steps:
    def say(self, *words):
        self.told.append(" ".join(map(str, words)))

    def pick(self, things, key=None):
        if not things:
            raise DoesNotApply
        return self.chance.choice(sorted(things, key=key))

    def require(self, condition):
        if not condition:
            raise DoesNotApply

    def newest(self, table):
        return self.desks.store.value(f"SELECT coalesce(max(id), 0) FROM {table}")

    def cover(self, *issues):
        numbers = "/".join(str(each[2]) for each in issues)
        day = f"{self.model.day(issues[0]):%b %Y}" if len(issues) == 1 else self.model.year(issues[0])
        return f"v.{issues[0][1]} no.{numbers} ({day})"

    def holding_id(self, title, location):
        sql = """SELECT holdings.id FROM holdings JOIN records ON records.id = record_id
                 JOIN locations ON locations.id = location_id WHERE title = ? AND code = ?"""
        self.require(found := self.desks.store.value(sql, title, location))
        return found

    @property
    def title(self):
        return NEW if self.model.cut else OLD

    def stretch(self, location):
        """Some issues around one that is there, under one title, and the text that names them."""
        model, issue = (
            self.model,
            self.pick(issues_of(self.model.present(location, issues_of(self.model.copies)))),
        )
        numbering, volume, number = issue
        last = volume + self.chance.choice([0, 0, 1, 2])
        if self.chance.random() < 0.4:
            issues, text = {issue}, f"v.{volume} no.{number}({model.year(issue)})"
        else:
            issues = set().union(*(model.in_volume(numbering, each) for each in range(volume, last + 1)))
            text = f"{volume}({model.year(issue)})-{last}({model.year((numbering, last))})"
        title = title_of(model, issue)
        return title, {each for each in issues if title_of(model, each) == title}, text

    @contextmanager
    def refused(self, because):
        """Only for what the manual says is refused."""
        line = self.desks.journal.newest()
        with pytest.raises(ShokaError, match=because):
            yield
        assert self.desks.journal.newest() == line

    def terms_change(self):
        self.model.settled, self.model.settled_volumes = self.newest("pieces"), self.newest("volumes")

    def horizon(self):
        """The last volume that anything is known of."""
        model = self.model
        known = issues_of(model.copies) | model.never | {(*key, 1) for key in model.sizes}
        for location, terms in model.holdings.items():
            known |= {
                each for each in (terms.next, terms.last, model.expected(location)) if each
            } | terms.kept
        return max(known)[:2]
