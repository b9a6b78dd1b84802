"""The loops of the centralities' operators."""
