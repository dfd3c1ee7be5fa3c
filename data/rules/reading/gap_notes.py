"""Whether a note beside a run or a copy says that something is not there."""

import re

from shoka.data.rules.reading.run_statements import speaks_of_gaps
from shoka.data.rules.values.text import narrow

_GONE_WORDS = (
    r"\b(?:lost|missing|withdrawn|discarded|replaced|deleted|stolen|wd|weeded|deaccessioned)\b"
    r"|除籍|亡失|紛失|廃棄|所在不明"
)
_GONE = re.compile(_GONE_WORDS)
_ONLY_GONE = re.compile(
    rf"(?:(?:item|copy|reported|declared) |[-0-9./年月日 ])*(?:{_GONE_WORDS})"
    r"(?:済み?|中| (?:since|in|on|from stock|from shelf|at inventory)|[-0-9./:()年月日 ])*"
)
_NOT_YET = re.compile(
    r"on order|ordered|expected|claimed|wanted|(?:not (?:yet )?|never )(?:received|supplied)|発注中|未着|督促中"
)
_HERE = re.compile(
    r"available|in|(?:on (?:the )?)?shelf|in (?:stock|library|process|transit)|held|received|bound|on loan"
    r"|checked ?(?:in|out)|(?:at )?bindery|damaged|在架|所蔵中?|貸出中|製本中|製本済み?|利用可"
)
_GAPS = re.compile(
    r"\b(?:gaps?|scattered|broken (?:run|set|file)|suspended|imperfect|not (?:held|owned|retained|kept|complete)"
    r"|(?:current|latest|last|some|selected) (?:\w+ )?(?:years?|months?|issues?|volumes?) (?:only|kept|retained)"
    r"|(?:not(?: yet)?|never) (?:received|supplied|published)|(?:kept|retained) for"
    r"|order cancell?ed|w/o)\b"
    r"|[0-9]+(?:年|[かヶケカ]月)[分間]?(?:のみ)?保存"
    r"|欠号|欠巻|欠本|欠落|欠あり|休刊|未着|未受入|未所蔵|不揃|散逸|抜け|所蔵(?:なし|せず)"
)
_DISPOSED_OF = re.compile(
    r"\b(?:discard|weed|transferred|sold|written off|disposed|destroyed|recycled|pulped|removed|not found"
    r"|(?:given|donated|sent|moved|returned) (?:away|to))\b"
    r"|移管|売却|譲渡|[へに]寄贈|抹消|払い?出|処分|除却|焼失|流失|盗難|返還|(?:行方|現物|点検).{0,2}不明|管理換"
)
_DENIALS = re.compile(r"\b(?:not|never|no (?=v|issue|n[or])|none|only|without|except)|欠|なし|無し|のみ|除く")
_HARMLESS = re.compile(
    r"\b(?:not (?:for loan|to be \w+|(?:yet )?bound|circulat\w+)|(?:use|reference|staff|room) only|no longer"
    r"|do(?:es)? not \w+|not(?=\w))|館内\w{0,4}のみ|閲覧のみ|欠号なし|no gaps"
)
_ENDED = re.compile(r"\b(?:ceased|cancell?ed|discontinued|stopped)\b|中止|廃刊|終刊|解約")
_VOID = re.compile(
    r"[(\[【]?(?:欠番|空番|未使用|不使用|抹消|取消し?|(?:number )?(?:not used|unused|void|skipped|cancell?ed))[)\]】]?",
    re.IGNORECASE,
)
_ENUMERATION = re.compile(r"\b(?:v|vols?|nos?|bd|t)\.? ?[0-9]|[0-9] ?[巻号]")


def _plain(note: str) -> str:
    return narrow(note).lower().replace("_", " ")


def says_gone(note: str) -> bool:
    """Of anything: of the copy, or of its map."""
    return _GONE.search(_plain(note)) is not None


def may_have_left(note: str) -> bool:
    return says_gone(note) or _DISPOSED_OF.search(_plain(note)) is not None


def says_only_gone(note: str) -> bool:
    """Lost, or Withdrawn 2019."""
    return _ONLY_GONE.fullmatch(_plain(note)) is not None


def says_only_lacking(note: str) -> bool:
    return _plain(note).strip(" .") in ("lacking", "wanting", "欠", "欠号", "欠本")


def says_only_not_yet(note: str) -> bool:
    """Not received, or Claimed 1981-09-01."""
    return _NOT_YET.fullmatch(re.sub(r" [0-9]{4}[-/.][0-9]+[-/.][0-9]+$", "", _plain(note))) is not None


def state_is_gone(state: str) -> bool:
    return says_gone(state) or _plain(state) == "不明"


def says_not_here(state: str) -> bool:
    return state_is_gone(state) or _NOT_YET.search(_plain(state)) is not None


def is_unknown_state(state: str) -> bool:
    """Each system has words of its own, so one that is not known may mean either."""
    return bool(state) and not says_not_here(state) and _HERE.fullmatch(_plain(state)) is None


def casts_doubt(note: str) -> bool:
    """Whether the run beside it may overstate what is held."""
    text = _HARMLESS.sub(" ", _plain(note))
    is_denial = _DENIALS.search(text) and (names_issues(text) or re.search("[0-9]{4}", text))
    return speaks_of_gaps(text) or may_have_left(text) or bool(_GAPS.search(text) or is_denial)


def names_issues(note: str) -> bool:
    return _ENUMERATION.search(_plain(note)) is not None


def says_ended(note: str) -> bool:
    return _ENDED.search(_plain(note)) is not None


def says_unused(text: str) -> bool:
    """Of a number in a register."""
    return _VOID.fullmatch(narrow(text)) is not None
