"""Reading and writing files: a module for each format, over one text reader."""
