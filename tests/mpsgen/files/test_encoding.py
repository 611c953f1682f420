import codecs

import pytest

from mpsgen import MpsgenError, MpsgenWarning
from mpsgen.files.encoding import as_utf8, decode

pytestmark = pytest.mark.filterwarnings("error")

TEXT = "plant,supply\r\n東京,350\r\nZürich,600\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_with_or_without_a_mark(encoding, mark):
    data = (mark + TEXT).encode(encoding)
    assert decode(data, "f") == TEXT
    assert as_utf8(data, "f") == TEXT.encode()


def test_ascii_in_utf16_is_not_taken_for_ascii():
    assert as_utf8("a,b\n1,2\n".encode("utf-16-le"), "f") == b"a,b\n1,2\n"


@pytest.mark.parametrize(
    "label",
    [
        *("Zürich", "Köln", "São Paulo", "Orléans", "Österreich", "Ålesund", "Besançon", "Größe"),
        *("O’Hare", "“big”", "12 €", "north–south", "25 °C", "m³", "Île", "Ávila", "Málaga"),
    ],
)
def test_windows_1252(label):
    text = f"name,size\n{label},1\n"
    assert decode(text.encode("cp1252"), "f") == text


@pytest.mark.parametrize(
    "label",
    [
        "東京",
        "大阪",
        "北",
        "南",
        "原子力",
        "揚水1号",
        "ＴＡ１",
        "１２００",
        "①",
        "A棟",
        "さくら",
        "表",
        "需要",
    ],
)
def test_shift_jis(label):
    text = f"name,size\n{label},1\n"
    assert decode(text.encode("cp932"), "f") == text


@pytest.mark.parametrize(
    ("label", "encoding"), [("Москва", "cp1251"), ("北京上海", "gbk"), ("서울 부산", "cp949")]
)
def test_another_code_page_is_warned_of_and_can_be_named(label, encoding):
    data = f"name\n{label}\n".encode(encoding)
    with pytest.warns(MpsgenWarning, match="f:2: .*only a guess"):
        decode(data, "f")
    assert decode(data, "f", encoding) == f"name\n{label}\n"


def test_one_stray_byte_does_not_spoil_the_rest():
    with pytest.warns(MpsgenWarning, match="mixed"):
        text = decode("Köln,Málaga,東京,".encode() + "Zürich".encode("cp1252"), "f")
    assert text == "Köln,Málaga,東京,Zürich"


def test_a_mark_outranks_the_named_encoding():
    assert decode(codecs.BOM_UTF8 + "é".encode(), "f", "shift-jis") == "é"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"a\nb\n\xff", "utf-8", "f:3: this line is not valid utf-8"),
        ("a\nb".encode("utf-16")[:-1], None, "f:2: this line is not valid utf-16"),
        (b"a", "klingon", "not a known text encoding"),
        (b"a", "zlib", "not a known text encoding"),
    ],
)
def test_refusals(data, encoding, message):
    with pytest.raises(MpsgenError, match=message):
        decode(data, "f", encoding)
