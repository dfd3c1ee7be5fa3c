"""Random histories of one serial at several locations, compared after each step with plain sets of issues.

SHOKA_HISTORIES=3000 runs that many, from the seed in SHOKA_SEED.
"""

import os
import shutil
import tempfile
from collections import Counter
from copy import deepcopy
from pathlib import Path
from random import Random

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from shoka.data import Library
from tests.data.serials.histories import comparing
from tests.data.serials.histories.comparing import OLD
from tests.data.serials.histories.lot_steps import LotSteps
from tests.data.serials.histories.shelves import Copy, Shelves, Subscription, issues_of
from tests.data.serials.histories.steps import FREQUENCIES, DoesNotApply
from tests.data.serials.histories.title_steps import TitleSteps
from tests.support import LONG, Clock

# How often each kind of step is tried. One that does not apply gives way to another.
STEPS = {
    "receive": 10, "receive_late": 4, "never_published": 2, "take_back": 2, "correct": 2, "move": 10, "lose": 4,
    "discard": 2, "find": 3, "bind": 4, "unbind": 3, "old_volume": 4, "cancel": 2, "resume": 3, "new_pattern": 1,
    "new_numbering": 1, "change_title": 3, "merge_back": 3, "merge_duplicate": 1, "undo": 3,
    "receive_elsewhere": 3, "receive_stray": 6,
}  # fmt: skip
TAKEN = Counter()


class Histories(LotSteps, TitleSteps, RuleBasedStateMachine):
    def __init__(self, empty_file):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.clock = Clock("2018-05-31")
        self.library = Library.open(shutil.copy(empty_file, Path(self.folder.name, "a.db")), clock=self.clock)
        self.empty_file = empty_file
        self.desks = self.library.desks
        self.desks.store.db.execute("PRAGMA synchronous = OFF")
        self.earlier = []
        self.told = []

    def teardown(self):
        try:
            assert self.library.check() == []
            if self.earlier:
                comparing.compare_marc(
                    self.model, self.library, Path(self.folder.name, "a.xml"), self.empty_file
                )
        except AssertionError as error:
            raise AssertionError("\n".join(self.told)) from error
        finally:
            self.library.close()
            self.folder.cleanup()

    @initialize(chance=st.randoms(use_true_random=True))
    def take_over(self, chance):
        self.chance = chance
        self.model = Shelves(chance.choice(list(FREQUENCIES)), self.clock().date())
        self.subscribe("A", 3, chance.choice(["closed", "open", "unended"]))
        if chance.random() < 0.6:
            self.subscribe("B", chance.choice([2, 5]), chance.choice(["closed", "open", "none"]))
        self.clock.advance(days=1)

    def subscribe(self, location, volume, shape):
        model, first = self.model, (0, 7, self.chance.choice([1, 1, 2]) if shape != "closed" else 1)
        run = model.between((0, volume, 1), first) - {first} if shape != "none" else set()
        lacks = {each for each in run if volume < each[1] < 7 and self.chance.random() < 0.12}
        is_unbound = first[2] > 1 or self.chance.random() < 0.5
        self.say("subscribe", location, volume, shape, first, sorted(lacks), is_unbound, model.sizes)
        self.library.add_serial(
            title=OLD,
            location=location,
            frequency=FREQUENCIES[model.size(0, 1)],
            holdings={"closed": f"{volume}({2010 + volume})-6(2016)", "none": ""}.get(
                shape, f"{volume}({2010 + volume})-"
            ),
            lacks=", ".join(f"{each[1]}({each[2]})" for each in sorted(lacks)),
            unbound="all" if is_unbound and run else "",
            next_issue="" if shape == "unended" else self.cover(first),
            claim_after_days=0,
        )
        model.holdings[location] = Subscription(first, first, is_current=True, lacks=lacks)
        model.copies += [
            Copy({each}, location, location, "run", is_unbound=is_unbound) for each in run - lacks
        ]
        if shape == "unended":
            self.check_in(location, {first}, origin=location)
            model.settled = self.newest("pieces")

    @rule(chance=st.randoms(use_true_random=True))
    def step(self, chance):
        # Hypothesis likes to draw one seed again and again, which would repeat one kind of step.
        self.chance = chance = Random(f"{chance.random()} {self.told}")
        while True:
            [name] = chance.choices(list(STEPS), list(STEPS.values()))
            before, line = deepcopy(self.model), self.desks.journal.newest()
            try:
                getattr(self, name)()
            except DoesNotApply:
                continue
            except Exception as error:
                raise AssertionError("\n".join(self.told)) from error
            break
        TAKEN[name] += 1
        if name != "undo" and self.desks.journal.newest() > line:
            self.earlier.append(before)
        try:
            self.compare()
        except Exception as error:
            raise AssertionError("\n".join(self.told)) from error

    def compare(self):
        model, library = self.model, self.library
        comparing.compare_statements(model, library)
        comparing.compare_claims(model, library)
        comparing.compare_units(model, library)
        known = issues_of(model.copies).union(
            *(model.due(each) | model.to_come(each, 1) for each in model.holdings)
        )
        comparing.compare_answers(model, library, self.pick(known | model.never))


def test_random_histories_agree_with_plain_sets(empty_file):
    options = settings(
        max_examples=int(os.environ.get("SHOKA_HISTORIES", 300 if LONG else 24)),
        stateful_step_count=30,
        phases=[Phase.generate],
        derandomize=False,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(
        seed(int(os.environ.get("SHOKA_SEED", 1)))(lambda: Histories(empty_file)),
        settings=options,
        _min_steps=30,
    )
    print(dict(TAKEN))
    assert set(TAKEN) == set(STEPS)
