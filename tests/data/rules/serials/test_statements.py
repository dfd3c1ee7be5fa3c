import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoka.data import BadInput
from shoka.data.rules.reading.run_statements import read_hlv, read_statement
from shoka.data.rules.serials.coverage import Coverage
from shoka.data.rules.serials.numbering import Stretch
from shoka.data.rules.serials.patterns.parsing import read_pattern
from shoka.data.rules.serials.run_text import write_runs
from shoka.data.rules.serials.share import Share
from shoka.data.rules.serials.statements import write_hlv
from shoka.data.rules.serials.stock import Stock
from shoka.data.rules.values.spans import Spans

TWELVE = [Stretch(read_pattern("$a v. $b no. $u 12 $v r $w m"))]


def coverages(reading):
    return [Stock(Share(holding_id=1, stretches=TWELVE, runs=runs)).coverage for runs in reading.sequences]


@pytest.mark.parametrize(
    ("text", "meaning", "assumed"),
    [
        ("139-140(1-4,7)", "139,140(1-4,7)", True),
        ("137(2-12)-138(1-10,12)", "137(2-12),138(1-10,12)", True),
        ("128(-7)", "128(1-7)", True),
        ("8( )", "8()", False),
        ("2 (2,4) ,4 (3-5)", "2(2,4),4(3-5)", False),
        ("1-11+", "1-11", False),
        ("12(),13()", "12()-13()", False),
        ("1-3,4(1-12),5", "1-5", False),
        ("1(2),3()", "1(),3()", False),
        ("2-5;1985-1991", "2-5;1985-1991", False),
    ],
)
def test_hlv_as_libraries_record_it(text, meaning, assumed):
    reading = read_hlv(text)
    assert (write_hlv(coverages(reading)), bool(reading.assumed)) == (meaning, assumed)


@pytest.mark.parametrize(
    ("holdings", "lacks", "meaning"),
    [
        ("v.5(1957)-v.9(1961)", "", "5-9"),
        ("Vol. 5, no. 3 (1957) - Vol. 7, no. 2 (1959)", "", "5(3-12),6,7(1-2)"),
        ("v.5:no.1-6", "", "5(1-6)"),
        ("１巻（昭45）～10巻（昭54）", "3巻、5巻2号", "1-2,4,5(1,3-12),6-10"),
        ("1990-95", "1992", "1990-1991,1993-1995"),
        ("1-9(1957-1965)", "v.2 no.4; ", "1,2(1-3,5-12),3-9"),
        ("1(1950)-3(1952)", "2()", "1,2(),3"),
    ],
)
def test_local_statements(holdings, lacks, meaning):
    reading = read_statement(holdings, lacks)
    assert write_hlv(coverages(reading)) == meaning
    assert coverages(read_statement(*write_runs(reading.sequences))) == coverages(reading)


@pytest.mark.parametrize("text", ["see the shelf", "9-5", "1(1990)-5(1980)", "1(2", "1 2", "1-2-3", "5(4-2)"])
def test_an_unreadable_statement_is_refused(text):
    with pytest.raises(BadInput, match="cannot be read"):
        read_statement(text)


VOLUMES = st.dictionaries(
    st.integers(1, 30), st.sets(st.integers(1, 12), min_size=1) | st.just(set(range(1, 13))), min_size=1
)


@given(st.lists(VOLUMES, min_size=1, max_size=3))
def test_any_coverage_written_and_read_back_is_the_same_set(sequences):
    written = [
        Coverage(
            Spans.of(volume for volume, numbers in held.items() if len(numbers) == 12),
            {volume: Spans.of(numbers) for volume, numbers in held.items() if len(numbers) < 12},
        )
        for held in sequences
    ]
    reading = read_hlv(write_hlv(written))
    assert coverages(reading) == written
    assert not reading.assumed
    by_volume = coverages(read_hlv(write_hlv(written, issue_level=False)))
    assert [(each.complete, each.vague) for each in by_volume] == [
        (each.complete, each.incomplete) for each in written
    ]


@given(st.lists(st.sampled_from([*"0123456789()-,;/+ :", "v.", "no.", "1990", "巻", "号"]), max_size=14))
def test_any_statement_gives_runs_that_can_be_written_back_or_a_clear_error(pieces):
    try:
        reading = read_statement("".join(pieces))
    except BadInput:
        return
    again = read_statement(*write_runs(reading.sequences))
    assert write_hlv(coverages(again)) == write_hlv(coverages(reading))
