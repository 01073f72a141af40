import pytest

from tpg_ros.errors import InputError
from tpg_ros.files.text import MAX_FILE_BYTES, as_number, folded, printable, read_text, suggestion

TEXT = "name: Küche\nother: café\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_encoding_and_newline_gives_the_same_text(write, encoding, newline):
    assert read_text(write("a.yaml", TEXT.replace("\n", newline).encode(encoding))) == TEXT


def test_a_guessed_code_page_is_announced(write, caplog):
    read_text(write("a.yaml", TEXT.encode("cp1252")))
    assert "line 1: not UTF-8, so read as Windows-1252" in caplog.text


def test_another_script_in_a_code_page_is_refused_until_it_is_named(write):
    path = write("a.yaml", "a: 1\nb: кухня\n".encode("cp1251"))
    with pytest.raises(InputError, match=r"a\.yaml, line 2: .*code page"):
        read_text(path)
    assert "кухня" in read_text(path, "cp1251")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"#" * (MAX_FILE_BYTES + 1), "limit of 2 MiB"), (b"PK\x03\x04...", "save it as CSV")],
    ids=["huge", "workbook"],
)
def test_what_is_no_text_file_is_refused(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(write("a.csv", content))


def test_names_compare_without_case_spacing_or_accent_form():
    assert folded("  Cafe\u0301\u00a0 Nord ") == folded("CAFÉ nord")


def test_escape_codes_are_spelt_out():
    assert printable("a\x1b[31mü\n") == "a\\x1b[31mü\\n"


def test_the_nearest_name_is_suggested():
    assert suggestion("kitchn", ["lab", "Kitchen"]) == "; did you mean 'Kitchen'?"


@pytest.mark.parametrize(
    ("text", "number"),
    [("1e-2", 0.01), ("010", 10), ("\u22123.", -3), ("nan", None), ("1_0", None), ("0x10", None)],
)
def test_only_decimal_numbers_are_numbers(text, number):
    assert as_number(text) == number
