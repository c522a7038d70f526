"""Values are written in other characters, and mean the same."""

from ....base.findings import Change
from ...kinds import Kind
from ...vocabulary.values import is_respelling
from ..remainder import Remainder


class ValuesRespelled(Remainder):
    kind = Kind.VALUES_RESPELLED

    @staticmethod
    def takes(change: Change) -> bool:
        return change.old is not None and change.new is not None and is_respelling(change.old, change.new)

    def wording(self) -> str:
        return self.sentence("written another way")
