"""What people put in a sheet besides plain values, and rows that only seem alike."""

import io
from datetime import date

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.data.exchange.test_moving_in import columns
from tests.support import add, load, loans, stock_up


def workbook(rows, change):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def said(result):
    return "\n".join(result.details())


def test_cells_are_read_as_their_formats_show_them(library):
    def change(sheet):
        formats = {
            "B2": "0000-000",
            "C2": "000.0",
            "D2": '"$"#,##0.00',
            "E2": "yyyy",
            "D3": "#,##0.00 [$€-407]",
        }
        for name, form in (formats | {"C3": "0.00"}).items():
            sheet[name].number_format = form

    rows = [
        ["title", "accession", "call_number", "price", "year"],
        ["Basalt", 2019001, 7.6, 45, date(2019, 1, 1)],
    ]
    load(library, "books", workbook([*rows, ["Chert", 5, 913.6, 12.5]], change), "in.xlsx")
    assert columns(library, "items", "accession", "call_number", "price") == [
        ("2019-001", "007.6", "45.00 USD"),
        ("5", "913.60", "12.50 EUR"),
    ]
    assert library.desks.records.with_title("Basalt")[0].year == "2019"


def test_merged_cells_and_dittos_are_filled_but_a_merged_price_counts_once(library):
    def change(sheet):
        sheet.merge_cells("A2:A3")
        sheet.merge_cells("D2:D3")

    rows = [["title", "barcode", "location", "price"], ["Basalt", "B1", "GEO", 900], [None, "B2", "〃"]]
    result = load(library, "books", workbook([*rows, ["〃 II", "B3", "同上"]], change), "in.xlsx")
    assert sorted(columns(library, "items", "barcode", "title", "location", "price")) == [
        ("B1", "Basalt", "GEO", "900 JPY"),
        ("B2", "Basalt", "GEO", ""),
        ("B3", "〃 II", "GEO", ""),
    ]
    assert "filled from above (line 3-4)" in said(result) and "has a ditto mark" in said(result)


def test_a_formula_with_no_result_and_a_comment_are_named(library):
    def change(sheet):
        sheet["A2"].comment = Comment("Lost", "")

    result = load(
        library, "books", workbook([["title", "barcode", "price"], ["A", "B1", "=2*3"]], change), "in.xlsx"
    )
    assert "price: its formula" in said(result) and "comments" in said(result)


def test_subtotals_are_no_books(library):
    result = load(
        library, "books", "title,barcode,price\nA,B1,5\n1985年度 小計,,5\nSum,B2,6\nC,B3,1\n合計,,12\n"
    )
    assert columns(library, "items", "title") == [("A",), ("Sum",), ("C",)]
    assert ([each.line for each in result.passed_over], result.rows_read) == ([3, 6], 5)


@pytest.mark.parametrize(
    "row",
    [
        "※価格は税抜,,",
        "Prices as of April,,",
        "【洋書】,,",
        "合計(税込),,13",
        "Total incl. VAT,,13",
        "消費税,,1",
    ],
)
def test_a_footnote_or_a_sum_with_tax_is_no_book_without_a_word(library, row):
    result = load(library, "books", f"title,barcode,price\n{row}\nA,B1,5\nTotal War,B2,7\nTax,B3,20\n")
    assert [each.line for each in (*result.warnings, *result.passed_over)] == [2]


@pytest.mark.parametrize(
    ("cell", "numbers", "is_warned"),
    [
        ("W-0101～0103", ["W-0101", "W-0102", "W-0103"], False),
        ("10239〜40", ["10239", "10240"], False),
        ("W-101,102", ["W-101", "W-102"], False),
        ("101-103", ["101-103"], True),
        ("2019-001", ["2019-001"], False),
        ("109～101", [""], True),
    ],
)
def test_a_row_may_name_several_accession_numbers(library, cell, numbers, is_warned):
    result = load(library, "books", f'title,accession\nBasalt,"{cell}"\n')
    assert [row["accession"] for row in library.report("items")] == numbers
    assert bool(result.warnings) == is_warned


