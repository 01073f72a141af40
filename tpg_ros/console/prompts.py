"""The words with which a robot that has no arm asks a person for a hand."""

from __future__ import annotations

from collections.abc import Sequence

from tpg_ros.planning import Action


def words_for(action: Action, items: Sequence[str], is_returning: bool = False) -> str:
    """Empty where there is nothing to do."""
    names = [item or "item" for item in items]
    listed = " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
    if action is Action.VISIT:
        return "Let the robot go on when you have finished with it"
    if not names:
        return ""
    if action is Action.PICK_UP:
        return f"Put the {listed} on the tray"
    if action is Action.DROP_OFF:
        reason = ": it could not be delivered" if is_returning else ""
        return f"Take the {listed} {'back ' * is_returning}from the tray{reason}"
    return f"See that the {listed} {'are' if names[1:] else 'is'} on board"
