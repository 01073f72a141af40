import pytest

from tpg_ros.console.prompts import words_for
from tpg_ros.planning import Action


@pytest.mark.parametrize(
    ("stop", "words"),
    [
        ((Action.PICK_UP, ["sample"]), "Put the sample on the tray"),
        ((Action.DROP_OFF, [""]), "Take the item from the tray"),
        ((Action.DROP_OFF, ["tea"], True), "Take the tea back from the tray: it could not be "),
        ((Action.DEPOT, ["mail", "tea", "keys"]), "See that the mail, tea and keys are on board"),
        ((Action.VISIT, [""]), "Let the robot go on"),
    ],
)
def test_a_stop_is_put_in_words(stop, words):
    assert words_for(*stop).startswith(words)


def test_nobody_is_called_to_a_depot_with_nothing_to_load():
    assert words_for(Action.DEPOT, []) == ""