def test_titles_that_differ_only_in_telling_marks_stay_apart(library):
    titles = ["Learning C", "Learning C#", "Learning C++", "Windows 3.1", "Windows 31"]
    load(library, "books", "title\n" + "\n".join([*titles, "learning c++."]))
    assert sorted(row["title"] for row in library.report("titles")) == titles


@pytest.mark.parametrize(
    "cell", ["9780306406157 (v.1) 9781861972712 (v.2)", "9780306406157(上); 9781861972712 : 2800円"]
)
def test_each_isbn_with_a_remark_is_kept(library, cell):
    load(library, "books", f"title,isbn\nBasalt,{cell}\n")
    assert [len(library.search(number)) for number in ("9780306406157", "9781861972712")] == [1, 1]


@pytest.mark.parametrize(
    ("text", "rules", "price"),
    [
        ('price\nA,B1,"¥1,200-"', [], "1,200 JPY"),
        ("price,currency\nA,B1,¥80,CNY", [], "80.00 CNY"),
        ("price,currency\nA,B1,$80,EUR", [], ""),
        ("net,tax\nA,B1,500,100", ["net+tax=price"], ""),
    ],
)
def test_a_price_is_right_or_is_kept_for_review(library, text, rules, price):
    load(library, "books", f"title,barcode,{text}\n", mapping=rules)
    assert columns(library, "items", "price") == [(price,)]
    assert bool(library.report("odd-cells")) == (not price)


def test_a_split_takes_either_width_and_a_column_left_out_need_not_be_there(library):
    load(
        library,
        "books",
        "title,barcode,Shelf\nA,B1,GEO／552\n",
        mapping=["Shelf=location/call_number", "#6="],
    )
    assert columns(library, "items", "location", "call_number") == [("GEO", "552")]


def statements(library):
    return [(row["statement"], row["lacks"]) for row in library.report("holdings")]


@pytest.mark.parametrize(
    ("note", "held"),
    [
        ("5巻欠", ("1-4, 6-10", "5")),
        ("lacks v.5", ("1-4, 6-10", "5")),
        ("欠号あり", ("", "")),
        ("v.5 only partly held; rest never came", ("", "")),
        ("Library use only", ("1-10", "")),
    ],
)
def test_a_note_about_gaps_is_heeded(library, note, held):
    load(library, "serials", f"title,holdings,notes\nTides,1(1991)-10(2000),{note}\n")
    assert statements(library) == [held]
    assert len(library.desks.unread.waiting()) == (not held[0])


def test_a_second_row_that_starts_its_numbering_again_is_kept_for_review(library):
    load(library, "serials", "title,holdings\nTides,1(1950)-20(1969)\nTides,1(1970)-10(1979)\n")
    assert sorted(statements(library)) == [("", ""), ("1-20", "")]
    assert [each.text for each in library.desks.unread.waiting()] == ["1(1970)-10(1979)"]


@pytest.mark.parametrize(
    ("run", "status"), [("v.1-5 and oddments", "cancelled"), ("oddments, v.9-", "current")]
)
def test_an_unread_run_is_current_only_if_it_is_open(library, run, status):
    load(library, "serials", f'title,holdings\nTides,"{run}"\n')
    assert [card.holding.status for card in library.desks.cards.all()] == [status]


def test_lacks_outside_the_run_and_repeated_rows_are_named(library):
    result = load(library, "serials", "title,holdings,lacks\n" + "Tides,1(1991)-5(1995),9\n" * 2)
    assert "not all inside the run" in said(result) and "just the same" in said(result)


def test_three_titles_on_one_issn_follow_one_another(library):
    rows = ("First,1(1951)-9(1959)", "Third,20(1970)-29(1979)", "Second,10(1960)-19(1969)")
    load(library, "serials", "issn,title,holdings\n" + "".join(f"9999-0016,{row}\n" for row in rows))
    desks = library.desks
    links = {title: desks.family.links(desks.records.with_title(title)[0].id) for title in ("First", "Third")}
    assert {title: list(map(str, each)) for title, each in links.items()} == {
        "First": ["continued by: Second"],
        "Third": ["continues: Second"],
    }


