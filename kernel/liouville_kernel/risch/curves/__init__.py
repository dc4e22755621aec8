"""Integration on any curve that a tower of radicals defines (Trager 1984). It is imported where quick paths end."""
