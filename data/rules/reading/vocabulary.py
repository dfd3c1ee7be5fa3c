"""The words of covers and holdings statements, a table for each language.

Commas divide the words of a line. Case, accents, old kanji and full stops make no difference. Where a line has
bars, they count its words' values from 1: the months, or first, second and third.
"""

from enum import Enum, auto
from functools import cache

from shoka.data.rules.values.text import fold


class Kind(Enum):
    NUMERAL = auto()
    MARK = auto()
    TEXT = auto()  # in no table
    # Captions.
    VOLUME = auto()
    YEARLY = auto()  # a volume that is called a year
    COUNT = auto()  # a volume if a number follows, and else the number
    NUMBER = auto()
    WHOLE = auto()
    PART = auto()  # which some publishers call an issue
    FASCICLE = auto()  # a part, which is an issue only where nothing else is
    SERIES = auto()
    YEAR = auto()
    FISCAL_YEAR = auto()
    ERA = auto()
    MONTH_UNIT = auto()
    DAY_UNIT = auto()
    WEEK = auto()
    PERIOD = auto()  # its value is its length in months
    PAGES = auto()
    ANNIVERSARY = auto()
    # Words that have a value.
    MONTH = auto()
    SEASON = auto()
    HALF_YEAR = auto()
    CARDINAL = auto()
    ORDINAL = auto()
    THIRD = auto()  # upper, middle and lower
    FIRST_ISSUE = auto()
    NEW_SERIES = auto()
    # Joiners.
    NTH = auto()
    AND = auto()
    TO = auto()
    OF = auto()
    FROM = auto()
    ONWARD = auto()
    # Remarks.
    FILLER = auto()
    THAT_IS = auto()
    ABOUT = auto()
    COMBINED = auto()
    PUBLISHED = auto()
    ON_SALE = auto()
    THEME = auto()  # on an issue of the numbering
    SPECIAL = auto()  # on one if it has a number
    EXTRA = auto()  # on one or on a supplement, number or no number
    SUPPLEMENT = auto()
    INDEX = auto()
    LACKS = auto()  # with the value 2, only in part; with 3, either
    CEASED = auto()
    # What a clerk adds.
    DAMAGED = auto()
    ALL = auto()
    NEVER = auto()
    LAST = auto()
    DUPLICATE = auto()