@pytest.mark.parametrize(
    ("ends", "statement"),
    [("2005-07-01,2007-03-31", "2005(7-12), 2006, 2007(1-3)"), ("2005-01-01,2007-12-31", "2005-2007")],
)
def test_kbart_months_are_kept(library, ends, statement):
    heading = "publication_title,frequency,date_first_issue_online,date_last_issue_online"
    load(library, "serials", f"{heading}\nTides,monthly,{ends}\n")
    assert statements(library) == [(statement, "")]


def test_a_returned_loan_is_not_lent_again(library):
    stock_up(library)
    rows = "B1,ANN,2026-08-01,2026-07-01\nB2,ANN,2026-08-01,\nB3,ANN,2026-08-01,未返却\n"
    assert len(load(library, "loans", f"barcode,borrower,due,返却日\n{rows}").passed_over) == 1
    assert [barcode for barcode, _borrower, _due in loans(library)] == ["B2", "B3"]
    assert "may be the due date" in said(
        load(library, "loans", "barcode,borrower,返却日\nB1,ANN,2026-07-01\n")
    )


def test_a_loan_may_name_its_copy_by_accession_number(library):
    stock_up(library)
    load(library, "books", "title,barcode,accession\nBasalt,N1,和-7\n")
    load(library, "loans", "barcode,borrower,due\n和-7,ANN,2026-08-01\n")
    assert loans(library) == [("N1", "ANN", "2026-08-01")]


def test_a_charge_whose_date_is_mended_is_not_charged_twice(library):
    stock_up(library)
    files = ("ANN,100,last spring\nANN,100,2026-05-01\n", "ANN,100,2026-04-01\nANN,100,2026-05-01\n")
    added = [
        load(library, "charges", f"borrower,amount,date\n{rows}").added
        for rows in (files[0], *files, files[1])
    ]
    assert added == [2, 0, 0, 0]


def test_a_hold_that_cannot_take_its_place_says_so(library):
    stock_up(library)
    library.lend("LAB", "B1")
    load(library, "holds", "borrower,barcode,position\nANN,B1,2\n")
    assert "comes after them" in said(load(library, "holds", "borrower,barcode,position\nBOB,B1,1\n"))


def test_an_odd_price_does_not_reject_a_receipt(library):
    add(library)
    assert load(library, "receipts", "serial,issue,price\n9999-0016,13(1),ask\n").added == 1
    assert len(library.report("odd-cells")) == 1


@pytest.mark.parametrize(
    ("heading", "price"),
    [
        ("価格(ドル)", "4.50 USD"),
        ("価格（ユーロ・税込）", "4.50 EUR"),
        ("Price (HK$)", "4.50 HKD"),
        ("価格(元)", "4.50 CNY"),
        ("価格(単位:千円)", "4,500 JPY"),
        ("金額(万円)", "45,000 JPY"),
        ("Price £", "4.50 GBP"),
        ("価格＄", "4.50 USD"),
        ("Price in USD", "4.50 USD"),
    ],
)
def test_a_heading_gives_its_amounts_a_currency_and_a_unit(library, heading, price):
    assert not load(library, "books", f"title,barcode,{heading}\nBasalt,B1,4.5\n").warnings
    assert columns(library, "items", "price") == [(price,)]


@pytest.mark.parametrize(("bracket", "warnings"), [("DM", 1), ("Rs.", 1), ("net", 0), ("2025年度", 0)])
def test_a_unit_that_is_not_known_is_named(library, bracket, warnings):
    result = load(library, "books", f"title,barcode,Price ({bracket})\nBasalt,B1,45\n")
    assert [bracket in each.reason for each in result.warnings] == [True] * warnings


