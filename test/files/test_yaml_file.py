import pytest

from tpg_ros.errors import InputError
from tpg_ros.files.yaml_file import parse_json, parse_yaml

LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]\n" for n in range(12)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 1\nb: 2\nA: 3", "line 3: duplicate key 'A', first on line 1"),
        ("a: [1, 2\nb: 3", "line 2"),
        ("a:\n\tb: 1", "line 2.*not tabs"),
        ("a: 1\n---\nb: 2", "second document"),
        ("# nothing", "is empty"),
        ("a: &a [*a]", "no anchor"),
        ("a: 1\nb: \x1b", "line 2: a control character"),
        ("[" * 200, "limit of 20 levels"),
        (LAUGHS, "limit of 100000 values"),
        ("- &a x\n" + "- *a\n" * 10_001, "limit of 10000 aliases"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named_with_their_line(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_yaml(text, "f.yaml")


def test_a_merge_key_yields_to_own_keys():
    root = parse_yaml("- &base {a: 1, b: 2}\n- {<<: *base, b: 3}", "f")
    fields = root.items("")[1].fields("", ["a", "b"])
    assert {key: node.number(key) for key, node in fields.items()} == {"a": 1, "b": 3}


def test_json_with_tabs_and_escaped_emoji_keeps_its_lines():
    root = parse_json('{\n\t"a":null,\n\t"b":"\\ud83e\\udd16\\/"\n}', "f")
    ((key, node),) = root.fields("", ["a", "b"]).items()
    assert (key, node.line, node.text("")) == ("b", 3, "\U0001f916/")