ENGLISH = {
    Kind.VOLUME: "volume, volumes, vol, vols, v, vv",
    Kind.YEARLY: "year, yr, water year",
    Kind.COUNT: "edition, ed, edn",
    Kind.NUMBER: "number, numbers, no, nos, num, numb, n, issue, issues, iss, fascicle",
    Kind.WHOLE: "whole, serial no, serial number, consecutive no, consecutive number, running no, total no",
    Kind.PART: "part, parts, pt, pts",
    Kind.SERIES: "series, ser",
    Kind.FISCAL_YEAR: "fy, fiscal year",
    Kind.WEEK: "week, wk",
    Kind.PERIOD: "|| quarter, qtr, q ||| half",
    Kind.PAGES: "pages, page, pp, p",
    Kind.ANNIVERSARY: "anniversary, years",
    Kind.MONTH: "january, jan | february, feb | march, mar | april, apr | may | june, jun | july, jul"
    "| august, aug | september, sept, sep | october, oct | november, nov | december, dec",
    Kind.SEASON: "spring, spr | summer, sum | autumn, aut, fall | winter, win",
    Kind.CARDINAL: "one | two | three | four | five | six | seven | eight | nine | ten | eleven | twelve"
    "| thirteen | fourteen | fifteen | sixteen | seventeen | eighteen | nineteen",
    Kind.ORDINAL: "first | second | third | fourth | fifth | sixth | seventh | eighth | ninth | tenth"
    "| eleventh | twelfth",
    Kind.FIRST_ISSUE: "premiere issue, premier issue, inaugural issue, launch issue",
    Kind.NEW_SERIES: "new series, new ser, n s, ns, n ser",
    Kind.AND: "and",
    Kind.TO: "to, through, thru, until",
    Kind.OF: "of",
    Kind.FROM: "from, since",
    Kind.ONWARD: "present, date, current, onward, onwards, on, on end unknown, continuing, ongoing",
    Kind.FILLER: "the, for, but, annual, report, yearbook, sic, only, holdings, held, library has, dated, week of,"
    "week ending, with supplement, with index, includes index, includes supplement, including index",
    Kind.THAT_IS: "i e, ie, that is, recte",
    Kind.ABOUT: "about, circa, ca, c",
    Kind.COMBINED: "combined, combined issue, double issue, double number",
    Kind.PUBLISHED: "published, issued, printed, publication date, copyright",
    Kind.ON_SALE: "on sale, display until",
    Kind.THEME: "theme, theme issue, themed issue, thematic issue, focus, focus issue, special section,"
    "special feature, special report, special topic, special focus, centenary issue,"
    "centennial issue, commemorative issue, memorial issue",
    Kind.SPECIAL: "special, special issue, special number, special edition",
    Kind.EXTRA: "extra, extra issue, extra number, bonus issue",
    Kind.SUPPLEMENT: "supplement, supplements, supplementary, suppl, supp, sup, addendum, appendix",
    Kind.INDEX: "index, indexes, indices, cumulative index",
    Kind.LACKS: "lacks, lacking, lack, wanting, wants, missing, except | incomplete",
    Kind.CEASED: "ceased, ceased publication",
    Kind.DAMAGED: "damaged",
    Kind.ALL: "all",
    Kind.NEVER: "never, never published, not published, unpublished",
    Kind.LAST: "last",
    Kind.DUPLICATE: "duplicate, dup",
}
JAPANESE = {
    Kind.VOLUME: "巻",
    Kind.COUNT: "集, 回, 報, 版, 冊, 編, 次",
    Kind.NUMBER: "号",
    Kind.WHOLE: "通巻, 通号, 通冊, 通算, 通刊",
    Kind.FASCICLE: "分冊, その, 其の",
    Kind.YEAR: "年, 年版",
    Kind.FISCAL_YEAR: "年度, 年度版",
    Kind.ERA: "明治, 明 | 大正, 大 | 昭和, 昭 | 平成, 平 | 令和, 令",
    Kind.MONTH_UNIT: "月, 月度",
    Kind.DAY_UNIT: "日, 日付",
    Kind.WEEK: "週",
    Kind.PERIOD: "|| 四半期",
    Kind.PAGES: "頁, ページ",
    Kind.ANNIVERSARY: "周年, 世紀",
    Kind.MONTH: "新年, 正月",
    Kind.SEASON: "春, 春季, 春期 | 夏, 夏季, 夏期 | 秋, 秋季, 秋期 | 冬, 冬季, 冬期",
    Kind.HALF_YEAR: "上半期, 上期, 前期 | 下半期, 下期, 後期",
    Kind.THIRD: "上, 上巻, 上旬, 前編 | 中, 中巻, 中旬, 中編 | 下, 下巻, 下旬, 後編",
    Kind.FIRST_ISSUE: "創刊号, 創刊特大号, 創刊特別号",
    Kind.NEW_SERIES: "新, 復刊, 新シリーズ, 新集",
    Kind.NTH: "第",
    Kind.AND: "および, 及び",
    Kind.TO: "から, より, 至",
    Kind.FROM: "自",
    Kind.ONWARD: "以降, 以後, 現在, 継続, 継続中, 継続受入, 継続受入中, 受入中, 最新号",
    Kind.FILLER: "まで, のみ, は, ただし, 但し, うち,"
    " 所蔵, 創刊, 年報, 年鑑, ママ, 定価, 本体, 税込, 新春, 付録付き, 付録つき, 付録付,"
    "索引付き, 索引付, 総索引付, 総目次付き, 総目次付, 別冊付録付き, 別冊付録つき, 別冊付録付, 最終号不明",
    Kind.THAT_IS: "正しくは, 実は, 実際は",
    Kind.ABOUT: "頃, ごろ",
    Kind.COMBINED: "合併, 合併号, 合冊",
    Kind.PUBLISHED: "発行, 発行日, 刊, 刊行",
    Kind.ON_SALE: "発売, 印刷, 印刷納本, 納本, 第三種郵便物認可, 第3種郵便物認可",
    Kind.THEME: "特集, 特集号, 小特集, 大特集, 総特集, 特別企画, 記念, 記念号, 特大, 特大号, 増大号, 追悼号, テーマ",
    Kind.SPECIAL: "特別号",
    Kind.EXTRA: "増刊, 増刊号, 臨時増刊, 臨時増刊号, 臨増, 臨時号, 号外",
    Kind.SUPPLEMENT: "別冊, 付録, 附録, 補遺, 別巻",
    Kind.INDEX: "索引, 総索引, 総目次",
    Kind.LACKS: "欠, 欠号, 欠巻, 欠本, 欠落, を除く | 一部欠, 一部欠号, 欠号あり, 欠号有, 不完全",
    Kind.CEASED: "廃刊, 以後廃刊, 以後休刊, 以降廃刊, 以降休刊, 終刊, 休刊, 終刊号",
    Kind.DAMAGED: "汚破損, 汚損, 破損",
    Kind.ALL: "全部, 全所蔵",
    Kind.NEVER: "欠番, 未刊, 刊行なし",
    Kind.LAST: "最終号, 巻末",
    Kind.DUPLICATE: "重複",
}
CHINESE = {
    Kind.COUNT: "辑",
    Kind.NUMBER: "期",
    Kind.WHOLE: "总, 総, 总号, 総号",
    Kind.ERA: "||||| 民, 民国, 中華民国, 中华民国",
    Kind.WEEK: "周",
    Kind.PERIOD: "|| 季度, 季",
    Kind.PAGES: "页",
    Kind.HALF_YEAR: "上半年 | 下半年",
    Kind.THIRD: "上冊, 上半月 | 中冊 | 下冊, 下半月",
    Kind.FIRST_ISSUE: "创刊号",
    Kind.ONWARD: "至今, 今",
    Kind.FILLER: "馆藏, 月刊, 双月刊, 季刊, 半月刊, 年刊",
    Kind.COMBINED: "合刊, 合期",
    Kind.PUBLISHED: "出版, 发行",
    Kind.THEME: "专题, 专栏, 专辑, 専題, 専集",
    Kind.SPECIAL: "专刊, 特刊, 専刊, 专号",
    Kind.SUPPLEMENT: "附刊, 副刊",
    Kind.INDEX: "总目录",
    Kind.LACKS: "欠少, 欠期",
    Kind.CEASED: "停刊",
}
GERMAN = {
    Kind.VOLUME: "band, bände, bd, bde",
    Kind.YEARLY: "jahrgang, jahrgänge, jahrg, jg, jhg, jgg, jahr",
    Kind.COUNT: "ausgabe, ausg, auflage",
    Kind.NUMBER: "nummer, nr, heft, hefte, h, lieferung, lfg",
    Kind.WHOLE: "laufende nummer, lfd nr, gesamtnummer",
    Kind.PART: "teil, tl",
    Kind.FASCICLE: "teilband, halbband, teilheft",
    Kind.SERIES: "reihe, folge, serie",
    Kind.WEEK: "woche, kalenderwoche, kw",
    Kind.PERIOD: "|| quartal, vierteljahr ||| halbjahr",
    Kind.PAGES: "seite, seiten, s",
    Kind.ANNIVERSARY: "jahre",
    Kind.MONTH: "januar, jänner | februar, febr | märz, maerz, mrz | | mai | juni | juli | |"
    "| oktober, okt | | dezember, dez",
    Kind.SEASON: "frühling, frühjahr, frühjahrsausgabe, frühjahrsheft |"
    " sommer, sommerausgabe, sommerheft |"
    " herbst, herbstausgabe, herbstheft | winterausgabe, winterheft",
    Kind.ORDINAL: "erste, erster, erstes | zweite, zweiter, zweites | dritte, dritter, drittes"
    "| vierte, vierter, viertes",
    Kind.NEW_SERIES: "neue folge, n f, nf, neue serie",
    Kind.AND: "und, u",
    Kind.TO: "bis",
    Kind.OF: "von, vom",
    Kind.FROM: "ab, seit",
    Kind.ONWARD: "ff, laufend, lfd, heute",
    Kind.FILLER: "der, die, das, bestand, jahrbuch, jahresbericht, mit beilage",
    Kind.THAT_IS: "d h, vielmehr",
    Kind.COMBINED: "doppelheft, doppelnummer, doppelausgabe",
    Kind.PUBLISHED: "erschienen",
    Kind.THEME: "thema, themenheft, schwerpunkt, schwerpunktheft, schwerpunktthema, jubiläumsausgabe",
    Kind.SPECIAL: "sonderausgabe, sondernummer",
    Kind.EXTRA: "sonderheft",
    Kind.SUPPLEMENT: "beiheft, beilage, ergänzungsheft, ergänzungsband, nachtrag, sonderband",
    Kind.INDEX: "register, jahresregister, inhaltsverzeichnis",
    Kind.CEASED: "damit ersch eingest, damit erscheinen eingestellt",
    Kind.LACKS: "fehlt, fehlen, fehlend, es fehlt, es fehlen, ohne | unvollständig",
}
FRENCH = {
    Kind.VOLUME: "tome, tomes, t",
    Kind.YEARLY: "année, années, an",
    Kind.NUMBER: "numéro, numéros, fascicule, fasc, livraison, cahier",
    Kind.PART: "partie",
    Kind.WEEK: "semaine",
    Kind.PERIOD: "| bimestre | trimestre, trim | quadrimestre || semestre, sem",
    Kind.ANNIVERSARY: "anniversaire, ans",
    Kind.MONTH: "janvier, janv | février, févr, fév | mars | avril, avr | | juin | juillet, juil, juill | août"
    "| septembre | octobre | novembre | décembre",
    Kind.SEASON: "printemps | été | automne | hiver",
    Kind.ORDINAL: "premier, première | deuxième, seconde | troisième | quatrième",
    Kind.NEW_SERIES: "nouvelle série, nouv sér, nouv série, nlle série",
    Kind.AND: "et",
    Kind.TO: "à, au",
    Kind.OF: "de, du, sur",
    Kind.FROM: "depuis",
    Kind.ONWARD: "en cours",
    Kind.FILLER: "le, la, les, semaine du, rapport annuel, annuaire",
    Kind.COMBINED: "numéro double",
    Kind.PUBLISHED: "paru, dépôt légal",
    Kind.THEME: "dossier, thème, numéro thématique",
    Kind.SPECIAL: "numéro spécial, n spécial, no spécial",
    Kind.EXTRA: "hors série",
    Kind.SUPPLEMENT: "annexe",
    Kind.INDEX: "tables, table des matières",
    Kind.LACKS: "manque, manquent, manquant, manquants, manques, mq, sauf | incomplet | lacune, lacunes, lac",
}
SPANISH = {
    Kind.VOLUME: "volumen, volúmenes, tomo, tomos",
    Kind.YEARLY: "año, años",
    Kind.COUNT: "edición",
    Kind.NUMBER: "núms, nro, nros, fascículo, cuaderno",
    Kind.PART: "parte",
    Kind.SERIES: "época",
    Kind.WEEK: "semana",
    Kind.PERIOD: "||| cuatrimestre",
    Kind.PAGES: "páginas, página, págs, pág",
    Kind.ANNIVERSARY: "aniversario",
    Kind.MONTH: "enero, ene | febrero | marzo | abril, abr | mayo | junio | julio | agosto, ago"
    "| septiembre, setiembre | octubre | noviembre | diciembre, dic",
    Kind.SEASON: "primavera | verano | otoño | invierno",
    Kind.ORDINAL: "primer, primero, primera | segundo, segunda | tercer, tercero, tercera | cuarto, cuarta",
    Kind.NEW_SERIES: "nueva serie, nueva época",
    Kind.AND: "y",
    Kind.TO: "al, hasta",
    Kind.OF: "del",
    Kind.FROM: "desde",
    Kind.ONWARD: "en curso",
    Kind.FILLER: "el, los, las, anuario",
    Kind.COMBINED: "número doble",
    Kind.THEME: "monográfico, número monográfico, tema, dosier",
    Kind.SPECIAL: "especial, número especial",
    Kind.EXTRA: "extraordinario, número extraordinario",
    Kind.SUPPLEMENT: "suplemento, supl, anejo, anexo",
    Kind.INDEX: "índice",
    Kind.LACKS: "falta, faltan, faltas, excepto | incompleto",
}
ITALIAN = {
    Kind.VOLUME: "volumi, voll, i vol, i voll, i volumi",
    Kind.YEARLY: "anno, anni, annata, l anno",
    Kind.COUNT: "edizione",
    Kind.NUMBER: "numeri, nn, i n, i nn, i numeri, i fasc, fascicolo, fascicoli, quaderno",
    Kind.WEEK: "settimana",
    Kind.PAGES: "pagine, pagg",
    Kind.MONTH: "gennaio, gen, genn | febbraio, febb | | aprile | maggio, mag, magg | giugno, giu | luglio, lug"
    "| | settembre, set, sett | ottobre, ott | | dicembre",
    Kind.SEASON: "| estate | autunno | inverno",
    Kind.ORDINAL: "primo, prima | secondo, seconda | terzo, terza | quarto, quarta",
    Kind.NEW_SERIES: "nuova serie",
    Kind.AND: "e",
    Kind.OF: "di",
    Kind.FROM: "dal",
    Kind.ONWARD: "in corso",
    Kind.FILLER: "il, gli, posseduto, annuario",
    Kind.COMBINED: "numero doppio, fascicolo doppio",
    Kind.THEME: "monografico, numero monografico",
    Kind.SPECIAL: "speciale, numero speciale",
    Kind.SUPPLEMENT: "supplemento, allegato",
    Kind.INDEX: "indici",
    Kind.LACKS: "manca, mancano, mancante, mancanti",
}
# Captions of other languages that catalogues often have.
OTHERS = {Kind.VOLUME: "vyp, juz, knj, deel", Kind.YEARLY: "jaargang, jaarg, ročník, roč"}
TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
# The year before each era's first, in the order of the tables.
ERA_STARTS = (1867, 1911, 1925, 1988, 2018, 1911)
ERA_LETTERS = "mtshr"


@cache
def meanings() -> dict[str, tuple[Kind, int]]:
    """Each word or phrase, folded, with its kind and value. Of two tables, the earlier counts."""
    found: dict[str, tuple[Kind, int]] = {}
    for table in (ENGLISH, JAPANESE, CHINESE, GERMAN, FRENCH, SPANISH, ITALIAN, OTHERS):
        for kind, line in table.items():
            for value, words in enumerate(line.split("|"), 1):
                for word in filter(None, map(str.strip, words.split(","))):
                    found.setdefault(fold(word), (kind, value))
    return found | {word: (Kind.CARDINAL, 10 * tens) for tens, word in enumerate(TENS, 2)}