@pytest.mark.parametrize(
    ("locale", "price"), [("C09", "45.00 AUD"), ("en-CA", "45.00 CAD"), ("409", "45.00 USD"), ("80A", "")]
)
def test_a_dollar_sign_is_that_of_its_formats_locale(library, locale, price):
    def change(sheet):
        sheet["C2"].number_format = f"[$$-{locale}]#,##0.00"

    rows = [["title", "barcode", "price"], ["Basalt", "B1", 45]]
    result = load(library, "books", workbook(rows, change), "in.xlsx")
    assert (columns(library, "items", "price"), bool(result.warnings)) == ([(price,)], not price)


def test_not_known_is_not_taken_for_nothing_wrong(library):
    load(library, "books", "登録番号,書名,状態,除籍日,著者\nK1,海洋学,不明,,不明\nK2,地質学,,不明,\n")
    assert columns(library, "items", "state")[0] == ("lost",)
    assert columns(library, "odd-cells", "about", "text") == [("地質学", "不明")]


@pytest.mark.parametrize("lacks", ["不明", "?", "unknown"])
def test_a_run_whose_gaps_are_not_known_is_kept_for_review(library, lacks):
    assert load(library, "serials", f"title,holdings,lacks\nPorts,1(1990)-10(1999),{lacks}\n").needs_attention
    assert columns(library, "holdings", "statement") == [("",)]


def test_a_book_with_no_volume_is_not_taken_for_one_of_the_set(library):
    load(
        library,
        "books",
        "accession,title,volume\nV1,Handbook,1\nV2,Handbook,2\nV3,Handbook,\nV4,Handbook,2\n",
    )
    assert columns(library, "items", "volume") == [("1",), ("2",), ("",), ("2",)]


def test_a_merge_on_the_title_alone_is_said(library):
    rows = "accession,title,author\nG1,Chemistry,\nG2,Chemistry,Pauling\nG3,Chemistry,Pauling\n"
    assert [each.line for each in load(library, "books", rows).warnings] == [3]


def test_the_summary_says_which_texts_block_a_borrower(library):
    result = load(library, "borrowers", "id,name,貸出停止\nP1,甲,×\nP2,乙,解除\n")
    assert "'×' are blocked" in said(result)
    assert sorted(columns(library, "borrowers", "id", "block")) == [("P1", "×"), ("P2", "")]


def test_one_date_column_shows_the_order_of_another(library):
    load(library, "books", "title,barcode,accessioned,withdrawn\nBasalt,B1,03/04/2020,25/04/2021\n")
    assert [str(each["accessioned"]) for each in library.report("items")] == ["2020-04-03"]


@pytest.mark.parametrize(
    ("heading", "value", "form", "price", "is_warned"),
    [
        ("価格", 12, '#,##0"千円"', "12,000 JPY", False),
        ("価格", 12000, '#,##0,"千円"', "12,000 JPY", False),
        ("価格", 12000, "#,##0,", "12,000 JPY", False),
        ("価格", 45, '#,##0.00"ドル"', "45.00 USD", False),
        ("価格", 45, '_ "¥"* #,##0_ ;_ "¥"* \\-#,##0_ ;_ "¥"* "-"_ ;_ @_ ', "45 JPY", False),
        ("価格", 45, "#,##0_);[Red]\\(#,##0\\)", "45 JPY", False),
        ("価格", 45, "#,##0.00 [$DM-407]", "", True),
        ("金額(千円)", 25000, "#,##0,", "25,000 JPY", False),
        ("金額(千円)", 25, "#,##0", "25,000 JPY", False),
        ("金額(千円)", 4500, '#,##0"円"', "4,500 JPY", True),
        ("Price (USD)", 4500, '"¥"#,##0', "4,500 JPY", True),
        ("Price (CAD)", "$45.00", "General", "45.00 CAD", False),
        ("価格(元)", "¥45", "General", "45.00 CNY", False),
        ("価格(千円)", "¥12", "General", "12 JPY", True),
        ("Price (USD)", "£50", "General", "50.00 GBP", True),
        ("Price (AUD)", 45, '"$"#,##0.00', "45.00 AUD", False),
    ],
)
def test_a_format_and_a_heading_are_read_together(library, heading, value, form, price, is_warned):
    def change(sheet):
        sheet["C2"].number_format = form

    rows = [["title", "barcode", heading], ["Basalt", "B1", value]]
    result = load(library, "books", workbook(rows, change), "in.xlsx")
    assert (columns(library, "items", "price"), bool(result.warnings)) == ([(price,)], is_warned)


