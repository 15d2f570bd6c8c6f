"""The Cura plugin. `printer` and `gcode` are plain data in and out; the other modules run only inside Cura."""
