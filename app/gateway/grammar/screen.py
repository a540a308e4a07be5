"""Judges a text as a whole, before any word of it can be taken for a command."""

import re
import unicodedata

from app.gateway.grammar.model import Instruction, Reading

_LOOKALIKES = {
    look: plain
    for plain, looks in {
        "'": "`\u00b4\u02bc\u2018\u2019\u201a\u201b\u2032",
        '"': "\u00ab\u00bb\u201c\u201d\u201e\u201f\u2033",
        "-": "\u2010\u2011\u2012\u2013\u2014\u2015\u2212",
        "?": "\u00bf\u061f\u203d\u2047\u2048\u2049\u2753\u2754",
        "\n": "\n\r\v\f\x85\u2028\u2029",
        ".": "\u3002",
        ",": "\u3001",
        "...": "\u2026",
        "": "\ufe0e\ufe0f",
    }.items()
    for look in looks
}
_FULL_WIDTH = range(0xFF01, 0xFF5F)

_OPT_OUT = {"STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT"}
_OPT_IN = {"START", "YES", "UNSTOP"}
_HELP = {"HELP", "INFO"}

_REACTION = re.compile(
    r"""(?: liked | loved | disliked | emphasi[sz]ed | questioned | laughed\ at
          | reacted\ [^"\n]{0,40}?\ ?to | removed\ [^"\n]{1,40}?\ from
          | le\ (?:gusta|gustó|encanta|encantó) | a\ (?:aimé|adoré)
          | [^\w\s"']{1,12}\ *(?:to|a|à)  # Android: an emoji, then 'to "the text"'
        ) \ * (?: ["'] | an?\ (?:image|photo|video|movie|message|attachment) )
      | [^\x00-\x7f\w]{1,12} \ * " """,
    re.IGNORECASE | re.VERBOSE,
)
_AUTOMATIC = re.compile(
    r"""^\W{0,3} (?: free\ ?msg | network\ msg | (?:msg|error)\W{0,3}\d | (?:re|fwd?):
                   | i(?:'?m|\ am)\ (?:currently\ )?(?:driving|away|in\ a\ meeting)
                   | (?:sorry,?\ )?(?:i\ )?can'?t\ talk )
      | \b (?: auto(?:matic|mated)?[ -]?(?:reply|response|message|text)
             | out\ of\ (?:the\ )?office | do\ not\ disturb | driving\ (?:focus|mode)
             | not\ receiving\ notifications | undeliver(?:able|ed) | delivery\ (?:has\ )?fail
             | (?:message|msg|text|sms)\b[^\n]{0,40}?
                   (?:not\ (?:be\ )?(?:delivered|sent)|failed|blocking|blocked)
             | unable\ to\ (?:send|receive|deliver)\ (?:your\ |text\ )?(?:message|text|sms)
             | invalid\ (?:destination|phone|number) | valid\ 10[ -]digit | landline
             | (?:number|subscriber|mailbox)\b[^\n]{0,40}?
                   (?:(?:not|longer)\ in\ service|out\ of\ service|not\ monitored)
             | (?:reply|text)\ "?(?:stop|start|unstop)\b | data\ rates\ may\ apply
             | been\ (?:un|re-?)subscribed | verification\ code )""",
    re.IGNORECASE | re.VERBOSE,
)
# Our own notices and replies. People open with "OK" too, so that word counts only
# with the rest of a reply's shape: the drill mark, or an id, lower-case words and a full stop.
_ECHO = re.compile(
    r"""[">\s]{0,4} (?: NOT\ DONE\b | PART\b | OK: | Gurney: | OK\b .* \bDRILL\W{0,3}$
                      | OK\ [A-Z]{0,12}\d[A-Z\d]{0,12}\b (?=.*[a-z]) .* \."?$ )""",
    re.DOTALL | re.VERBOSE,
)
_CALL_FOR_HELP = re.compile(r"(?:(?:we|i) )?need\b", re.IGNORECASE)
# A bare "not" is left out, since "482135 did not DRILL" is a denial with a drill's mark.
_NOT_A_DRILL = re.compile(
    r"""\b (?:(?:this|it|that)(?:'?s|\ +is)?\ +)?
        (?: (?:not|isn'?t|ain'?t) [ -]+ (?:an?|the) [ -]+ (?:drill|exercise|test)
          | no\ +drill | (?<=is\ )not\ +drill ) \b""",
    re.IGNORECASE | re.VERBOSE,
)
_FREE_TEXT = re.compile(r"\bneeds?\b", re.IGNORECASE)
_TAGLINE = re.compile(
    r"""(?: ^sent\ (?:from\ my|via|using)\b
          | \bsent\ (?:from|via|with|using)\ (?:[\w&-]{1,12}\ ){0,3}?
                (?:i?phone|ipad|android|samsung|galaxy|pixel|smartphone|mobile|watch|siri)\b
          | \bget\ outlook\ for\b
        ) [^\n\d]{0,60} (?:\d{1,2}\b[^\n\d]{0,30})? $""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)


def normalise(text: str) -> str:
    """The text with invisible characters dropped and look-alikes made plain."""
    return unicodedata.normalize("NFC", "".join(map(_plain, text))).strip()


def _plain(char: str) -> str:
    if char in _LOOKALIKES:
        return _LOOKALIKES[char]
    if ord(char) in _FULL_WIDTH:
        return _plain(unicodedata.normalize("NFKC", char))
    if char.isdecimal():
        return str(int(char))
    if char.isspace():
        return " "
    return "" if unicodedata.category(char) in {"Cc", "Cf", "Cs"} else char


def without_tagline(text: str) -> str:
    """Drops the "Sent from my iPhone" that a phone adds by itself."""
    return _TAGLINE.sub("", text).strip()


def says_not_a_drill(text: str) -> bool:
    return _NOT_A_DRILL.search(normalise(text)) is not None


def without_not_a_drill(text: str) -> str:
    """Drops "this is not a drill", which denies no report. A call for help keeps every word."""
    call = _FREE_TEXT.search(text)
    end = call.start() if call else len(text)
    return _NOT_A_DRILL.sub(" ", text[:end]) + text[end:]


def opts_out(text: str) -> bool | None:
    """True for STOP and its like, False for START, and None for any other text."""
    alone = normalise(text).strip(" \n.!?").upper()
    return True if alone in _OPT_OUT else False if alone in _OPT_IN else None


def screen(text: str) -> Reading | None:
    """The reading of a normalised text that needs no parsing, or None."""
    alone = text.strip(" \n.!?").upper()
    if alone in _HELP or (not alone and "?" in text):
        return Reading((Instruction("MENU"),))
    if alone in _OPT_OUT or alone in _OPT_IN:
        return Reading(set_aside="keyword")
    if not any(char.isalnum() for char in text):
        emoji = any(unicodedata.category(char) == "So" for char in text)
        return Reading(set_aside="reaction" if emoji else "empty")
    if _REACTION.match(text):
        return Reading(set_aside="reaction")
    echo = _ECHO.match(_NOT_A_DRILL.sub(" ", text))
    # A call for help may well mention a landline or a message that failed.
    if echo or (_AUTOMATIC.search(text) and not _CALL_FOR_HELP.match(text)):
        return Reading(set_aside="automatic")
    return None