@pytest.mark.parametrize("line", ["（単位：千円）", "(金額は千円単位)"])
def test_a_unit_may_stand_above_the_heading(library, line):
    load(library, "books", f",,{line}\n書名,登録番号,価格\n玄武岩,1,12\n")
    assert columns(library, "items", "price") == [("12,000 JPY",)]


def test_marks_between_figures_tell_volumes_apart_and_a_thousands_comma_divides_nothing(library):
    load(library, "books", 'title,volume,accession\nEarth,1-2,"1,234"\nEarth,12,"101,102"\n')
    assert columns(library, "items", "volume", "accession") == [("1-2", "1234"), ("12", "101"), ("12", "102")]


@pytest.mark.parametrize(
    ("form", "shown"),
    [
        ('"図"#', "図16"),
        ('"洋"General', "洋16"),
        ('"A"-0000', "A-0016"),
        ('"第"0000"号"', "第0016号"),
        ("0_ ", "16"),
    ],
)
def test_a_code_has_the_words_that_its_format_shows(library, form, shown):
    def change(sheet):
        sheet["B2"].number_format = form

    load(library, "books", workbook([["title", "accession"], ["Basalt", 16]], change), "in.xlsx")
    assert columns(library, "items", "accession") == [(shown,)]


@pytest.mark.parametrize(
    ("cell", "numbers"),
    [("12345・6", ["12345", "12346"]), ("20011; 12", ["20011", "20012"]), ("7001\n7002", ["7001 7002"])],
)
def test_numbers_that_may_be_misread_are_named(library, cell, numbers):
    assert load(library, "books", f'title,accession\nBasalt,"{cell}"\n').warnings
    assert [each["accession"] for each in library.report("items")] == numbers


def test_the_volumes_of_a_set_with_one_isbn_stay_apart(library):
    rows = "".join(
        f"Oceans,{volume},9780306406157,{n}\n" for n, volume in enumerate(("", "別巻", "1(2)", "1・2"), 1)
    )
    load(library, "books", "title,volume,isbn,accession\n" + rows)
    assert len(library.report("titles")) == 4


def test_a_number_that_was_not_used_is_no_book(library):
    result = load(
        library, "books", "登録番号,書名,著者名\n1,魚類学,山田\n2,欠番,\n3,(number not used),\n4,Void,Orde\n"
    )
    assert columns(library, "items", "title") == [("魚類学",), ("Void",)] and len(result.passed_over) == 2


def test_a_remark_that_a_copy_has_gone_stays_with_it_and_is_named(library, desks):
    result = load(library, "books", "登録番号,書名,備考\n1,魚類学,索引あり\n2,魚類学,2020.3.31 除籍済\n")
    assert [each.line for each in result.warnings] == [3] and "copy_note" in said(result)
    assert (desks.records.get(1).notes, desks.items.get(2).note) == ("索引あり", "2020.3.31 除籍済")


@pytest.mark.parametrize(
    ("run", "note", "held"),
    [
        ("1(1990)-10(1999)", "v.1-5 sold", ""),
        ("1(1990)-10(1999)", "1-5巻は東北大へ寄贈", ""),
        ("1(1990)-", "2005年で購読中止", ""),
        ("1(1990)-10(1999)", "v.1-5 at the annex", "1-10"),
    ],
)
def test_a_note_on_a_run_is_never_passed_by(library, run, note, held):
    result = load(library, "serials", f"title,frequency,holdings,notes\nTides,quarterly,{run},{note}\n")
    assert columns(library, "holdings", "statement") == [(held,)] and note in said(result)


