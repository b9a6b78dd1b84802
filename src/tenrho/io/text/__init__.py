"""From UTF-8 to lines, and from lines to fields."""
