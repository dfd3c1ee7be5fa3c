"""Records: what was published."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields

from shoka.data.rules.choices import ORIGINS, Choice, Choices
from shoka.data.rules.entry import Entry, Field
from shoka.data.rules.errors import BadInput
from shoka.data.rules.identifiers import read_issn, read_ncid
from shoka.data.rules.language import Message, _
from shoka.data.rules.text import fold, is_japanese, join_list, key, split_list, title_key
from shoka.data.store.search_index import index_text
from shoka.data.store.store import Row, Store

RECORD_FIELDS = (
    Field(
        "title",
        Message("Title"),
        "journal title,publication title,serial title,periodical title,journal name,full title,journal,"
        "serial,periodical,誌名,雑誌名,タイトル,書名,標題,資料名",
        required=True,
    ),
    Field(
        "reading",
        Message("Reading"),
        "title reading,yomi,ヨミ,読み,誌名ヨミ,書名ヨミ,タイトルヨミ,フリガナ,読みがな",
    ),
    Field(
        "abbreviation",
        Message("Abbreviation"),
        "abbreviated title,title abbreviation,short title,abbrev,abbr,nlm ta,iso abbreviation,"
        "略誌名,略称,略タイトル",
    ),
    Field("issn", Message("ISSN"), "print issn,pissn,issn print,print identifier,issn冊子,冊子issn"),
    Field(
        "eissn",
        Message("Online ISSN"),
        "electronic issn,issn online,issn electronic,online identifier,電子issn",
    ),
    Field("ncid", Message("NCID"), "bid,nacsis id,nii書誌id,書誌id"),
    Field("publisher", Message("Publisher"), "publisher name,出版者,出版社,発行所,発行者,出版社名"),
    Field("place", Message("Place"), "place of publication,出版地,発行地"),
    Field("origin", Message("Origin"), "domestic or foreign,和洋,和洋区分,内外区分", ORIGINS),
    Field("languages", Message("Languages"), "language,lang,言語,本文言語", repeats=True),
    Field("subjects", Message("Subjects"), "subject,discipline,件名,主題,分野", repeats=True),
    Field("notes", Message("Notes"), "remarks,comments,注記,備考"),
)
LANGUAGE_CODES = Choices(
    Choice("jpn", Message("Japanese"), "ja,jp,日本語,和文"),
    Choice("eng", Message("English"), "en,英語,英文"),
    Choice("ger", Message("German"), "de,deu,ドイツ語,独語"),
    Choice("fre", Message("French"), "fr,fra,フランス語,仏語"),
    Choice("chi", Message("Chinese"), "zh,zho,中国語"),
    Choice("kor", Message("Korean"), "ko,韓国語,朝鮮語"),
    Choice("rus", Message("Russian"), "ru,ロシア語,露語"),
    Choice("spa", Message("Spanish"), "es,スペイン語"),
    Choice("ita", Message("Italian"), "it,イタリア語"),
)


@dataclass(frozen=True)
class Record:
    id: int
    kind: str
    title: str
    reading: str
    abbreviation: str
    issn: str
    eissn: str
    ncid: str
    publisher: str
    place: str
    origin: str
    languages: str
    subjects: str
    notes: str

    @property
    def any_issn(self) -> str:
        return self.issn or self.eissn

    def values(self) -> dict[str, str]:
        return {field.name: getattr(self, field.name) for field in RECORD_FIELDS}


_COLUMNS = tuple(field.name for field in fields(Record))
RECORD_COLUMNS = ", ".join(f"records.{name}" for name in _COLUMNS)


def record_from(row: Row) -> Record:
    return Record(*(row[name] for name in _COLUMNS))


def language_code(text: str) -> str:
    return LANGUAGE_CODES.find(text) or text


def facet(kind: str, text: str) -> str:
    return f"|{kind}:{key(text)}"


class Records:
    def __init__(self, store: Store) -> None:
        self._store = store

    def get(self, record_id: int) -> Record:
        return record_from(self._store.get("records", record_id))

    def where(self, condition: str, *parameters: object) -> list[Record]:
        rows = self._store.rows(f"SELECT {RECORD_COLUMNS} FROM records WHERE {condition}", *parameters)
        return [record_from(row) for row in rows]

    def count(self) -> int:
        return int(self._store.value("SELECT count(*) FROM records"))

    def with_issn(self, issn: str) -> list[Record]:
        return self.where("issn = ? AND issn != ''", issn) or self.where("eissn = ? AND eissn != ''", issn)

    def with_ncid(self, ncid: str) -> list[Record]:
        return self.where("ncid = ? AND ncid != ''", ncid)

    def with_title(self, title: str) -> list[Record]:
        return self.where("title_key = ?", title_key(title) or fold(title))

    def read(self, entry: Entry, kind: str = "serial") -> Record:
        """A record that is not saved yet."""
        values = {field.name: entry.text(field.name) for field in RECORD_FIELDS}
        faulty: list[str] = []
        for name, reader in (("issn", read_issn), ("eissn", read_issn), ("ncid", read_ncid)):
            values[name] = _identifier(entry, name, reader, faulty)
        values["notes"] = "; ".join(note for note in (values["notes"], *faulty) if note)
        values["origin"] = entry.choice("origin", "domestic" if is_japanese(values["title"]) else "foreign")
        values["languages"] = join_list(
            tuple(language_code(each) for each in split_list(values["languages"]))
        )
        values["subjects"] = join_list(split_list(values["subjects"]))
        return Record(0, kind, **values)

    def same_as(self, record: Record) -> Record | None:
        """The record for the same publication. One title can name two journals, and so can one ISSN."""
        if record.ncid and (found := self.with_ncid(record.ncid)):
            return found[0]
        by_issn = self.where("issn = ? AND issn != ''", record.issn)
        for other in (*self.with_title(record.title), *by_issn):
            shares_issn = bool({record.issn, record.eissn} & {other.issn, other.eissn} - {""})
            telling = (
                ("ncid", "issn", "eissn")
                if shares_issn
                else ("ncid", "any_issn", "abbreviation", "publisher")
            )
            pairs = ((key(getattr(record, name)), key(getattr(other, name))) for name in telling)
            if other.kind == record.kind and not any(
                ours and theirs and ours != theirs for ours, theirs in pairs
            ):
                return other
        return None

    def save(self, record: Record) -> Record:
        values = {name: getattr(record, name) for name in _COLUMNS[1:]}
        with self._store.operation(Message("Saved {title}", title=record.title)):
            if record.ncid and (
                others := [each for each in self.with_ncid(record.ncid) if each.id != record.id]
            ):
                raise BadInput(_("{title} already has that NCID.", title=others[0].title), field="ncid")
            return self.get(self._store.save("records", record.id, **values, **_keys(record)))

    def edit(self, record_id: int, values: Mapping[str, object]) -> Record:
        """Change the fields given and keep the rest."""
        with self._store.operation(Message("Changed {title}", title=self.get(record_id).title)):
            old = self.get(record_id)
            new = self.read(Entry(RECORD_FIELDS, {**old.values(), **values}), old.kind)
            return self.save(Record(record_id, old.kind, **new.values()))


def _identifier(entry: Entry, name: str, reader: Callable[[str], str], faulty: list[str]) -> str:
    try:
        return entry.read(name, reader) or ""
    except BadInput as error:
        if not entry.lenient:
            raise
        entry.warnings.append(_("{problem} It is kept in the notes only.", problem=error))
        faulty.append(f"{name.upper()}? {entry.text(name)}")
        return ""


def _keys(record: Record) -> dict[str, str]:
    languages = [facet("language", each) for each in split_list(record.languages)]
    subjects = [facet("subject", each) for each in split_list(record.subjects)]
    own_key = title_key(record.title) or fold(record.title)
    return {
        "title_key": own_key,
        "filing_key": key(record.reading) or own_key,
        "abbreviation_key": key(record.abbreviation),
        "facets": "".join(languages + subjects) + "|",
        "search_text": index_text(record.title, record.reading, record.abbreviation),
    }
