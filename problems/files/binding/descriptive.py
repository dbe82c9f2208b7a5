"""Headers of columns that describe a row and set no rule. A warning that is often wrong is never read."""

import re

from skerry.problems.files.binding.contents import Content
from skerry.problems.files.cells.units import Dimension, split_header
from skerry.problems.files.tables.headers import header_words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NEVER_RULES = _words(
    """address addr street housenumber adresse strasse hausnummer direccion indirizzo endereco адрес 住所 地址
    zip zipcode postcode postal postalcode plz cep pincode
    phone telephone tel telefon telefono mobile fax contact email mail телефон 電話 電話番号
    url website web link image photo icon wikipedia wikidata
    note notes comment comments remark remarks description desc instructions memo bemerkung notiz 備考
    created updated co2 emissions modified edited creation timestamp timezone tz uuid guid
    geometry geom wkt"""
)
_LABELS = _words(
    """id ids uid fid gid oid objectid globalid osm no nr num number code key ref reference index idx seq
    sequence row rank name names title label sku barcode invoice account po unnamed version source
    city town village suburb state province county country region district borough ward municipality
    neighborhood neighbourhood locality continent admin tract census fips iso ort stadt land
    type category class kind brand chain operator owner company group colour color symbol sym marker
    rating ratings stars review reviews year month elevation elev ele altitude alt
    accuracy precision confidence
    lat lon lng long latitude longitude x y z easting northing coord coordinate coordinates"""
)
_MOMENTS = _words(
    "start end open opening close closing early earliest late latest ready due arrival departure"
)
KEY_WORDS = ("id", "name", "code", "no", "nr", "number", "index", "key")
_JOINED_KEY = re.compile(r"(?<![aiou])id$|code$")
# GIS programs shorten headers and run their words together.
_JOINED_PLACE = re.compile(r"[a-z]{2,}(?<!apa)(?<!velo)(state|city|county|country|addr|address|name|zip)")
# Chinese and Japanese put no spaces between words.
_UNSPACED_LABELS = (
    "編號",
    "编号",
    "番号",
    "コード",
    "代码",
    "名稱",
    "名称",
    "名",
    "日期",
    "地址",
    "住所",
    "電話",
    "电话",
)
_NUMBER_OF = re.compile(r"(number|num|no|nr) (of )?[a-z]+s\b")


def telling_words(header: str) -> set[str]:
    return {*header_words(re.sub(r"\d", " ", header)), *header_words(header)}


def only_describes(header: str) -> bool:
    """Whatever its cells hold. A "contact time (min)" does not."""
    return not _NEVER_RULES.isdisjoint(telling_words(header)) and not _has_unit(header)


def is_key(header: str) -> bool:
    """Whether it ends like "store_no" or "OrderID"."""
    words = header_words(header)
    return bool(words) and (words[-1] in KEY_WORDS or _JOINED_KEY.search(words[-1]) is not None)


def is_limit(header: str) -> bool:
    """Such as "max_jobs" or "max order number", but not the "max_lat" of a bounding box."""
    words = header_words(header)
    is_labelled = not _LABELS.difference(KEY_WORDS).isdisjoint(words)
    return len(words) > 1 and words[0] in ("max", "maximum") and not is_labelled


def is_time_of_day(header: str) -> bool:
    """Such as "start_time" or "window end", whose cells may be plain numbers. A "travel time" is none."""
    words = telling_words(header)
    is_of_time = not words.isdisjoint(("time", "hour", "window", "tw"))
    return is_of_time and not words.isdisjoint(_MOMENTS)


def is_label(header: str, others: tuple[str, ...], content: Content) -> bool:
    """It sets no rule, unless its cells or another of its words say so."""
    words = header_words(re.sub(r"\d", " ", header))
    if not words or _NUMBER_OF.match(" ".join(words)):
        return False
    if _JOINED_PLACE.fullmatch(words[-1]) or header.endswith(_UNSPACED_LABELS):
        return True
    labels = _LABELS.union(others)
    if content not in (Content.AMOUNTS, Content.TIMES):
        return not labels.isdisjoint(words)
    # The last word says what a number is: "store id" is a label, and "city tax" is not.
    stem, unit = split_header(header, tuple(Dimension))
    if unit and stem and (unit.per or words[-1] != "year"):
        return stem[-1] in labels
    return is_key(header) or words[-1] in labels or words[0] in ("id", "index")


def _has_unit(header: str) -> bool:
    return split_header(header, (Dimension.MASS, Dimension.VOLUME, Dimension.TIME))[1] is not None
