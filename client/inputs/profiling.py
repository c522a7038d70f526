"""Whether a command reads a profile, and by which class property."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...base.errors import UsageError
from ...base.versions import Version
from ...base.wording.short_names import PREFIXES, RDF_TYPE, expansions
from ...loader.kept.sample import chosen_share
from ...loader.naming import Naming

_PREFIXED_NAME = re.compile(r"(?!urn:|tag:)[\w.-]*:(?!/).+")


class Profiling(NamedTuple):
    """What --no-profile, --class-property and --keep say."""

    wanted: bool = True
    class_property: str | None = None
    keep: str = "auto"

    def kept_share(self) -> float | None:
        """That of the subjects whose statements are to be kept, or None if the input's size is to decide."""
        share = chosen_share(self.keep)
        if share and not self.wanted:
            raise UsageError("Statements are judged with the profile, which --no-profile leaves out. Give one of them.")
        return share if self.wanted else 0

    def read_options(self, stored: Sequence[Version], naming: Naming) -> dict[str, Any]:
        """The fields of `ReadOptions` for this. The class property defaults to that of the latest stored profile."""
        name = None
        if self.class_property is None:
            earlier = [version.class_property for version in stored if version.class_property]
            iris = earlier[-1].split(" ") if earlier else [RDF_TYPE]
        elif self.wanted:
            prefix, _, local = self.class_property.partition(":")
            if prefix in naming.prefixes:
                iris = [naming.prefixes[prefix] + local]
            elif _PREFIXED_NAME.fullmatch(self.class_property):
                name = self.class_property
                iris = expansions(name) if prefix in PREFIXES else []
            else:
                iris = expansions(self.class_property)
        else:
            raise UsageError("--class-property is for the profile, which --no-profile leaves out. Give one of them.")
        return {"profile": self.wanted, "class_properties": tuple(sorted(iris)), "class_name": name}
