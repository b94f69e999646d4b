"""A caution as a record, and the parts of the result that are derived from a season's cautions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from analysis.season.result import CautionDetail, CautionTopic

Value = str | int | float


@dataclass(frozen=True, eq=False)
class CautionKind:
    """One kind of caution. Call it with the values that its text quotes, to get a `Caution`."""

    code: str
    text: str
    advice: str
    blocks: bool
    topic: CautionTopic

    def __call__(self, **context: Value) -> "Caution":
        return Caution(self, context, blocks=self.blocks)


KINDS: dict[str, CautionKind] = {}


def define(
    code: str,
    text: str,
    *,
    advice: str = "",
    blocks: bool = False,
    topic: CautionTopic = "estimate",
) -> CautionKind:
    """Register a kind of caution under its code.

    `text` and `advice` are format strings over the caution's context. `{cited}` marks where a
    report cites the table behind it. Advice says what to do in the program, so reports omit it.
    """
    if code in KINDS:
        raise ValueError(f"Two cautions have the code {code}.")
    KINDS[code] = CautionKind(code, text, advice, blocks, topic)
    return KINDS[code]


@dataclass(frozen=True)
class Caution:
    """One thing that a reader must know before acting on a figure.

    Two cautions are equal if their kind and context are, whatever their size class or `blocks`.
    """

    kind: CautionKind
    context: Mapping[str, Value]
    #: Whether it makes its estimate unreliable.
    blocks: bool = field(compare=False)
    size_class: str | None = field(default=None, compare=False)

    @property
    def text(self) -> str:
        return self.render()

    @property
    def advice(self) -> str:
        return self.kind.advice.format(**self.context)

    @property
    def message(self) -> str:
        """Return the text followed by any advice, as pages show it."""
        return f"{self.text} {self.advice}".rstrip()

    def render(self, template: str | None = None, *, cited: str = "") -> str:
        """Return the text with a citation in it, or in another wording of the same context."""
        text = (template or self.kind.text).format(**self.context, cited=cited)
        stratum = self.context.get("stratum")
        return f"Among {stratum}: {text}" if stratum else text

    def blocking(self, blocks: bool) -> Self:
        """Return a copy that does or does not block, whatever is usual for its kind."""
        return replace(self, blocks=blocks)

    def with_context(self, **context: Value) -> Self:
        """Return a copy with these values. A `stratum` narrows it to that part of its class."""
        return replace(self, context={**self.context, **context})

    def as_result(self) -> CautionDetail:
        return {
            "code": self.kind.code,
            "text": self.text,
            "advice": self.advice,
            "size_class": self.size_class,
            "blocks": self.blocks,
            "topic": self.kind.topic,
            "context": dict(self.context),
        }

    @classmethod
    def from_result(cls, detail: CautionDetail) -> Self:
        return cls(KINDS[detail["code"]], detail["context"], detail["blocks"], detail["size_class"])


class Cautions(list[Caution]):
    """A list of cautions, from which `cautions`, `doubts` and `reliable` are derived."""

    @classmethod
    def from_result(cls, details: Iterable[CautionDetail]) -> Self:
        return cls(map(Caution.from_result, details))

    def add(self, cautions: Iterable[Caution], size_class: str | None = None) -> None:
        """Add the cautions of one class, or of the whole season, each once.

        A class's blocking cautions are put first, since readers of its `cautions` start there.
        """
        if size_class:
            cautions = sorted(cautions, key=lambda each: not each.blocks)
        for caution in cautions:
            if caution not in self.of_class(size_class):
                self.append(replace(caution, size_class=size_class))

    def of_class(self, size_class: str | None) -> "Cautions":
        """Return the cautions of a size class, or with None those of the season as a whole."""
        return Cautions(each for each in self if each.size_class == size_class)

    def of_escapement(self, goal_class: str) -> "Cautions":
        """Return the cautions that bear on the escapement, which the result calls its doubts."""
        own = (each for each in self.of_class(None) if each.kind.topic == "escapement")
        return Cautions([*self.of_class(goal_class), *own])

    @property
    def reliable(self) -> bool:
        return not any(each.blocks for each in self)

    @property
    def most_severe(self) -> Caution | None:
        """Return the first caution that blocks, or else the first of any kind."""
        return min(self, key=lambda each: not each.blocks, default=None)

    @property
    def messages(self) -> list[str]:
        return [each.message for each in self]