def test_a_charge_that_is_noted_as_paid_is_named(library):
    load(library, "borrowers", "id,name\nU1,Orde\n")
    result = load(library, "charges", "borrower,amount,note\nU1,300,paid 2026-01-05\nU1,200,not paid\n")
    assert [each.line for each in result.warnings] == [2]


def test_a_ditto_passes_over_a_number_that_was_not_used(library):
    result = load(library, "books", "登録番号,書名,価格,状態\n1,A,1000,在架\n2,欠番,,\n3,〃,〃,貸出中\n")
    assert [(title, str(price)) for title, price in columns(library, "items", "title", "price")] == [
        ("A", "1,000 JPY")
    ] * 2
    assert "'3' was on loan" in said(result) and "under an unused number" in said(result)


@pytest.mark.parametrize("cell", ["do. & Lee", '","'])
def test_what_may_be_a_ditto_for_a_name_is_named(library, cell):
    assert "has a ditto mark" in said(load(library, "books", f"title,author\nBasalt,Kim\nChert,{cell}\n"))


@pytest.mark.parametrize(
    "remark",
    ["抹消", "H20 払出", "売却済", "他館へ移管", "処分済", "transferred to HQ", "written off", "sold"],
)
def test_any_way_of_leaving_that_a_register_notes_is_named(library, remark):
    assert remark in str(load(library, "books", f"登録番号,書名,備考\n1,甲,{remark}\n").warnings[0])


def test_one_copys_edition_is_not_given_to_the_others(library, desks):
    result = load(library, "books", "Accession,Title,Edition\n1,Fish,\n2,Fish,\n2,Fish,2nd ed.\n")
    assert columns(library, "titles", "edition") == [
        ("",)
    ] and "'2nd ed.': Its title has other copies" in said(result)


def test_a_file_that_shows_both_orders_settles_no_date(library):
    load(library, "borrowers", "id,name\nU1,Orde\n")
    load(library, "books", "barcode,title\nB1,Basalt\nB2,Chert\n")
    rows = "borrower,barcode,lent,due\nU1,B1,25/03/2020,03/25/2030\nU1,B2,03/04/2020,03/04/2030\n"
    assert "'03/04/2030' could be day or month first" in said(load(library, "loans", rows))


def test_a_name_that_looks_like_an_empty_cell_is_kept(library):
    result = load(library, "books", "title,author\nBasalt,Null\nChert,NULL\n")
    assert columns(library, "titles", "title", "author") == [("Basalt", "Null"), ("Chert", "")]
    assert [each.line for each in result.warnings] == [2]


@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_cell_of_several_lines_is_named(library, as_workbook):
    rows = [["title", "author"], ["Basalt", "Orde, A.\nPell, B."], ["Chert and\nflint", "Orde, A.\n"]]
    text = "".join(f'"{title}","{author}"\n' for title, author in rows)
    given = (workbook(rows, lambda sheet: None), "in.xlsx") if as_workbook else (text,)
    result = load(library, "books", *given)
    assert [each.line for each in result.warnings] == [2] and "several lines" in said(result)


def test_a_ditto_under_an_empty_cell_is_named(library):
    result = load(library, "books", "title,price\nBasalt,1000\nChert,\nDiorite,〃\n")
    assert [each.line for each in result.warnings] == [4] and "empty cell above" in said(result)


@pytest.mark.parametrize(
    "mark",
    [
        "Ditto.",
        "゛",
        "＂",
        "’’",
        "„",
        "々々",
        "dto.",
        "-do-",
        "- do -",
        '--""--',
        "Idem",
        "id.",
        "同じ",
        "上記に同じ",
        "↑",
        "〝",
    ],
)
def test_other_ditto_marks(library, mark):
    load(library, "books", f'title,publisher\nBasalt,Orde\nChert,"{mark}"\n')
    assert columns(library, "titles", "publisher") == [("Orde",)] * 2


@pytest.mark.parametrize("text", ["Do", "same", "同著者", "同 第2巻"])
def test_what_may_be_a_ditto_is_named(library, text):
    assert f"'{text}' has a ditto mark" in said(load(library, "books", f"title\nBasalt\n{text}\n"))
