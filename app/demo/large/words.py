"""Made-up titles and names. Words follow Zipf's law: real ones at the head, invented ones in the long tail."""

from itertools import accumulate, product
from random import Random

_ENGLISH = """analysis systems theory history science studies research introduction engineering development methods
social international management modern applied physics design chemistry control economic materials education
environmental energy structure policy principles mathematics law culture technology data medicine water biology
american japanese european computer language society dynamics health nuclear mechanics quantum models political
industrial information human practice marine geology process statistical molecular clinical urban world art
literature philosophy networks surface thermal optical organic rural asian climate ocean reactor plasma soil
coastal genetics algebra geometry finance labour trade religion music ecology fluid radiation polymer cell"""
_JAPANESE = """
研究:ケンキュウ 日本:ニホン 社会:シャカイ 科学:カガク 経済:ケイザイ 教育:キョウイク
文学:ブンガク 歴史:レキシ 技術:ギジュツ 文化:ブンカ 工学:コウガク 現代:ゲンダイ
理論:リロン 環境:カンキョウ 情報:ジョウホウ 化学:カガク 世界:セカイ 医学:イガク
物理:ブツリ 政治:セイジ 地域:チイキ 国際:コクサイ 基礎:キソ 数学:スウガク
思想:シソウ 生物:セイブツ 言語:ゲンゴ 近代:キンダイ 産業:サンギョウ 材料:ザイリョウ
農業:ノウギョウ 心理:シンリ 都市:トシ 建築:ケンチク 統計:トウケイ 哲学:テツガク
海洋:カイヨウ 地質:チシツ 原子力:ゲンシリョク 図書館:トショカン システム:システム データ:データ
エネルギー:エネルギー
"""
_KANJI = """
光:コウ 水:スイ 電:デン 熱:ネツ 気:キ 土:ド 金:キン 森:シン 海:カイ 山:サン 星:セイ 雲:ウン
流:リュウ 波:ハ 音:オン 色:シキ 形:ケイ 力:リョク 動:ドウ 静:セイ 民:ミン 法:ホウ 商:ショウ 医:イ
薬:ヤク 食:ショク 林:リン 魚:ギョ 鉱:コウ 石:セキ 古:コ 新:シン 東:トウ 西:セイ 南:ナン 北:ホク
心:シン 体:タイ 理:リ 論:ロン 史:シ 学:ガク 術:ジュツ 芸:ゲイ 語:ゴ 詩:シ 道:ドウ 交:コウ
通:ツウ 信:シン 機:キ 器:キ 素:ソ 質:シツ 量:リョウ 数:スウ 計:ケイ 算:サン 生:セイ 命:メイ
植:ショク 構:コウ
"""
_SURNAMES = """
佐藤:サトウ 鈴木:スズキ 高橋:タカハシ 田中:タナカ 伊藤:イトウ
渡辺:ワタナベ 山本:ヤマモト 中村:ナカムラ 小林:コバヤシ
"""
_SYLLABLES = "ba cro de fen gal hy jor ka lith mar neo or pal qui ros sil ter ul vor wen xan yr zo an ben cor"
_ENDINGS = ("ics", "ology", "ation", "ine", "al")
_SERIAL_FORMS = ("Journal of {}",) * 6 + (
    "{} Review",
    "{} Letters",
    "Annals of {}",
    "International Journal of {}",
)
_JAPANESE_SERIAL_ENDINGS = (
    "研究:ケンキュウ 研究:ケンキュウ 学会誌:ガッカイシ 雑誌:ザッシ 紀要:キヨウ 年報:ネンポウ"
)
_JAPANESE_BOOK_ENDINGS = "の研究:ノケンキュウ 入門:ニュウモン 学:ガク 論:ロン 史:シ : : :"

Written = tuple[str, str]  # the text and its reading


def _pairs(text: str) -> list[Written]:
    return [(word, reading) for word, _colon, reading in (entry.partition(":") for entry in text.split())]


def _joined(parts: list[Written]) -> Written:
    return "".join(text for text, _reading in parts), "".join(reading for _text, reading in parts)


class Words:
    def __init__(self, chance: Random) -> None:
        self._chance = chance
        syllables, kanji = _SYLLABLES.split(), _pairs(_KANJI)
        invented = ["".join(parts) for parts in product(syllables, syllables, syllables, _ENDINGS)]
        compounds = [_joined(list(parts)) for parts in product(kanji, kanji)]
        self._names = [(a + b).title() for a, b in product(syllables, syllables)]
        for tail in (invented, compounds):
            chance.shuffle(tail)
        self._english = [word.title() for word in (*_ENGLISH.split(), *invented)]
        self._japanese = _pairs(_JAPANESE) + compounds
        self._surnames = _pairs(_SURNAMES) + compounds[:800]
        self._endings = {True: _pairs(_JAPANESE_SERIAL_ENDINGS), False: _pairs(_JAPANESE_BOOK_ENDINGS)}
        self._weights = list(accumulate(1 / rank for rank in range(1, len(self._english) + 1)))
        self._weights_of = {
            len(each): self._weights[: len(each)] for each in (self._japanese, self._surnames)
        }

    def _some_japanese(self, words: list[Written], count: int) -> list[Written]:
        return self._chance.choices(words, cum_weights=self._weights_of[len(words)], k=count)

    def title(self, is_japanese: bool, is_serial: bool = False) -> Written:
        chance = self._chance
        if is_japanese:
            words = self._some_japanese(self._japanese, chance.randint(2, 3 if is_serial else 4))
            return _joined([*words, chance.choice(self._endings[is_serial])])
        english = chance.choices(
            self._english, cum_weights=self._weights, k=chance.randint(2, 3 if is_serial else 6)
        )
        if is_serial:
            return chance.choice(_SERIAL_FORMS).format(" ".join(english)), ""
        english.insert(chance.randrange(1, len(english)), chance.choice(("of", "of", "and", "in", "of the")))
        return " ".join(english), ""

    def person(self, is_japanese: bool) -> Written:
        if not is_japanese:
            return " ".join(self._chance.choices(self._names, k=2)), ""
        family, given = self._some_japanese(self._surnames, 1)[0], self._chance.choice(self._surnames[9:])
        return f"{family[0]} {given[0]}", f"{family[1]} {given[1]}"
