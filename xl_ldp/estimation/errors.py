"""What an estimate raises instead of giving a doubtful number."""


class InputError(ValueError):
    """Bad input. The message names the place, the value and the remedy."""


class RangeError(InputError):
    """A number outside its range, or past a limit."""


class ConvergenceError(RangeError):
    """Valid input so extreme that no figure of full accuracy can be given."""

    @classmethod
    def of(cls, what: str) -> "ConvergenceError":
        return cls(
            f"{what} cannot be computed to full accuracy for input this extreme. Move rho, theta "
            "or the confidence level away from its limit, or use fewer periods or defaults."
        )


class Cancelled(Exception):
    """The user stopped a run."""
