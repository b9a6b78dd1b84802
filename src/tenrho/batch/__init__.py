"""Many problems in one call, with the loop over them compiled."""

__all__: list[str] = []
